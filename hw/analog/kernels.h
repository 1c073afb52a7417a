/* SPDX-License-Identifier: MIT */
/*
 * The loops that touch every sample. kernels.c defines each result to the bit;
 * any faster version must give the same.
 */
#ifndef VIDADC_KERNELS_H
#define VIDADC_KERNELS_H

#include "core/signal.h"

#define VIDADC_MAX_TAPS 32
#define VIDADC_MAX_DECIMATOR_TAPS 44

/* A filter as departures from in[0], so that flat areas pass unchanged. */
typedef struct VidadcTaps {
    int count;
    int offsets[VIDADC_MAX_TAPS];
    int16_t weights_q15[VIDADC_MAX_TAPS];
} VidadcTaps;

/* A walk along a staircase whose edges are straight and begin at each step. */
typedef struct VidadcWalk {
    int64_t position_q32; /* in steps; at least 1 */
    int64_t stride_q32;
    int32_t slope_q8;   /* 1 / the width of an edge in steps; from 1 to 128 */
    int16_t weight_q15; /* share of the result; 0 replaces what is in out */
} VidadcWalk;

/* code = ((clamp(level, low, high) - low) * gain + bias) >> 24 */
typedef struct VidadcConverter {
    VidadcLevel low, high;
    uint32_t gain_q24, bias_q24;
} VidadcConverter;

/* A filter of 2 x reach + 1 taps and then a 0; reach is odd. */
typedef struct VidadcDecimator {
    int reach;
    int16_t weights_q15[VIDADC_MAX_DECIMATOR_TAPS];
} VidadcDecimator;

typedef struct VidadcKernels {
    const char *name;
    /* From 8-bit codes to levels: of one plane, or a weighted sum of three. */
    void (*widen)(VidadcLevel *out, const uint8_t *in, int count,
                  int16_t weight_q8);
    void (*mix)(VidadcLevel *out, const uint8_t *const in[VIDADC_CHANNELS],
                int count, const int16_t weights_q8[VIDADC_CHANNELS]);
    /* Sampling at the DAC's own rate, and at any other. */
    void (*filter)(VidadcLevel *out, const VidadcLevel *in, int count,
                   const VidadcTaps *taps);
    void (*walk)(VidadcLevel *out, const VidadcLevel *in, int count,
                 const VidadcWalk *walk);
    /* Adds @noise, unless NULL, and quantises. */
    void (*convert)(uint8_t *out, const VidadcLevel *in,
                    const VidadcLevel *noise, int count,
                    const VidadcConverter *converter);
    /* out[i] is centred on in[2 i]; reads reach before and reach + 1 after. */
    void (*decimate)(int16_t *out, const int16_t *in, int count,
                     const VidadcDecimator *filter);
    /* From codes with 6 fraction bits to bytes. */
    void (*narrow)(uint8_t *out, const int16_t *in, int count);
    /* To B, G, R, FF bytes. */
    void (*pack_xr24)(uint8_t *out, const uint8_t *const in[VIDADC_CHANNELS],
                      int count);
} VidadcKernels;

/* The fastest set that this processor runs. */
const VidadcKernels *vidadc_kernels(void);

#endif
