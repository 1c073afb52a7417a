/* SPDX-License-Identifier: MIT */
/* The kernels for a clip's colours: a part of kernels-simd.h. */

#define UPSAMPLE_VECTORS 2
/* The rows of a plane follow each other, so this is about the next one. */
#define YUV_AHEAD_BYTES 2048

PART Vector centre_chroma(Vector code)
{
    return SHIFT_LEFT(
        sub(min(code, splat(VIDADC_CHROMA_TOP)), splat(VIDADC_CHROMA_ZERO)), 1);
}

static SIMD void upsample(int16_t *out, const int16_t *in, int pairs,
                          const VidadcFilter *filter)
{
    VectorTaps even_taps, odd_taps;

    if (pairs < UPSAMPLE_VECTORS * LANES) {
        vidadc_kernels_c.upsample(out, in, pairs, filter);
        return;
    }
    prepare_taps(&even_taps, in, &filter->taps[VIDADC_EVEN]);
    prepare_taps(&odd_taps, in, &filter->taps[VIDADC_ODD]);
    FOR_EACH_BLOCK (i, UPSAMPLE_VECTORS * LANES, pairs) {
        Vector evens[UPSAMPLE_VECTORS], odds[UPSAMPLE_VECTORS];

        apply_taps(evens, UPSAMPLE_VECTORS, &even_taps, i);
        apply_taps(odds, UPSAMPLE_VECTORS, &odd_taps, i);
        for (int v = 0; v < UPSAMPLE_VECTORS; v++) {
            Vector even = centre_chroma(evens[v]), odd = centre_chroma(odds[v]);

            store(out + 2 * (i + v * LANES), zip_low(even, odd));
            store(out + 2 * (i + v * LANES) + LANES, zip_high(even, odd));
        }
    }
}

PART Vector blend_rows(const int16_t *const rows[VIDADC_CHROMA_ROWS],
                       const int16_t weights_q15[VIDADC_CHROMA_ROWS],
                       ptrdiff_t x)
{
    Vector sum = splat(0);

    for (int row = 0; row < VIDADC_CHROMA_ROWS; row++) {
        sum = add(sum,
                  multiply_q15(load(rows[row] + x), splat(weights_q15[row])));
    }
    return sum;
}

PART void rgb_of(Vector rgb[VIDADC_CHANNELS], const VidadcYuvRow *in,
                 const VidadcYuvMatrix *m, ptrdiff_t x)
{
    Vector u = blend_rows(in->u_q7, in->weights_q15, x);
    Vector v = blend_rows(in->v_q7, in->weights_q15, x);
    Vector y = add(multiply_q15(load_codes_q7(in->y + x), splat(m->y_q13)),
                   splat(m->bias_q5));

    rgb[0] = add(y, multiply_q15(v, splat(m->red_v_q13)));
    rgb[1] = add(add(y, multiply_q15(u, splat(m->green_u_q13))),
                 multiply_q15(v, splat(m->green_v_q13)));
    rgb[2] = add(y, multiply_q15(u, splat(m->blue_u_q13)));
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        rgb[channel] = multiply_q15(rgb[channel], splat(VIDADC_Q5_TO_CODE_Q15));
    }
}

static SIMD void yuv_to_rgb(uint8_t *const out[VIDADC_CHANNELS],
                            const VidadcYuvRow *in, int count,
                            const VidadcYuvMatrix *matrix)
{
    /* Copies, which the stores cannot change. */
    uint8_t *const to[] = { out[0], out[1], out[2] };
    const VidadcYuvRow row = *in;
    const VidadcYuvMatrix m = *matrix;

    if (count < 2 * LANES) {
        vidadc_kernels_c.yuv_to_rgb(out, in, count, matrix);
        return;
    }
    FOR_EACH_BLOCK (i, 2 * LANES, count) {
        Vector first[VIDADC_CHANNELS], second[VIDADC_CHANNELS];

        __builtin_prefetch(row.y + i + YUV_AHEAD_BYTES);
        rgb_of(first, &row, &m, i);
        rgb_of(second, &row, &m, i + LANES);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            __builtin_prefetch(to[channel] + i + YUV_AHEAD_BYTES, 1);
            store(to[channel] + i, to_bytes(first[channel], second[channel]));
        }
    }
}
