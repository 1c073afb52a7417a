/* SPDX-License-Identifier: MIT */
/* The kernels for 10-bit words: a part of kernels-simd.h. */

typedef struct WideQuantiser {
    Vector minus_black, gain_q17, twice_zero, twice_top;
    Vector minus_black_adc, fine_gain_q15, black_code, lowest, highest;
} WideQuantiser;

PART WideQuantiser wide_quantiser_of(const VidadcWideConverter *converter)
{
    return (WideQuantiser){
        .minus_black = splat((int16_t)-converter->black),
        .gain_q17 = splat(converter->gain_q17),
        .twice_zero = splat((int16_t)(2 * converter->zero_adc + 1)),
        .twice_top = splat(2 * VIDADC_WIDE_MAX + 1),
        .minus_black_adc = splat((int16_t)-converter->black_adc),
        .fine_gain_q15 = splat((int16_t)(converter->fine_gain_q8 << 7)),
        .black_code = splat(converter->black_code),
        .lowest = splat(converter->lowest),
        .highest = splat(converter->highest),
    };
}

PART Vector quantise_wide(Vector level, Vector noise, const WideQuantiser *q)
{
    Vector above = add_saturated(add_saturated(level, noise), q->minus_black);
    Vector twice = add(multiply_high(above, q->gain_q17), q->twice_zero);
    Vector adc = SHIFT_RIGHT(min(max(twice, splat(0)), q->twice_top), 1);
    Vector lit = add(adc, q->minus_black_adc);
    Vector code =
        add(add(lit, q->black_code), multiply_q15(lit, q->fine_gain_q15));

    return min(max(code, q->lowest), q->highest);
}

static SIMD void convert_wide(uint16_t *out, const VidadcLevel *in, int count,
                              const VidadcFilter *filter,
                              const VidadcLevel *noise,
                              const VidadcWideConverter *converter)
{
    WideQuantiser quantiser = wide_quantiser_of(converter);
    VidadcPrefetch next = vidadc_prefetch_take();
    VectorTaps taps;

    /* Two samples a step are only for slow sources, and their frames are small.
     */
    if (count < CONVERT_BLOCK || filter->samples_per_step != 1) {
        vidadc_kernels_c.convert_wide(out, in, count, filter, noise, converter);
        return;
    }
    prepare_taps(&taps, in, &filter->taps[0]);
    FOR_EACH_BLOCK (i, CONVERT_BLOCK, count) {
        Vector levels[CONVERT_VECTORS];

        prefetch_for_block(&next, i);
        apply_taps(levels, CONVERT_VECTORS, &taps, i);
        for (int v = 0; v < CONVERT_VECTORS; v++) {
            ptrdiff_t at = i + v * LANES;

            store(out + at,
                  quantise_wide(levels[v], load(noise + at), &quantiser));
        }
    }
}

PART Sums sum_row(Vector first_two, Vector third, const VidadcMatrixRow *row)
{
    Sums sums = sums_add(sums_start(row->bias_q13 * 4), first_two,
                         weight_pair(row->weights_q13));

    return sums_add(sums, third, (uint16_t)row->weights_q13[2]);
}

static SIMD void transform(uint16_t *const out[VIDADC_CHANNELS],
                           const uint16_t *const in[VIDADC_CHANNELS], int count,
                           const VidadcMatrixRow rows[VIDADC_CHANNELS])
{
    uint16_t *const to[] = { out[0], out[1], out[2] };
    const uint16_t *const from[] = { in[0], in[1], in[2] };
    const VidadcMatrixRow own[] = { rows[0], rows[1], rows[2] };

    if (count < LANES) {
        vidadc_kernels_c.transform(out, in, count, rows);
        return;
    }
    FOR_EACH_BLOCK (i, LANES, count) {
        /* Sums drop 15 bits. */
        Vector a = SHIFT_LEFT(load(from[0] + i), 2);
        Vector b = SHIFT_LEFT(load(from[1] + i), 2);
        Vector c = SHIFT_LEFT(load(from[2] + i), 2);

        for (int row = 0; row < VIDADC_CHANNELS; row++) {
            Vector words =
                sums_finish(sum_row(zip_low(a, b), zip_low(c, c), &own[row]),
                            sum_row(zip_high(a, b), zip_high(c, c), &own[row]));

            store(to[row] + i, min(max(words, splat(own[row].lowest)),
                                   splat(own[row].highest)));
        }
    }
}

static SIMD void narrow(uint8_t *out, const uint16_t *in, int count,
                        int dropped_bits)
{
    Vector factor = splat((int16_t)(1 << (16 - dropped_bits)));

    if (count < 2 * LANES) {
        vidadc_kernels_c.narrow(out, in, count, dropped_bits);
        return;
    }
    FOR_EACH_BLOCK (i, 2 * LANES, count) {
        store(out + i,
              to_bytes(multiply_high_unsigned(load(in + i), factor),
                       multiply_high_unsigned(load(in + i + LANES), factor)));
    }
}
