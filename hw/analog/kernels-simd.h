/* SPDX-License-Identifier: MIT */
/*
 * The kernels, written once over vectors of LANES 16-bit numbers. Each
 * kernels-ISA.c defines what follows, and then includes this file.
 *
 *   Vector, LANES; SIMD, the attributes of a function; SET and SET_NAME
 *   load, store; load_bytes, store_bytes (saturating); store_pairs (in turn)
 *   splat, add, sub, add_saturated, sub_floored (unsigned), min, max
 *   SHIFT_LEFT, SHIFT_RIGHT (unsigned)
 *   multiply_q15, multiply_low, multiply_high (unsigned)
 *   add_carry(sum, a, b): sum + 1 where a + b overflows as unsigned
 *   Sums, sums_start, sums_add (of products, in pairs), sums_finish
 *
 * The first and last vectors overlap their neighbours; shorter runs go to plain
 * C.
 */
#include <string.h>

#define MAX_LANES 32
#define CACHE_LINE_BYTES 64

/* How many elements of @size there are from @out to the next vector boundary.
 */
static inline int lead_of(const void *out, size_t size)
{
    return LANES - (int)((uintptr_t)out / size % LANES);
}

/* All but the first and the last vector are aligned in @out. */
#define FOR_EACH_VECTOR(i, out, size, count)                               \
    for (int next_ = lead_of(out, size), last_ = (count)-LANES, more_ = 1, \
             (i) = 0;                                                      \
         more_; more_ = (i) != last_, (i) = next_ < last_ ? next_ : last_, \
             next_ += LANES)

static inline SIMD Vector weigh(const uint8_t *codes, Vector weight_q8)
{
    return multiply_q15(SHIFT_LEFT(load_bytes(codes), 7), weight_q8);
}

static inline SIMD Vector blend(Vector from, Vector to, Vector share_q15)
{
    return add(from, multiply_q15(sub(to, from), share_q15));
}

static SIMD void widen(VidadcLevel *out, const uint8_t *in, int count,
                       int16_t weight_q8)
{
    Vector weight = splat(weight_q8);

    if (count < LANES) {
        vidadc_kernels_c.widen(out, in, count, weight_q8);
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        store(out + i, weigh(in + i, weight));
    }
}

static SIMD void mix(VidadcLevel *out, const uint8_t *const in[VIDADC_CHANNELS],
                     int count, const int16_t weights_q8[VIDADC_CHANNELS])
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];
    Vector r = splat(weights_q8[0]), g = splat(weights_q8[1]),
           b = splat(weights_q8[2]);

    if (count < LANES) {
        vidadc_kernels_c.mix(out, in, count, weights_q8);
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        store(out + i, add(add(weigh(red + i, r), weigh(green + i, g)),
                           weigh(blue + i, b)));
    }
}

static inline SIMD Vector tap(const VidadcLevel *other, Vector centre,
                              Vector weight_q15)
{
    return multiply_q15(sub(load(other), centre), weight_q15);
}

/* The first two taps stay in registers: most filters have no more. */
static SIMD void filter(VidadcLevel *out, const VidadcLevel *in, int count,
                        const VidadcTaps *taps)
{
    int tap_count = taps->count, second = tap_count > 1;
    const VidadcLevel *a, *b;
    Vector weight_a, weight_b;

    if (count < LANES || !tap_count) {
        vidadc_kernels_c.filter(out, in, count, taps);
        return;
    }
    a = in + taps->offsets[0];
    b = in + taps->offsets[second];
    weight_a = splat(taps->weights_q15[0]);
    weight_b = splat(taps->weights_q15[second]);
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        Vector centre = load(in + i),
               sum = add(centre, tap(a + i, centre, weight_a));

        if (second) {
            sum = add(sum, tap(b + i, centre, weight_b));
        }
        for (int more = 2; more < tap_count; more++) {
            sum = add(sum, tap(in + taps->offsets[more] + i, centre,
                               splat(taps->weights_q15[more])));
        }
        store(out + i, sum);
    }
}

static void walk_in_c(VidadcLevel *const out[VIDADC_CHANNELS],
                      const VidadcLevel *const in[VIDADC_CHANNELS], int first,
                      int count, VidadcWalk path)
{
    path.position_q32 += first * path.stride_q32;
    vidadc_kernels_c.walk((VidadcLevel *const[]){ out[0] + first,
                                                  out[1] + first,
                                                  out[2] + first },
                          in, count, &path);
}

/* 1 in the lanes whose step is not that of lane 0 plus their own number. */
static inline SIMD Vector slipped_lanes(int64_t position_q32,
                                        int64_t stride_q32)
{
    static const int16_t zeros_then_ones[2][MAX_LANES] = {
        { 0 }, { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 }
    };
    int64_t drift = stride_q32 - (INT64_C(1) << 32),
            place = (uint32_t)position_q32;
    int64_t in_line =
        1 + (drift > 0 ? (UINT32_MAX - place) / drift : place / -drift);

    return load((const int16_t *)zeros_then_ones + MAX_LANES - in_line);
}

static inline SIMD Vector load_slipped(const VidadcLevel *from, int64_t slip,
                                       Vector slipped)
{
    return add(load(from),
               multiply_low(sub(load(from + slip), load(from)), slipped));
}

/*
 * With a stride near 1, a vector's samples come from steps that lie side by
 * side, with one left out or repeated at most. Each lane keeps its place within
 * its step in two halves.
 */
static SIMD void walk(VidadcLevel *const out[VIDADC_CHANNELS],
                      const VidadcLevel *const in[VIDADC_CHANNELS], int count,
                      const VidadcWalk *walk)
{
    const VidadcWalk path = *walk;
    VidadcLevel *const to[] = { out[0], out[1], out[2] };
    const VidadcLevel *const from[] = { in[0], in[1], in[2] };
    int64_t position_q32 = path.position_q32,
            advance_q32 = LANES * path.stride_q32;
    Vector advance_high = splat((int16_t)(advance_q32 >> 16)),
           advance_low = splat((int16_t)advance_q32);
    Vector slope = splat((int16_t)path.slope_q8),
           weight = splat(path.weight_q15), high, low;
    int16_t halves[2][LANES];
    int i = 0;

    for (int lane = 0; lane < LANES; lane++) {
        uint32_t place =
            (uint32_t)position_q32 + (uint32_t)lane * (uint32_t)path.stride_q32;

        halves[0][lane] = (int16_t)(place >> 16);
        halves[1][lane] = (int16_t)place;
    }
    high = load(halves[0]);
    low = load(halves[1]);
    for (; i + LANES <= count; i += LANES, position_q32 += advance_q32) {
        int64_t step = position_q32 >> 32;
        int64_t slip = ((position_q32 + advance_q32 - path.stride_q32) >> 32) -
                       (step + LANES - 1);
        Vector before =
            SHIFT_LEFT(sub_floored(splat(255), multiply_high(high, slope)), 7);

        high = add_carry(add(high, advance_high), low, advance_low);
        low = add(low, advance_low);
        if (slip < -1 || slip > 1) {
            walk_in_c(out, in, i, LANES, path);
            continue;
        }
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            const VidadcLevel *at = from[channel] + step;
            Vector level = blend(load(at), load(at - 1), before);

            if (slip) {
                Vector slipped = slipped_lanes(position_q32, path.stride_q32);

                level = blend(load_slipped(at, slip, slipped),
                              load_slipped(at - 1, slip, slipped), before);
            }
            store(to[channel] + i,
                  path.weight_q15 ? blend(load(to[channel] + i), level, weight)
                                  : level);
        }
    }
    walk_in_c(out, in, i, count - i, path);
}

static SIMD void interleave(VidadcLevel *out, const VidadcLevel *even,
                            const VidadcLevel *odd, int count)
{
    if (count < LANES) {
        vidadc_kernels_c.interleave(out, even, odd, count);
        return;
    }
    FOR_EACH_VECTOR (i, out, 2 * sizeof(*out), count) {
        store_pairs(out + 2 * i, load(even + i), load(odd + i));
    }
}

/* The upper half of a 32-bit product and sum, from 16-bit parts. */
static SIMD void convert(uint8_t *out, const VidadcLevel *in,
                         const VidadcLevel *noise, int count,
                         const VidadcConverter *converter)
{
    Vector low = splat(converter->low), high = splat(converter->high);
    Vector gain_high = splat((int16_t)(converter->gain_q24 >> 16));
    Vector gain_low = splat((int16_t)converter->gain_q24);
    Vector bias_high = splat((int16_t)(converter->bias_q24 >> 16));
    Vector bias_low = splat((int16_t)converter->bias_q24);

    if (count < LANES) {
        vidadc_kernels_c.convert(out, in, noise, count, converter);
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        Vector level =
            noise ? add_saturated(load(in + i), load(noise + i)) : load(in + i);
        Vector above = sub(min(max(level, low), high), low);
        Vector upper = add(
            add(multiply_low(above, gain_high), multiply_high(above, gain_low)),
            bias_high);

        store_bytes(
            out + i,
            SHIFT_RIGHT(
                add_carry(upper, multiply_low(above, gain_low), bias_low), 8));
    }
}

static SIMD void decimate(int16_t *out, const int16_t *in, int count,
                          const VidadcDecimator *filter)
{
    if (count < LANES) {
        vidadc_kernels_c.decimate(out, in, count, filter);
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        const int16_t *window = in + 2 * i - filter->reach;
        Sums first = sums_start(1 << 14), second = first;

        for (int tap = 0; tap <= 2 * filter->reach; tap += 2) {
            int32_t pair;

            memcpy(&pair, &filter->weights_q15[tap], sizeof(pair));
            first = sums_add(first, load(window + tap), pair);
            second = sums_add(second, load(window + tap + LANES), pair);
        }
        store(out + i, sums_finish(first, second));
    }
}

static SIMD void narrow(uint8_t *out, const int16_t *in, int count)
{
    if (count < LANES) {
        vidadc_kernels_c.narrow(out, in, count);
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        store_bytes(out + i, multiply_q15(load(in + i), splat(1 << (15 - 6))));
    }
}

static SIMD void pack_xr24(uint8_t *out,
                           const uint8_t *const in[VIDADC_CHANNELS], int count)
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];

    if (count < LANES) {
        vidadc_kernels_c.pack_xr24(out, in, count);
        return;
    }
    FOR_EACH_VECTOR (i, out, 4, count) {
        /* A frame's next row, which can then arrive while it is computed. */
        for (int byte = 0; byte < 4 * LANES; byte += CACHE_LINE_BYTES) {
            __builtin_prefetch(out + 4 * (count + i) + byte, 1, 2);
        }
        store_pairs(
            out + 4 * i,
            add(load_bytes(blue + i), SHIFT_LEFT(load_bytes(green + i), 8)),
            add(load_bytes(red + i), splat((int16_t)0xff00)));
    }
}

const VidadcKernels SET = {
    .name = SET_NAME,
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
