/* SPDX-License-Identifier: MIT */
/*
 * The walk kernel: a part of kernels-simd.h.
 *
 * With a stride near 1, samples come from steps that lie side by side, until
 * they have drifted so far that a step is left out or repeated. That is a slip.
 */

#define STEP_Q32 (INT64_C(1) << 32)

typedef struct Walker {
    VidadcLevel *out[VIDADC_CHANNELS];
    const VidadcLevel *in[VIDADC_CHANNELS];
    VidadcWalk path; /* from sample number next on */
    ptrdiff_t next;
    /*
     * Each lane's place within its step, in two halves. The lower is less
     * 32768, so that it can be compared as signed.
     */
    Vector place_high, place_low;
} Walker;

PART Walker walker_of(VidadcLevel *const out[VIDADC_CHANNELS],
                      const VidadcLevel *const in[VIDADC_CHANNELS],
                      const VidadcWalk *path)
{
    int16_t high[LANES], low[LANES];

    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t place =
            (uint32_t)path->position_q32 + lane * (uint32_t)path->stride_q32;

        high[lane] = (int16_t)(place >> 16);
        low[lane] = (int16_t)(place - 32768);
    }
    return (Walker){ .out = { out[0], out[1], out[2] },
                     .in = { in[0], in[1], in[2] },
                     .path = *path,
                     .place_high = load(high),
                     .place_low = load(low) };
}

PART void advance(Walker *walker)
{
    int64_t distance_q32 = LANES * walker->path.stride_q32;
    Vector high = add(walker->place_high, splat((int16_t)(distance_q32 >> 16)));
    Vector low = add(walker->place_low, splat((int16_t)distance_q32));

    /* A lower half that has become smaller has overflowed. */
    walker->place_high = sub(high, greater(walker->place_low, low));
    walker->place_low = low;
    walker->path.position_q32 += distance_q32;
    walker->next += LANES;
}

/* The share of the step before, on an edge that has not finished rising. */
PART Vector share_before_q15(const Walker *walker)
{
    Vector risen_q8 = multiply_high_unsigned(
        walker->place_high, splat((int16_t)walker->path.slope_q8));

    return SHIFT_LEFT(sub_floored(splat(255), risen_q8), 7);
}

/* The place from which that share is 0. */
static inline int64_t edge_end_q32(uint16_t slope_q8)
{
    return (int64_t)(((255 << 16) + slope_q8 - 1) / slope_q8) << 16;
}

PART Vector blend(Vector from, Vector to, Vector share_q15)
{
    return add(from, multiply_q15(sub(to, from), share_q15));
}

PART void put(Walker *walker, const Vector levels[VIDADC_CHANNELS])
{
    int16_t weight_q15 = walker->path.weight_q15;

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        VidadcLevel *to = walker->out[channel] + walker->next;

        store(to, weight_q15
                      ? blend(load_once(to), levels[channel], splat(weight_q15))
                      : levels[channel]);
    }
    advance(walker);
}

/* A range of places within a step. */
typedef struct Zone {
    int64_t first_q32, end_q32;
} Zone;

PART bool is_in(const Walker *walker, Zone zone)
{
    int64_t place_q32 = (uint32_t)walker->path.position_q32;

    return place_q32 >= zone.first_q32 && place_q32 < zone.end_q32;
}

/*
 * Goes on while vectors start in @zone, in which they have no slip. The way
 * into it is unsigned, so that one comparison finds both of its ends.
 */
PART void walk_in_zone(Walker *walker, Zone zone, int count, bool on_edge)
{
    ptrdiff_t lead = (walker->path.position_q32 >> 32) - walker->next;
    int64_t drift_q32 = LANES * (walker->path.stride_q32 - STEP_Q32);
    uint64_t into_q32 =
        (uint64_t)((uint32_t)walker->path.position_q32 - zone.first_q32);

    do {
        Vector levels[VIDADC_CHANNELS];

        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            const VidadcLevel *at = walker->in[channel] + (lead + walker->next);

            levels[channel] = on_edge ? blend(load_once(at), load(at - 1),
                                              share_before_q15(walker))
                                      : load(at);
        }
        put(walker, levels);
        into_q32 += (uint64_t)drift_q32;
    } while (into_q32 < (uint64_t)(zone.end_q32 - zone.first_q32) &&
             walker->next <= count - LANES);
}

/* @slipped is 1 in the lanes that are to come from @slip steps further on. */
PART Vector load_slipped(const VidadcLevel *from, int slip, Vector slipped)
{
    return add(load(from),
               multiply_low(sub(load(from + slip), load(from)), slipped));
}

/* One vector, in which one step is left out (@slip is 1) or repeated (-1). */
PART void walk_over_slip(Walker *walker, int slip)
{
    static const int16_t zeros_then_ones[2 * MAX_LANES] = { [MAX_LANES] = 1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1,
                                                            1 };
    int64_t place_q32 = (uint32_t)walker->path.position_q32;
    int64_t room_q32 = slip > 0 ? STEP_Q32 - 1 - place_q32 : -place_q32;
    int64_t in_line = 1 + room_q32 / (walker->path.stride_q32 - STEP_Q32);
    Vector slipped = load(zeros_then_ones + MAX_LANES - in_line);
    Vector levels[VIDADC_CHANNELS];

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        const VidadcLevel *at =
            walker->in[channel] + (walker->path.position_q32 >> 32);

        levels[channel] = blend(load_slipped(at, slip, slipped),
                                load_slipped(at - 1, slip, slipped),
                                share_before_q15(walker));
    }
    put(walker, levels);
}

static void walk_in_c(VidadcLevel *const out[VIDADC_CHANNELS],
                      const VidadcLevel *const in[VIDADC_CHANNELS],
                      ptrdiff_t first, ptrdiff_t count, VidadcWalk path)
{
    path.position_q32 += first * path.stride_q32;
    vidadc_kernels_c.walk((VidadcLevel *const[]){ out[0] + first,
                                                  out[1] + first,
                                                  out[2] + first },
                          in, (int)count, &path);
}

static SIMD void walk(VidadcLevel *const out[VIDADC_CHANNELS],
                      const VidadcLevel *const in[VIDADC_CHANNELS], int count,
                      const VidadcWalk *path)
{
    /*
     * How far the last lane's place is from the first's. A vector without a
     * slip starts in the flat zone if all its lanes are past the edge.
     */
    int64_t spread_q32 = (LANES - 1) * (path->stride_q32 - STEP_Q32);
    int64_t first_q32 = spread_q32 < 0 ? -spread_q32 : 0;
    int64_t end_q32 = spread_q32 > 0 ? STEP_Q32 - spread_q32 : STEP_Q32;
    int64_t flat_q32 = first_q32 + edge_end_q32(path->slope_q8);
    Zone edge = { first_q32, flat_q32 < end_q32 ? flat_q32 : end_q32 };
    Zone flat = { flat_q32, end_q32 };
    Walker walker = walker_of(out, in, path);

    while (walker.next <= count - LANES) {
        int64_t slip = ((uint32_t)walker.path.position_q32 + spread_q32) >> 32;

        if (is_in(&walker, flat)) {
            walk_in_zone(&walker, flat, count, false);
        } else if (!slip) {
            walk_in_zone(&walker, edge, count, true);
        } else if (slip == 1 || slip == -1) {
            walk_over_slip(&walker, (int)slip);
        } else {
            walk_in_c(out, in, walker.next, LANES, *path);
            advance(&walker);
        }
    }
    walk_in_c(out, in, walker.next, count - walker.next, *path);
}
