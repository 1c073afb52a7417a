/* SPDX-License-Identifier: MIT */
/*
 * The loops that touch every sample. kernels.c defines each result to the bit,
 * and tests/benchmark/kernels.c holds the SIMD sets to it. These files need
 * only the C library, so that a cross compiler can build them.
 *
 * No kernel's output may overlap its input.
 */
#ifndef VIDADC_KERNELS_H
#define VIDADC_KERNELS_H

#include <stddef.h>

#include "core/level.h"

#define VIDADC_MAX_TAPS 32
#define VIDADC_MAX_DECIMATOR_TAPS 44
#define VIDADC_MAX_KERNEL_SETS 4

/* A filter as departures from in[0], so that flat areas pass unchanged. */
typedef struct VidadcTaps {
    int count;
    int offsets[VIDADC_MAX_TAPS];
    int16_t weights_q15[VIDADC_MAX_TAPS];
} VidadcTaps;

/* A walk along a staircase whose edges are straight and begin at each step. */
typedef struct VidadcWalk {
    int64_t position_q32; /* in steps; two before and one after may be read */
    int64_t stride_q32;
    uint16_t slope_q8;  /* 1 / the width of an edge in steps; from 1 to 128 */
    int16_t weight_q15; /* share of the result; 0 replaces what is in out */
} VidadcWalk;

/* code = ((clamp(level, low, high) - low) * gain + bias) >> 24, below 256 */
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
    void (*walk)(VidadcLevel *const out[VIDADC_CHANNELS],
                 const VidadcLevel *const in[VIDADC_CHANNELS], int count,
                 const VidadcWalk *walk);
    /* Writes @count of each, in turn. */
    void (*interleave)(VidadcLevel *out, const VidadcLevel *even,
                       const VidadcLevel *odd, int count);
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

extern const VidadcKernels vidadc_kernels_c;

/* The sets that this processor runs, slowest first. Returns how many. */
int vidadc_kernel_sets(const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS]);

/* The last of those. */
const VidadcKernels *vidadc_kernels(void);

#endif
