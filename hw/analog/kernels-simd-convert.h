/* SPDX-License-Identifier: MIT */
/* The convert kernel: a part of kernels-simd.h. */

#define CONVERT_VECTORS 4
#define CONVERT_BLOCK (CONVERT_VECTORS * LANES)

/* VidadcTaps, in the form that the inner loop wants. */
typedef struct VectorTaps {
    const VidadcLevel *centre;
    int count;
    const VidadcLevel *others[VIDADC_MAX_TAPS];
    Vector weights_q15[VIDADC_MAX_TAPS];
} VectorTaps;

PART void prepare_taps(VectorTaps *out, const VidadcLevel *in,
                       const VidadcTaps *taps)
{
    out->centre = in + taps->centre;
    out->count = taps->count;
    for (int tap = 0; tap < taps->count; tap++) {
        out->others[tap] = out->centre + taps->offsets[tap];
        out->weights_q15[tap] = splat(taps->weights_q15[tap]);
    }
}

PART void apply_taps(Vector out[], int vectors, const VectorTaps *taps,
                     ptrdiff_t step)
{
    Vector centres[CONVERT_VECTORS];

    for (int v = 0; v < vectors; v++) {
        out[v] = centres[v] = load_once(taps->centre + step + v * LANES);
    }
    for (int tap = 0; tap < taps->count; tap++) {
        for (int v = 0; v < vectors; v++) {
            Vector other = load(taps->others[tap] + step + v * LANES);

            out[v] = add(out[v], multiply_q15(sub(other, centres[v]),
                                              taps->weights_q15[tap]));
        }
    }
}

/* Asks for the part of @row that falls to the block which begins at @sample. */
PART void prefetch_part(const uint8_t *row, ptrdiff_t row_bytes,
                        int bytes_per_pair, ptrdiff_t sample)
{
    ptrdiff_t start = sample * bytes_per_pair >> 1;

    if (start < row_bytes) {
        for (int byte = 0; byte < CONVERT_BLOCK / 2 * bytes_per_pair;
             byte += VIDADC_CACHE_LINE_BYTES) {
            __builtin_prefetch(row + start + byte);
        }
    }
}

/* Two pixels are 2 bytes of a plane. A third of them in XR24 is nearly 3. */
PART void prefetch_for_block(const VidadcPrefetch *next, ptrdiff_t sample)
{
    prefetch_part(next->picture, next->picture_bytes, 2, sample);
    prefetch_part(next->frame, next->frame_bytes, 3, sample);
}

/*
 * A converter needs the upper half of above * gain + bias, where "above" is the
 * level less the lowest. In 16-bit lanes, the carry from the lower half would
 * cost more than the product. So the lower half of the bias is moved into the
 * product, as a number that is added to "above":
 *
 *     above * gain + bias = (above + shift) * gain + (bias - shift * gain)
 *
 * There is always a shift that leaves nothing to carry in the last bracket. If
 * above + shift can pass 65535, it is taken as signed, and then passes 0.
 */
typedef struct Quantiser {
    Vector low, high, shift_less_low;
    Vector gain_high, gain_low, bias_high;
    bool is_signed;
} Quantiser;

/* Wider ranges could pass both. No chip has one at a useful gain. */
#define MAX_QUANTISER_SPAN INT16_MAX

/*
 * Solves shift * gain = bias in 16 bits, except for the bits below the gain's
 * lowest 1. The product is 0 in those, so they cannot carry.
 */
static inline uint16_t find_shift(uint32_t gain, uint32_t bias)
{
    int zeros = __builtin_ctz(gain | 1 << 16);
    uint32_t odd = gain >> zeros, inverse = odd;

    /* Newton's method doubles the number of bits that are right. */
    for (int right_bits = 3; right_bits < 16; right_bits *= 2) {
        inverse *= 2 - odd * inverse;
    }
    return (uint16_t)((bias >> zeros) * inverse);
}

PART Quantiser quantiser_of(const VidadcConverter *converter)
{
    uint32_t gain = converter->gain_q24, bias = converter->bias_q24;
    int32_t shift = find_shift(gain, bias), gain_low = (uint16_t)gain;
    bool is_signed = shift + converter->high - converter->low > UINT16_MAX;

    if (is_signed) {
        shift = (int16_t)shift;
        gain_low = (int16_t)gain_low;
    }
    return (Quantiser){
        .low = splat(converter->low),
        .high = splat(converter->high),
        .shift_less_low = splat((int16_t)(shift - converter->low)),
        .gain_high = splat((int16_t)((gain - (uint32_t)gain_low) >> 16)),
        .gain_low = splat((int16_t)gain_low),
        .bias_high = splat((int16_t)((bias - (uint32_t)shift * gain) >> 16)),
        .is_signed = is_signed,
    };
}

/* Step by step for all vectors, so that no step waits for the one before. */
PART void quantise(uint8_t *out, const Vector levels[], int vectors,
                   const VidadcLevel *noise, const Quantiser *q)
{
    Vector shifted[CONVERT_VECTORS], codes_q8[CONVERT_VECTORS];

    for (int v = 0; v < vectors; v++) {
        Vector level = add_saturated(levels[v], load(noise + v * LANES));

        shifted[v] = add(min(max(level, q->low), q->high), q->shift_less_low);
    }
    if (q->is_signed) {
        for (int v = 0; v < vectors; v++) {
            codes_q8[v] = multiply_high(shifted[v], q->gain_low);
        }
    } else {
        for (int v = 0; v < vectors; v++) {
            codes_q8[v] = multiply_high_unsigned(shifted[v], q->gain_low);
        }
    }
    for (int v = 0; v < vectors; v++) {
        codes_q8[v] = add(add(codes_q8[v], q->bias_high),
                          multiply_low(shifted[v], q->gain_high));
    }
    for (int v = 0; v < vectors; v += 2) {
        store(out + v * LANES, to_bytes(SHIFT_RIGHT(codes_q8[v], 8),
                                        SHIFT_RIGHT(codes_q8[v + 1], 8)));
    }
}

/* A constant @two_taps spares the usual case a loop in each block. */
PART void convert_once_a_step(uint8_t *out, const VidadcLevel *in, int count,
                              const VidadcFilter *filter,
                              const VidadcLevel *noise,
                              const Quantiser *quantiser, bool two_taps)
{
    VidadcPrefetch next = vidadc_prefetch_take();
    /* Two taps stay in registers, and then AVX2 has none for more vectors. */
    int vectors = two_taps ? 2 : CONVERT_VECTORS;
    VectorTaps taps;

    prepare_taps(&taps, in, &filter->taps[0]);
    if (two_taps) {
        taps.count = 2;
    }
    FOR_EACH_BLOCK (i, CONVERT_BLOCK, count) {
        prefetch_for_block(&next, i);
        for (ptrdiff_t v = 0; v < CONVERT_VECTORS; v += vectors) {
            ptrdiff_t at = i + v * LANES;
            Vector levels[CONVERT_VECTORS];

            apply_taps(levels, vectors, &taps, at);
            quantise(out + at, levels, vectors, noise + at, quantiser);
        }
    }
}

/* The same goes for a constant @one_tap. */
PART void convert_twice_a_step(uint8_t *out, const VidadcLevel *in, int pairs,
                               const VidadcFilter *filter,
                               const VidadcLevel *noise,
                               const Quantiser *quantiser, bool one_tap)
{
    VidadcPrefetch next = vidadc_prefetch_take();
    VectorTaps even_taps, odd_taps;

    prepare_taps(&even_taps, in, &filter->taps[VIDADC_EVEN]);
    prepare_taps(&odd_taps, in, &filter->taps[VIDADC_ODD]);
    if (one_tap) {
        even_taps.count = odd_taps.count = 1;
    }
    FOR_EACH_BLOCK (i, CONVERT_BLOCK / 2, pairs) {
        Vector even[CONVERT_VECTORS / 2], odd[CONVERT_VECTORS / 2];
        Vector levels[CONVERT_VECTORS];

        prefetch_for_block(&next, 2 * i);
        apply_taps(even, CONVERT_VECTORS / 2, &even_taps, i);
        apply_taps(odd, CONVERT_VECTORS / 2, &odd_taps, i);
        for (int v = 0; v < CONVERT_VECTORS; v += 2) {
            levels[v] = zip_low(even[v / 2], odd[v / 2]);
            levels[v + 1] = zip_high(even[v / 2], odd[v / 2]);
        }
        quantise(out + 2 * i, levels, CONVERT_VECTORS, noise + 2 * i,
                 quantiser);
    }
}

static SIMD void convert(uint8_t *out, const VidadcLevel *in, int count,
                         const VidadcFilter *filter, const VidadcLevel *noise,
                         const VidadcConverter *converter)
{
    Quantiser quantiser = quantiser_of(converter);
    int last = count - 1;

    if (count < CONVERT_BLOCK ||
        converter->high - converter->low > MAX_QUANTISER_SPAN) {
        vidadc_kernels_c.convert(out, in, count, filter, noise, converter);
    } else if (filter->samples_per_step == 1 && filter->taps[0].count == 2) {
        convert_once_a_step(out, in, count, filter, noise, &quantiser, true);
    } else if (filter->samples_per_step == 1) {
        convert_once_a_step(out, in, count, filter, noise, &quantiser, false);
    } else {
        if (filter->taps[VIDADC_EVEN].count == 1 &&
            filter->taps[VIDADC_ODD].count == 1) {
            convert_twice_a_step(out, in, count / 2, filter, noise, &quantiser,
                                 true);
        } else {
            convert_twice_a_step(out, in, count / 2, filter, noise, &quantiser,
                                 false);
        }
        if (count % 2) {
            vidadc_kernels_c.convert(out + last, in + last / 2, 1, filter,
                                     noise + last, converter);
        }
    }
}
