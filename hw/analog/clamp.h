/* SPDX-License-Identifier: MIT */
/*
 * DC restoration. The inputs are AC-coupled, and once a line a switch charges
 * each capacitor towards the mean voltage in a window. That voltage then
 * counts as black. With no window the input floats around its own mean.
 */
#ifndef VIDADC_CLAMP_H
#define VIDADC_CLAMP_H

#include "analog/window.h"

typedef struct VidadcClampTiming {
    int lines; /* in a frame; 0 if there is no line rate to clamp at */
    int64_t line_fs;
    int64_t start_fs, length_fs; /* of the window that serves line 0 */
    int64_t time_constant_fs;
    const bool *held; /* lines in which the switch stays open, or NULL */
} VidadcClampTiming;

typedef struct VidadcClamp {
    VidadcClampTiming timing;
    bool floating;
    bool computed;
    int64_t frame;
    VidadcWindow window;
    int32_t black_q8[VIDADC_MAX_LINES][VIDADC_CHANNELS];

    /* What the source's noise has left on the capacitors, in one frame. */
    bool noise_computed;
    int64_t noise_frame;
    VidadcLevel noise[VIDADC_MAX_LINES][VIDADC_CHANNELS];
} VidadcClamp;

/* Call whenever the timing or the signal changes. */
void vidadc_clamp_configure(VidadcClamp *clamp,
                            const VidadcClampTiming *timing);

/* What counts as black in @line, which wraps around. May use the sampler. */
void vidadc_clamp_black(VidadcClamp *clamp, VidadcSampler *sampler,
                        int64_t frame, int64_t line,
                        int32_t black[VIDADC_CHANNELS]);
/* The same without the source's noise. */
void vidadc_clamp_quiet_black(VidadcClamp *clamp, VidadcSampler *sampler,
                              int64_t frame, int64_t line,
                              int32_t black[VIDADC_CHANNELS]);

#endif
