/* SPDX-License-Identifier: MIT */
/* Brings a clip's frames to a size, in 8-bit sRGB over black. */
#ifndef VIDADC_SCALER_H
#define VIDADC_SCALER_H

#include "source/canvas.h"
#include "source/pictures/decoder.h"

typedef struct VidadcScaler VidadcScaler;

/* @decoder must outlive it. */
VidadcScaler *vidadc_scaler_new(const VidadcDecoder *decoder, GError **error);
void vidadc_scaler_free(VidadcScaler *scaler);

/*
 * The decoder's frame as planes of G, B and R, with a byte for each sample. It
 * is good until the next call. NULL if the frame cannot be converted.
 */
const AVFrame *vidadc_scaler_convert(VidadcScaler *scaler, VidadcSize size);

#endif
