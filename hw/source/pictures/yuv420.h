/* SPDX-License-Identifier: MIT */
/*
 * Turns 8-bit 4:2:0 into RGB of the same size, as scaler.c has swscale do for
 * other frames. swscale's own quick ways repeat the chroma, and its exact one
 * takes longer than the whole model.
 */
#ifndef VIDADC_YUV420_H
#define VIDADC_YUV420_H

#include "core/level.h"
#include "source/pictures/ffmpeg.h"

/* Where a picture's R, G and B go: the top left corner in each plane. */
typedef struct VidadcRgbPlanes {
    uint8_t *corners[VIDADC_CHANNELS];
    ptrdiff_t row_bytes;
} VidadcRgbPlanes;

bool vidadc_yuv420_takes(const AVFrame *frame);
/* @matrix_q16 is from sws_getCoefficients(). */
void vidadc_yuv420_convert(const AVFrame *frame, const int *matrix_q16,
                           bool full_range, const VidadcRgbPlanes *out);

#endif
