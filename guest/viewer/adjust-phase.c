/* SPDX-License-Identifier: MIT */
/*
 * A sample taken on a pixel's edge, or before the cable's echo has passed,
 * holds some of its neighbour, which makes the steps between samples smaller.
 * So the best phase is away from the edges, where the steps are largest.
 */
#include <math.h>
#include <sys/param.h>

#include "adjust-steps.h"
#include "digitizer-controls.h"
#include "grid.h"

/* Phases this close to the sharpest are as good. */
#define PLATEAU_SHARE 0.004
/* A smaller dip in sharpness may be noise, or the picture's own change. */
#define STILL_DIP_SHARE 0.01
#define MOVING_DIP_SHARE 0.1
/* In pixels: a sample keeps clear of an edge by this, for jitter and drift. */
#define CLEARANCE 0.06
#define UNKNOWN_EDGE_WIDTH 0.4
/* One of the scan's phases always lies between two edges this wide. */
#define WIDEST_EDGE 0.75
/* With edges further than this from sync's, video may be early or late. */
#define DOUBTFUL_SKEW 0.375
/* A step with less than this share of all change has no edge in it. */
#define EDGE_SHARE 64

/* In pixels, from -0.5 to 0.5; false if the picture does not show it. */
static bool find_skew(const Adjust *adjust, double *skew)
{
    const Scan *scan = &adjust->scan;
    const double *sharpness = scan->sharpness;
    int dip = 0, peak = 0;

    if (adjust->clock_proven) {
        *skew = (int32_t)grid_try(scan, scan->clocks).offset / (double)TURN;
        return true;
    }
    for (int i = 0; i < SCAN_PHASES; i++) {
        dip = sharpness[i] < sharpness[dip] ? i : dip;
        peak = sharpness[i] > sharpness[peak] ? i : peak;
    }
    *skew = remainder((double)dip / SCAN_PHASES, 1);
    return sharpness[peak] - sharpness[dip] >
           sharpness[peak] *
               (scan->moving ? MOVING_DIP_SHARE : STILL_DIP_SHARE);
}

static double sharpness_at(const Scan *scan, int index)
{
    return scan->sharpness[(index + SCAN_PHASES) % SCAN_PHASES];
}

/* In pixels */
static double edge_width(const Adjust *adjust)
{
    const Edges *edges = &adjust->scan.edges;
    int64_t sum = 0;

    if (!adjust->clock_proven) {
        return UNKNOWN_EDGE_WIDTH;
    }
    for (int i = 0; i < edges->count; i++) {
        sum += edges->list[i].width;
    }
    return fmin((double)sum / edges->count * adjust->scan.clocks / (double)TURN,
                WIDEST_EDGE);
}

/* In pixels after sync's edge; it may lie in the pixel before or after. */
static double sharpest_place(const Adjust *adjust, double skew)
{
    const Scan *scan = &adjust->scan;
    double margin = edge_width(adjust) / 2 + CLEARANCE;
    int first = (int)ceil((skew + margin) * SCAN_PHASES);
    int last = (int)floor((skew + 1 - margin) * SCAN_PHASES);
    double level = 0;

    if (scan->moving) {
        return skew + 0.5;
    }
    /* A measured picture may have no porch into which it could shift. */
    if (adjust->result.measured) {
        first = MIN(MAX(first, 0), last);
        last = MAX(MIN(last, SCAN_PHASES - 1), first);
    }
    for (int i = first; i <= last; i++) {
        level = fmax(level, sharpness_at(scan, i) * (1 - PLATEAU_SHARE));
    }
    while (sharpness_at(scan, first) < level) {
        first++;
    }
    while (sharpness_at(scan, last) < level) {
        last--;
    }
    return (first + last) / 2.0 / SCAN_PHASES;
}

static bool is_oversampled(Capture *capture)
{
    Control samples;

    return capture_find_control(capture, DIGITIZER_CID_SAMPLES_PER_PIXEL,
                                &samples) &&
           capture_get(capture, &samples) > 1;
}

/*
 * Where the driver oversamples, the phases span only a part of the pixel. If
 * the edges fall in that part, this takes the end that is further from them.
 */
static int oversampled_phase(const Scan *scan)
{
    int64_t all = scan->change[SCAN_PHASES - 1], early = 0, late = 0;

    for (int i = 0; i < SCAN_PHASES - 1; i++) {
        *(i < SCAN_PHASES / 2 ? &early : &late) += scan->change[i];
        all += scan->change[i];
    }
    if (all <= 0 || early + late <= all / EDGE_SHARE) {
        return scan->moving ? SCAN_PHASES - 1 : SCAN_PHASES / 2;
    }
    return early > late ? SCAN_PHASES - 1 : 0;
}

void adjust_phase(Adjust *adjust)
{
    const Control *phase = &adjust->phase;
    int count = phase->maximum - phase->minimum + 1, value = phase->normal;
    double skew;

    if (is_oversampled(adjust->capture)) {
        value = scan_phase_value(phase, oversampled_phase(&adjust->scan));
    } else if (find_skew(adjust, &skew)) {
        int place = (int)lround(count * sharpest_place(adjust, skew));

        value = phase->minimum + (place + count) % count;
        adjust->shift = (place >= count) - (place < 0);
        adjust->other_shift = adjust->shift;
        if (fabs(skew) >= DOUBTFUL_SKEW) {
            adjust->other_shift += skew > 0 ? -1 : 1;
        }
    }
    capture_set(adjust->capture, phase, value);
}
