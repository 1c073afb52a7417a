/* SPDX-License-Identifier: MIT */
/* The mean voltage in a stretch of each line, with the cable's edges and echo.
 */
#ifndef VIDADC_WINDOW_H
#define VIDADC_WINDOW_H

#include "analog/sampler.h"

/* How much each of the source's steps counts. The weights add up to 1. */
typedef struct VidadcWindow {
    int64_t first;
    int count;
    int16_t weights_q14[VIDADC_SAMPLER_STEPS];
} VidadcWindow;

void vidadc_window_shape(VidadcWindow *window, const VidadcSignal *signal,
                         int64_t frame, int64_t start_fs, int64_t length_fs);

/* The mean of each channel, with the window @shift steps later. */
void vidadc_window_mean(const VidadcWindow *window, VidadcSampler *sampler,
                        int64_t frame, int64_t shift,
                        int32_t mean_q8[VIDADC_CHANNELS]);

#endif
