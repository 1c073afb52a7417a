/* SPDX-License-Identifier: MIT */
/* Brings a clip's frames to a size, in 8-bit sRGB over black. */
#ifndef VIDADC_SCALER_H
#define VIDADC_SCALER_H

#include "source/canvas.h"
#include "source/pictures/decoder.h"
#include "source/pictures/yuv420.h"

typedef struct VidadcScaler VidadcScaler;

/* @decoder must outlive it. */
VidadcScaler *vidadc_scaler_new(const VidadcDecoder *decoder, GError **error);
void vidadc_scaler_free(VidadcScaler *scaler);

/*
 * The decoder's frame as planes of G, B and R, with a byte for each sample. It
 * is good until the next call. NULL if the frame cannot be converted.
 */
const AVFrame *vidadc_scaler_convert(VidadcScaler *scaler, VidadcSize size);
/*
 * The same straight into @out, and several times as fast. Returns false, and
 * writes nothing, unless the frame is 4:2:0 that needs no more than its matrix.
 */
bool vidadc_scaler_convert_directly(const VidadcScaler *scaler, VidadcSize size,
                                    const VidadcRgbPlanes *out);

#endif
