/* SPDX-License-Identifier: MIT */
/* The split, decimate and join kernels: a part of kernels-simd.h. */

/* Of input; they give half as many of even results, and of odd ones. */
#define DECIMATE_VECTORS 4
#define DECIMATE_PAIRS (DECIMATE_VECTORS / 2 * LANES)

static SIMD void split(int16_t *const out[VIDADC_HALVES], const uint8_t *in,
                       int pairs)
{
    int16_t *even = out[VIDADC_EVEN], *odd = out[VIDADC_ODD];

    if (pairs < LANES) {
        vidadc_kernels_c.split(out, in, pairs);
        return;
    }
    FOR_EACH_VECTOR (i, even, sizeof(*even), pairs) {
        Vector both = load_once(in + 2 * i);

        store(even + i,
              SHIFT_RIGHT(SHIFT_LEFT(both, 8), 8 - VIDADC_CODE_FRACTION_BITS));
        store(odd + i,
              SHIFT_LEFT(SHIFT_RIGHT(both, 8), VIDADC_CODE_FRACTION_BITS));
    }
}

PART Vector load_rounded_codes(const int16_t *from)
{
    return multiply_q15(load(from),
                        splat(1 << (15 - VIDADC_CODE_FRACTION_BITS)));
}

static SIMD void join(uint8_t *out, const int16_t *const in[VIDADC_HALVES],
                      int pairs)
{
    const int16_t *evens = in[VIDADC_EVEN], *odds = in[VIDADC_ODD];

    if (pairs < LANES) {
        vidadc_kernels_c.join(out, in, pairs);
        return;
    }
    FOR_EACH_BLOCK (i, LANES, pairs) {
        Vector even = load_rounded_codes(evens + i),
               odd = load_rounded_codes(odds + i);

        store(out + 2 * i, to_bytes(zip_low(even, odd), zip_high(even, odd)));
    }
}

/* One half's taps, with a 0 before them and 0s after. */
typedef struct PaddedTaps {
    const int16_t *window; /* of the first result */
    int count;
    int16_t weights_q15[1 + VIDADC_MAX_HALF_TAPS + 2];
} PaddedTaps;

static inline int32_t weight_pair(const int16_t *weights_q15)
{
    int32_t pair;

    memcpy(&pair, weights_q15, sizeof(pair));
    return pair;
}

/*
 * Sums take the lanes in pairs, so a vector serves every other result. With the
 * weights moved by one it serves those between too, which halves the loads.
 */
PART void add_taps(Sums even[DECIMATE_VECTORS], Sums odd[DECIMATE_VECTORS],
                   const PaddedTaps *taps, ptrdiff_t first, int vectors)
{
    for (ptrdiff_t tap = 0; tap <= taps->count; tap += 2) {
        int32_t for_even = weight_pair(taps->weights_q15 + tap + 1);
        int32_t for_odd = weight_pair(taps->weights_q15 + tap);

        for (int v = 0; v < vectors; v++) {
            Vector samples = load_once(taps->window + first + tap + v * LANES);

            even[v] = sums_add(even[v], samples, for_even);
            odd[v] = sums_add(odd[v], samples, for_odd);
        }
    }
}

PART void decimate_block(int16_t *evens, int16_t *odds,
                         const PaddedTaps taps[VIDADC_HALVES], ptrdiff_t pair,
                         int vectors)
{
    Sums even[DECIMATE_VECTORS], odd[DECIMATE_VECTORS];

    for (int v = 0; v < vectors; v++) {
        even[v] = odd[v] = sums_start(1 << 14);
    }
    add_taps(even, odd, &taps[VIDADC_EVEN], 2 * pair, vectors);
    add_taps(even, odd, &taps[VIDADC_ODD], 2 * pair, vectors);
    for (int v = 0; v < vectors; v += 2) {
        store(evens + pair + v / 2 * LANES, sums_finish(even[v], even[v + 1]));
        store(odds + pair + v / 2 * LANES, sums_finish(odd[v], odd[v + 1]));
    }
}

static SIMD void decimate(int16_t *const out[VIDADC_HALVES],
                          const int16_t *const in[VIDADC_HALVES], int pairs,
                          const VidadcDecimator *filter)
{
    int16_t *evens = out[VIDADC_EVEN], *odds = out[VIDADC_ODD];
    PaddedTaps taps[VIDADC_HALVES];
    int rest = pairs % DECIMATE_PAIRS;

    if (pairs < DECIMATE_PAIRS) {
        vidadc_kernels_c.decimate(out, in, pairs, filter);
        return;
    }
    for (int half = 0; half < VIDADC_HALVES; half++) {
        int count = filter->halves[half].count;

        taps[half] =
            (PaddedTaps){ .window = in[half] - count / 2, .count = count };
        memcpy(taps[half].weights_q15 + 1, filter->halves[half].weights_q15,
               sizeof(filter->halves[half].weights_q15));
    }
    /* A line has few blocks, so it pays to end with half of one. */
    if (rest && rest <= DECIMATE_PAIRS / 2) {
        decimate_block(evens, odds, taps, pairs - DECIMATE_PAIRS / 2,
                       DECIMATE_VECTORS / 2);
        pairs -= rest;
    }
    FOR_EACH_BLOCK (i, DECIMATE_PAIRS, pairs) {
        decimate_block(evens, odds, taps, i, DECIMATE_VECTORS);
    }
}
