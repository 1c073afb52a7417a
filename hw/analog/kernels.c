/* SPDX-License-Identifier: MIT */
#include "analog/kernels.h"

static inline int32_t limit(int32_t value, int32_t low, int32_t high)
{
    return value < low ? low : value > high ? high : value;
}

static inline int16_t multiply_q15(int16_t value, int16_t factor_q15)
{
    return (int16_t)((value * factor_q15 + (1 << 14)) >> 15);
}

static inline int16_t weigh(uint8_t code, int16_t weight_q8)
{
    return multiply_q15((int16_t)(code << 7), weight_q8);
}

/* From @from, the given share of the way to @to. */
static inline VidadcLevel blend(VidadcLevel from, VidadcLevel to,
                                int16_t share_q15)
{
    return (VidadcLevel)(from + multiply_q15((int16_t)(to - from), share_q15));
}

static void widen(VidadcLevel *restrict out, const uint8_t *in, int count,
                  int16_t weight_q8)
{
    for (int i = 0; i < count; i++) {
        out[i] = weigh(in[i], weight_q8);
    }
}

static void mix(VidadcLevel *restrict out,
                const uint8_t *const in[VIDADC_CHANNELS], int count,
                const int16_t weights_q8[VIDADC_CHANNELS])
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];

    for (int i = 0; i < count; i++) {
        out[i] = (VidadcLevel)(weigh(red[i], weights_q8[0]) +
                               weigh(green[i], weights_q8[1]) +
                               weigh(blue[i], weights_q8[2]));
    }
}

static void filter(VidadcLevel *restrict out, const VidadcLevel *in, int count,
                   const VidadcTaps *taps)
{
    for (int i = 0; i < count; i++) {
        out[i] = in[i];
    }
    for (int tap = 0; tap < taps->count; tap++) {
        const VidadcLevel *other = in + taps->offsets[tap];
        int16_t weight_q15 = taps->weights_q15[tap];

        for (int i = 0; i < count; i++) {
            out[i] =
                (VidadcLevel)(out[i] + multiply_q15((int16_t)(other[i] - in[i]),
                                                    weight_q15));
        }
    }
}

static void walk(VidadcLevel *const out[VIDADC_CHANNELS],
                 const VidadcLevel *const in[VIDADC_CHANNELS], int count,
                 const VidadcWalk *path)
{
    for (int i = 0; i < count; i++) {
        int64_t position_q32 = path->position_q32 + i * path->stride_q32;
        /* How far the edge has risen, to a 256th; the rest is the step before.
         */
        int32_t risen_q8 = (int32_t)((uint32_t)(uint16_t)(position_q32 >> 16) *
                                         path->slope_q8 >>
                                     16);
        int16_t before_q15 = (int16_t)(limit(255 - risen_q8, 0, 255) << 7);

        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            const VidadcLevel *step = in[channel] + (position_q32 >> 32);
            VidadcLevel level = blend(step[0], step[-1], before_q15);

            if (path->weight_q15) {
                level = blend(out[channel][i], level, path->weight_q15);
            }
            out[channel][i] = level;
        }
    }
}

static void interleave(VidadcLevel *restrict out, const VidadcLevel *even,
                       const VidadcLevel *odd, int count)
{
    for (int i = 0; i < count; i++) {
        *out++ = even[i];
        *out++ = odd[i];
    }
}

static void convert(uint8_t *restrict out, const VidadcLevel *in,
                    const VidadcLevel *noise, int count,
                    const VidadcConverter *converter)
{
    VidadcConverter c = *converter;

    for (int i = 0; i < count; i++) {
        int32_t level = limit(in[i] + (noise ? noise[i] : 0), c.low, c.high);

        out[i] =
            (uint8_t)(((uint32_t)(level - c.low) * c.gain_q24 + c.bias_q24) >>
                      24);
    }
}

static void decimate(int16_t *restrict out, const int16_t *in, int count,
                     const VidadcDecimator *filter)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        const int16_t *window = in + 2 * i - filter->reach;
        int32_t sum = 1 << 14;

        for (int tap = 0; tap <= 2 * filter->reach; tap++) {
            sum += window[tap] * filter->weights_q15[tap];
        }
        out[i] = (int16_t)limit(sum >> 15, INT16_MIN, INT16_MAX);
    }
}

static void narrow(uint8_t *restrict out, const int16_t *in, int count)
{
    for (int i = 0; i < count; i++) {
        out[i] = (uint8_t)limit((in[i] + 32) >> 6, 0, UINT8_MAX);
    }
}

static void pack_xr24(uint8_t *restrict out,
                      const uint8_t *const in[VIDADC_CHANNELS], int count)
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];

    for (int i = 0; i < count; i++) {
        *out++ = blue[i];
        *out++ = green[i];
        *out++ = red[i];
        *out++ = 0xff;
    }
}

const VidadcKernels vidadc_kernels_c = {
    .name = "c",
    .widen = widen,
    .mix = mix,
    .filter = filter,
    .walk = walk,
    .interleave = interleave,
    .convert = convert,
    .decimate = decimate,
    .narrow = narrow,
    .pack_xr24 = pack_xr24,
};

extern const VidadcKernels vidadc_kernels_avx2, vidadc_kernels_avx512,
    vidadc_kernels_neon;

int vidadc_kernel_sets(const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS])
{
    int count = 0;

    sets[count++] = &vidadc_kernels_c;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) {
        sets[count++] = &vidadc_kernels_avx2;
    }
    if (__builtin_cpu_supports("avx512bw")) {
        sets[count++] = &vidadc_kernels_avx512;
    }
#elif defined(__AARCH64EL__)
    sets[count++] = &vidadc_kernels_neon; /* every AArch64 processor has it */
#endif
    return count;
}

const VidadcKernels *vidadc_kernels(void)
{
    const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS];

    return sets[vidadc_kernel_sets(sets) - 1];
}
