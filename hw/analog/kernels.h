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
#define VIDADC_MAX_HALF_TAPS 22
#define VIDADC_CODE_FRACTION_BITS 6 /* between the decimators */
#define VIDADC_MAX_KERNEL_SETS 4
#define VIDADC_CACHE_LINE_BYTES 64 /* and no vector is longer */

/* The two halves of a run of samples: every other one, and those between. */
enum {
    VIDADC_EVEN,
    VIDADC_ODD,
    VIDADC_HALVES
};

/* Departures from the centre step, so that flat areas pass unchanged. */
typedef struct VidadcTaps {
    int centre, count;
    int offsets[VIDADC_MAX_TAPS]; /* from the centre */
    int16_t weights_q15[VIDADC_MAX_TAPS];
} VidadcTaps;

/* Makes one sample of each step, or an even and an odd one. */
typedef struct VidadcFilter {
    int samples_per_step;
    VidadcTaps taps[VIDADC_HALVES];
} VidadcFilter;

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

#define VIDADC_WIDE_BITS 10
#define VIDADC_WIDE_MAX 1023

/*
 * A 10-bit converter, and a digital gain and offset behind it:
 *
 *   adc  = clamp(round((level - black) * gain) + zero_adc, 0, 1023)
 *   code = round((adc - black_adc) * (1 + fine_gain)) + black_code
 *
 * The code is held between lowest and highest. None of the codes here is
 * further than 4096 from 0, and black is not -32768.
 */
typedef struct VidadcWideConverter {
    VidadcLevel black;
    int16_t gain_q17, zero_adc;
    int16_t black_adc, black_code;
    uint8_t fine_gain_q8;
    int16_t lowest, highest;
} VidadcWideConverter;

/* clamp((weights . words + bias) >> 13); the bias is within 2^27 of 0. */
typedef struct VidadcMatrixRow {
    int16_t weights_q13[VIDADC_CHANNELS];
    int32_t bias_q13;
    int16_t lowest, highest;
} VidadcMatrixRow;

/*
 * A filter that is centred on each even sample, as its taps on the even samples
 * (an odd number) and on the odd ones (an even number). So a half-band filter
 * needs none of its zeros.
 */
typedef struct VidadcDecimator {
    struct {
        int count;
        int16_t weights_q15[VIDADC_MAX_HALF_TAPS]; /* 0 from count on */
    } halves[VIDADC_HALVES];
} VidadcDecimator;

#define VIDADC_CHROMA_ROWS 4
#define VIDADC_CHROMA_ZERO (128 << VIDADC_CODE_FRACTION_BITS)
/* Where swscale cuts off the overshoot of a row. */
#define VIDADC_CHROMA_TOP (256 << VIDADC_CODE_FRACTION_BITS)
#define VIDADC_Q5_TO_CODE_Q15 (1 << (15 - 5))

/* A row of a clip. Its chroma is a weighted sum of rows from upsample(). */
typedef struct VidadcYuvRow {
    const uint8_t *y;
    const int16_t *u_q7[VIDADC_CHROMA_ROWS], *v_q7[VIDADC_CHROMA_ROWS];
    int16_t weights_q15[VIDADC_CHROMA_ROWS];
} VidadcYuvRow;

/* Each of R, G and B is Y * y + bias, and its shares of U and V. */
typedef struct VidadcYuvMatrix {
    int16_t y_q13, bias_q5;
    int16_t red_v_q13, green_u_q13, green_v_q13, blue_u_q13;
} VidadcYuvMatrix;

typedef struct VidadcKernels {
    const char *name;
    /* From 8-bit codes to levels: of one plane, or weighted sums of three. */
    void (*widen)(VidadcLevel *out, const uint8_t *in, int count,
                  int16_t weight_q8);
    void (*mix)(VidadcLevel *const out[VIDADC_CHANNELS],
                const uint8_t *const in[VIDADC_CHANNELS], int count,
                const int16_t weights_q8[VIDADC_CHANNELS][VIDADC_CHANNELS]);
    /* Sampling at a rate that no VidadcFilter can give. */
    void (*walk)(VidadcLevel *const out[VIDADC_CHANNELS],
                 const VidadcLevel *const in[VIDADC_CHANNELS], int count,
                 const VidadcWalk *walk);
    /* In one pass: vidadc_filter(), adding @noise, and quantising. */
    void (*convert)(uint8_t *out, const VidadcLevel *in, int count,
                    const VidadcFilter *filter, const VidadcLevel *noise,
                    const VidadcConverter *converter);
    void (*convert_wide)(uint16_t *out, const VidadcLevel *in, int count,
                         const VidadcFilter *filter, const VidadcLevel *noise,
                         const VidadcWideConverter *converter);
    /* A colour matrix on words of 10 bits. */
    void (*transform)(uint16_t *const out[VIDADC_CHANNELS],
                      const uint16_t *const in[VIDADC_CHANNELS], int count,
                      const VidadcMatrixRow rows[VIDADC_CHANNELS]);
    /* The highest 8 bits of words that have 1 to 8 bits more. */
    void (*narrow)(uint8_t *out, const uint16_t *in, int count,
                   int dropped_bits);
    /* From bytes to halves with VIDADC_CODE_FRACTION_BITS, and back. */
    void (*split)(int16_t *const out[VIDADC_HALVES], const uint8_t *in,
                  int pairs);
    void (*join)(uint8_t *out, const int16_t *const in[VIDADC_HALVES],
                 int pairs);
    /* Makes @pairs from twice as many; see vidadc_decimator_reach(). */
    void (*decimate)(int16_t *const out[VIDADC_HALVES],
                     const int16_t *const in[VIDADC_HALVES], int pairs,
                     const VidadcDecimator *filter);
    /*
     * From chroma with VIDADC_CODE_FRACTION_BITS to twice as many samples, less
     * their zero and with 7 such bits. @filter makes two samples a step.
     */
    void (*upsample)(int16_t *out, const int16_t *in, int pairs,
                     const VidadcFilter *filter);
    void (*yuv_to_rgb)(uint8_t *const out[VIDADC_CHANNELS],
                       const VidadcYuvRow *in, int count,
                       const VidadcYuvMatrix *matrix);
    /*
     * The four words of a 4:1:1 group each carry two bits of U above two of V,
     * the highest first. They are made from every other sample of @u and @v,
     * and give their U and V to all four pixels.
     */
    void (*scatter_411)(uint8_t *out, const uint8_t *u, const uint8_t *v,
                        int groups);
    void (*gather_411)(uint8_t *u, uint8_t *v, const uint8_t *in, int groups);
    /* To B, G, R, FF bytes. */
    void (*pack_xr24)(uint8_t *out, const uint8_t *const in[VIDADC_CHANNELS],
                      int count);
    /* To R, G, B bytes. */
    void (*pack_rgb24)(uint8_t *out, const uint8_t *const in[VIDADC_CHANNELS],
                       int count);
} VidadcKernels;

static inline int32_t vidadc_limit(int32_t value, int32_t low, int32_t high)
{
    return value < low ? low : value > high ? high : value;
}

/* The two steps of a VidadcWideConverter, each before its limits. */
static inline int32_t vidadc_wide_adc(const VidadcWideConverter *converter,
                                      int32_t level)
{
    int32_t above =
        vidadc_limit(level - converter->black, INT16_MIN, INT16_MAX);

    return ((above * converter->gain_q17 + (1 << 16)) >> 17) +
           converter->zero_adc;
}

static inline int32_t vidadc_wide_code(const VidadcWideConverter *converter,
                                       int32_t level)
{
    int32_t lit =
        vidadc_limit(vidadc_wide_adc(converter, level), 0, VIDADC_WIDE_MAX) -
        converter->black_adc;

    return lit + ((lit * converter->fine_gain_q8 + (1 << 7)) >> 8) +
           converter->black_code;
}

/* How many pairs decimate() may read on either side of its input. */
static inline int vidadc_decimator_reach(const VidadcDecimator *filter)
{
    int even = filter->halves[VIDADC_EVEN].count;
    int odd = filter->halves[VIDADC_ODD].count;

    return (even > odd ? even : odd) / 2 + 1;
}

/* Makes @count samples from the steps @in. Only instruments need them alone. */
void vidadc_filter(VidadcLevel *out, const VidadcLevel *in, int count,
                   const VidadcFilter *filter);

extern const VidadcKernels vidadc_kernels_c;

/* The sets that this processor runs, slowest first. Returns how many. */
int vidadc_kernel_sets(const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS]);

/* The last of those. */
const VidadcKernels *vidadc_kernels(void);

#endif
