/* SPDX-License-Identifier: MIT */
/*
 * The kernels, written once over vectors of LANES 16-bit numbers. Each
 * kernels-ISA.c defines what follows, and then includes this file.
 *
 *   Vector, LANES; SIMD, the attributes of a function; SET and SET_NAME
 *   load, store; load_bytes (one into each lane); load_once (for several uses)
 *   to_bytes(a, b): the lanes of a and then of b, saturated, two to a lane
 *   zip_low(a, b), zip_high(a, b): the lanes of a and b in turn
 *   mesh_low, mesh_high, mesh_bytes_low, mesh_bytes_high: the same for lanes or
 *     bytes, but within each 128 bits; load_dealt: deals groups of four bytes
 *     out to those parts, so that they are in order after two meshes
 *   splat, add, sub, add_saturated, sub_floored (unsigned), min, max
 *   greater: -1 where it is true, else 0
 *   SHIFT_LEFT, SHIFT_RIGHT (unsigned)
 *   multiply_q15, multiply_low, multiply_high, multiply_high_unsigned
 *   Sums, sums_start, sums_add (of products, in pairs), sums_finish
 *
 * A kernel works in blocks of one vector or a few. The first and the last block
 * overlap their neighbours, and a run that fills no block goes to plain C.
 */
#include <stdbool.h>
#include <string.h>

#include "analog/prefetch.h"

#define MAX_LANES 32

/* For the parts of a kernel, whose vectors must stay in registers. */
#define PART static inline __attribute__((always_inline)) SIMD

/* The start of a block, and where the blocks that follow it evenly end. */
typedef struct Stretch {
    ptrdiff_t start, end;
} Stretch;

/*
 * The blocks start at 0, evenly from @lead on, and at @last. Each of the three
 * is a stretch, so that the inner loop has nothing to decide.
 */
static inline Stretch stretch_of(int index, ptrdiff_t lead, ptrdiff_t last)
{
    return index == 0   ? (Stretch){ 0, lead > 0 }
           : index == 1 ? (Stretch){ lead, last }
                        : (Stretch){ last, last + 1 };
}

#define FOR_EACH_BLOCK_FROM(i, lead, block, count)                         \
    for (int s_ = 0; s_ < 3; s_++)                                         \
        for (ptrdiff_t(i) = stretch_of(s_, lead, (count) - (block)).start, \
            end_ = stretch_of(s_, lead, (count) - (block)).end;            \
             (i) < end_; (i) += (block))

#define FOR_EACH_BLOCK(i, block, count) FOR_EACH_BLOCK_FROM (i, 0, block, count)

/* How many elements of @size there are from @out to a vector's boundary. */
static inline ptrdiff_t lead_of(const void *out, size_t size)
{
    return (ptrdiff_t)(-(uintptr_t)out % sizeof(Vector) / size);
}

/* For kernels that do little but store: most of their stores are aligned. */
#define FOR_EACH_VECTOR(i, out, size, count) \
    FOR_EACH_BLOCK_FROM (i, lead_of(out, size), LANES, count)

PART Vector load_codes_q7(const uint8_t *codes)
{
    return SHIFT_LEFT(load_bytes(codes), 7);
}

#include "analog/kernels-plain.h"
#include "analog/kernels-simd-convert.h"
#include "analog/kernels-simd-decimate.h"
#include "analog/kernels-simd-walk.h"
#include "analog/kernels-simd-wide.h"
#include "analog/kernels-simd-yuv.h"

static SIMD void widen(VidadcLevel *out, const uint8_t *in, int count,
                       int16_t weight_q8)
{
    Vector weight = splat(weight_q8);

    if (count < LANES) {
        vidadc_kernels_c.widen(out, in, count, weight_q8);
        return;
    }
    /* At the standard 700 mV, a code is a whole number of levels. */
    if (weight_q8 % 256 == 0) {
        weight = splat((int16_t)(weight_q8 / 256));
        FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
            store(out + i, multiply_low(load_bytes(in + i), weight));
        }
        return;
    }
    FOR_EACH_VECTOR (i, out, sizeof(*out), count) {
        store(out + i, multiply_q15(load_codes_q7(in + i), weight));
    }
}

static SIMD void mix(VidadcLevel *const out[VIDADC_CHANNELS],
                     const uint8_t *const in[VIDADC_CHANNELS], int count,
                     const int16_t weights_q8[VIDADC_CHANNELS][VIDADC_CHANNELS])
{
    VidadcLevel *const to[] = { out[0], out[1], out[2] };
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];
    Vector weights[VIDADC_CHANNELS][VIDADC_CHANNELS];

    if (count < LANES) {
        vidadc_kernels_c.mix(out, in, count, weights_q8);
        return;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        for (int plane = 0; plane < VIDADC_CHANNELS; plane++) {
            weights[channel][plane] = splat(weights_q8[channel][plane]);
        }
    }
    FOR_EACH_VECTOR (i, to[0], sizeof(VidadcLevel), count) {
        Vector r = load_codes_q7(red + i), g = load_codes_q7(green + i),
               b = load_codes_q7(blue + i);

        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            store(to[channel] + i,
                  add(add(multiply_q15(r, weights[channel][0]),
                          multiply_q15(g, weights[channel][1])),
                      multiply_q15(b, weights[channel][2])));
        }
    }
}

static SIMD void pack_xr24(uint8_t *out,
                           const uint8_t *const in[VIDADC_CHANNELS], int count)
{
    const uint8_t *red = in[0], *green = in[1], *blue = in[2];

    if (count < 2 * LANES) {
        vidadc_kernels_c.pack_xr24(out, in, count);
        return;
    }
    FOR_EACH_BLOCK_FROM (i, lead_of(out, 4), 2 * LANES, count) {
        Vector r = load_dealt(red + i), g = load_dealt(green + i),
               b = load_dealt(blue + i);
        Vector blue_green[] = { mesh_bytes_low(b, g), mesh_bytes_high(b, g) };
        Vector red_ff[] = { mesh_bytes_low(r, splat(-1)),
                            mesh_bytes_high(r, splat(-1)) };

        for (ptrdiff_t half = 0; half < 2; half++) {
            uint8_t *to = out + 4 * (i + half * LANES);

            store(to, mesh_low(blue_green[half], red_ff[half]));
            store(to + sizeof(Vector),
                  mesh_high(blue_green[half], red_ff[half]));
        }
    }
}

const VidadcKernels SET = {
    .name = SET_NAME,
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
