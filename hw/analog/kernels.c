/* SPDX-License-Identifier: MIT */
#include "analog/kernels.h"

#if defined(__x86_64__) && __has_include(<sys/platform/x86.h>)
#include <sys/platform/x86.h>
#endif

/* Unlike the compiler, glibc lets GLIBC_TUNABLES turn an instruction set off.
 */
#if defined(VIDADC_EMULATED_INTRINSICS) /* see tests/benchmark/simde */
#define CPU_HAS(for_glibc, for_compiler) 1
#elif defined(CPU_FEATURE_ACTIVE)
#define CPU_HAS(for_glibc, for_compiler) CPU_FEATURE_ACTIVE(for_glibc)
#else
#define CPU_HAS(for_glibc, for_compiler) __builtin_cpu_supports(for_compiler)
#endif

#define SIMD
#include "analog/kernels-plain.h"

/* Plain C works in pieces of so many samples, one simple loop after another. */
#define PIECE 256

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

static void mix_one(VidadcLevel *restrict out,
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

static void mix(VidadcLevel *const out[VIDADC_CHANNELS],
                const uint8_t *const in[VIDADC_CHANNELS], int count,
                const int16_t weights_q8[VIDADC_CHANNELS][VIDADC_CHANNELS])
{
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        mix_one(out[channel], in, count, weights_q8[channel]);
    }
}

static void apply_taps(VidadcLevel *restrict out, const VidadcLevel *steps,
                       int count, const VidadcTaps *taps)
{
    const VidadcLevel *in = steps + taps->centre;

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

void vidadc_filter(VidadcLevel *out, const VidadcLevel *in, int count,
                   const VidadcFilter *filter)
{
    if (filter->samples_per_step == 1) {
        apply_taps(out, in, count, &filter->taps[0]);
        return;
    }
    for (int done = 0; done < count; done += PIECE) {
        for (int half = 0; half < VIDADC_HALVES; half++) {
            int part = (vidadc_limit(count - done, 0, PIECE) + 1 - half) / 2;
            VidadcLevel levels[PIECE / 2];

            apply_taps(levels, in + done / 2, part, &filter->taps[half]);
            for (ptrdiff_t i = 0; i < part; i++) {
                out[done + 2 * i + half] = levels[i];
            }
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
        int16_t before_q15 =
            (int16_t)(vidadc_limit(255 - risen_q8, 0, 255) << 7);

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

static void convert(uint8_t *restrict out, const VidadcLevel *in, int count,
                    const VidadcFilter *filter, const VidadcLevel *noise,
                    const VidadcConverter *converter)
{
    VidadcConverter c = *converter;
    VidadcLevel levels[PIECE] = { 0 };

    for (int done = 0; done < count; done += PIECE) {
        int part = vidadc_limit(count - done, 0, PIECE);

        vidadc_filter(levels, in + done / filter->samples_per_step, part,
                      filter);
        for (int i = 0; i < part; i++) {
            int32_t level =
                vidadc_limit(levels[i] + noise[done + i], c.low, c.high);

            out[done + i] = (uint8_t)(((uint32_t)(level - c.low) * c.gain_q24 +
                                       c.bias_q24) >>
                                      24);
        }
    }
}

static void convert_wide(uint16_t *restrict out, const VidadcLevel *in,
                         int count, const VidadcFilter *filter,
                         const VidadcLevel *noise,
                         const VidadcWideConverter *converter)
{
    VidadcWideConverter c = *converter;
    VidadcLevel levels[PIECE] = { 0 };

    for (int done = 0; done < count; done += PIECE) {
        int part = vidadc_limit(count - done, 0, PIECE);

        vidadc_filter(levels, in + done / filter->samples_per_step, part,
                      filter);
        for (int i = 0; i < part; i++) {
            int32_t level =
                vidadc_limit(levels[i] + noise[done + i], INT16_MIN, INT16_MAX);

            out[done + i] = (uint16_t)vidadc_limit(vidadc_wide_code(&c, level),
                                                   c.lowest, c.highest);
        }
    }
}

static void transform_one(uint16_t *restrict out,
                          const uint16_t *const in[VIDADC_CHANNELS], int count,
                          VidadcMatrixRow row)
{
    const uint16_t *a = in[0], *b = in[1], *c = in[2];

    for (int i = 0; i < count; i++) {
        int32_t sum_q13 = row.bias_q13 + row.weights_q13[0] * (int16_t)a[i] +
                          row.weights_q13[1] * (int16_t)b[i] +
                          row.weights_q13[2] * (int16_t)c[i];

        out[i] = (uint16_t)vidadc_limit(sum_q13 >> 13, row.lowest, row.highest);
    }
}

static void transform(uint16_t *const out[VIDADC_CHANNELS],
                      const uint16_t *const in[VIDADC_CHANNELS], int count,
                      const VidadcMatrixRow rows[VIDADC_CHANNELS])
{
    for (int row = 0; row < VIDADC_CHANNELS; row++) {
        transform_one(out[row], in, count, rows[row]);
    }
}

static void narrow(uint8_t *restrict out, const uint16_t *in, int count,
                   int dropped_bits)
{
    for (int i = 0; i < count; i++) {
        out[i] = (uint8_t)(in[i] >> dropped_bits);
    }
}

static void split(int16_t *const out[VIDADC_HALVES], const uint8_t *in,
                  int pairs)
{
    int16_t *restrict even = out[VIDADC_EVEN], *restrict odd = out[VIDADC_ODD];

    for (int i = 0; i < pairs; i++) {
        even[i] = (int16_t)(*in++ << VIDADC_CODE_FRACTION_BITS);
        odd[i] = (int16_t)(*in++ << VIDADC_CODE_FRACTION_BITS);
    }
}

static inline uint8_t round_code(int16_t code)
{
    int half = 1 << (VIDADC_CODE_FRACTION_BITS - 1);

    return (uint8_t)vidadc_limit((code + half) >> VIDADC_CODE_FRACTION_BITS, 0,
                                 UINT8_MAX);
}

static void join(uint8_t *restrict out, const int16_t *const in[VIDADC_HALVES],
                 int pairs)
{
    const int16_t *even = in[VIDADC_EVEN], *odd = in[VIDADC_ODD];

    for (int i = 0; i < pairs; i++) {
        *out++ = round_code(even[i]);
        *out++ = round_code(odd[i]);
    }
}

static void decimate(int16_t *const out[VIDADC_HALVES],
                     const int16_t *const in[VIDADC_HALVES], int pairs,
                     const VidadcDecimator *filter)
{
    for (int i = 0; i < 2 * pairs; i++) {
        int32_t sum = 1 << 14;

        for (int half = 0; half < VIDADC_HALVES; half++) {
            int count = filter->halves[half].count;
            const int16_t *window = in[half] + i - count / 2;

            for (int tap = 0; tap < count; tap++) {
                sum += window[tap] * filter->halves[half].weights_q15[tap];
            }
        }
        out[i % 2][i / 2] =
            (int16_t)vidadc_limit(sum >> 15, INT16_MIN, INT16_MAX);
    }
}

static void upsample(int16_t *out, const int16_t *in, int pairs,
                     const VidadcFilter *filter)
{
    vidadc_filter(out, in, 2 * pairs, filter);
    for (int i = 0; i < 2 * pairs; i++) {
        out[i] =
            (int16_t)(2 * (vidadc_limit(out[i], INT16_MIN, VIDADC_CHROMA_TOP) -
                           VIDADC_CHROMA_ZERO));
    }
}

static inline int16_t blend_rows(const int16_t *const rows[VIDADC_CHROMA_ROWS],
                                 const int16_t weights_q15[VIDADC_CHROMA_ROWS],
                                 int x)
{
    int16_t sum = 0;

    for (int row = 0; row < VIDADC_CHROMA_ROWS; row++) {
        sum = (int16_t)(sum + multiply_q15(rows[row][x], weights_q15[row]));
    }
    return sum;
}

static inline uint8_t code_of(int value_q5)
{
    return (uint8_t)vidadc_limit(
        multiply_q15((int16_t)value_q5, VIDADC_Q5_TO_CODE_Q15), 0, UINT8_MAX);
}

static void yuv_to_planes(uint8_t *restrict red, uint8_t *restrict green,
                          uint8_t *restrict blue, VidadcYuvRow in, int count,
                          VidadcYuvMatrix m)
{
    for (int i = 0; i < count; i++) {
        int16_t u = blend_rows(in.u_q7, in.weights_q15, i);
        int16_t v = blend_rows(in.v_q7, in.weights_q15, i);
        int y_q5 = weigh(in.y[i], m.y_q13) + m.bias_q5;

        red[i] = code_of(y_q5 + multiply_q15(v, m.red_v_q13));
        green[i] = code_of(y_q5 + multiply_q15(u, m.green_u_q13) +
                           multiply_q15(v, m.green_v_q13));
        blue[i] = code_of(y_q5 + multiply_q15(u, m.blue_u_q13));
    }
}

static void yuv_to_rgb(uint8_t *const out[VIDADC_CHANNELS],
                       const VidadcYuvRow *in, int count,
                       const VidadcYuvMatrix *matrix)
{
    yuv_to_planes(out[0], out[1], out[2], *in, count, *matrix);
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
    .walk = walk,
    .convert = convert,
    .convert_wide = convert_wide,
    .transform = transform,
    .narrow = narrow,
    .split = split,
    .join = join,
    .decimate = decimate,
    .upsample = upsample,
    .yuv_to_rgb = yuv_to_rgb,
    .scatter_411 = scatter_411,
    .gather_411 = gather_411,
    .pack_xr24 = pack_xr24,
    .pack_rgb24 = pack_rgb24,
};

extern const VidadcKernels vidadc_kernels_avx2, vidadc_kernels_avx512,
    vidadc_kernels_neon;

int vidadc_kernel_sets(const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS])
{
    int count = 0;

    sets[count++] = &vidadc_kernels_c;
#if defined(__x86_64__)
    if (CPU_HAS(AVX2, "avx2")) {
        sets[count++] = &vidadc_kernels_avx2;
    }
    if (CPU_HAS(AVX512BW, "avx512bw")) {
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
