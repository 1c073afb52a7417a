/* SPDX-License-Identifier: MIT */
#include "analog/kernels.h"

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

static void walk(VidadcLevel *restrict out, const VidadcLevel *in, int count,
                 const VidadcWalk *path)
{
    int64_t position_q32 = path->position_q32;

    for (int i = 0; i < count; i++, position_q32 += path->stride_q32) {
        const VidadcLevel *step = in + (position_q32 >> 32);
        int32_t into_step_q16 = (uint16_t)(position_q32 >> 16);
        int32_t risen_q15 =
            (int32_t)((uint32_t)into_step_q16 * (uint32_t)path->slope_q8 >> 9);
        VidadcLevel level =
            blend(step[0], step[-1], (int16_t)MAX(INT16_MAX - risen_q15, 0));

        if (path->weight_q15) {
            level = blend(out[i], level, path->weight_q15);
        }
        out[i] = level;
    }
}

static inline uint8_t quantise(int32_t level, VidadcConverter converter)
{
    uint32_t above_low =
        (uint32_t)(CLAMP(level, converter.low, converter.high) - converter.low);

    return (uint8_t)((above_low * converter.gain_q24 + converter.bias_q24) >>
                     24);
}

static void convert(uint8_t *restrict out, const VidadcLevel *in,
                    const VidadcLevel *noise, int count,
                    const VidadcConverter *converter)
{
    for (int i = 0; i < count; i++) {
        out[i] = quantise(in[i] + (noise ? noise[i] : 0), *converter);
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
        out[i] = (int16_t)CLAMP(sum >> 15, INT16_MIN, INT16_MAX);
    }
}

static void narrow(uint8_t *restrict out, const int16_t *in, int count)
{
    for (int i = 0; i < count; i++) {
        out[i] = (uint8_t)CLAMP((in[i] + 32) >> 6, 0, UINT8_MAX);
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

static const VidadcKernels reference = {
    .name = "c",
    .widen = widen,
    .mix = mix,
    .filter = filter,
    .walk = walk,
    .convert = convert,
    .decimate = decimate,
    .narrow = narrow,
    .pack_xr24 = pack_xr24,
};

const VidadcKernels *vidadc_kernels(void)
{
    return &reference;
}
