/* SPDX-License-Identifier: MIT */
/*
 * A sample taken on a pixel's edge, or before the cable's echo has passed,
 * holds some of its neighbour, which makes the steps between samples smaller.
 * So the best phase is the middle of those at which the steps are largest.
 */
#include "adjust.h"

#include <math.h>
#include <stdlib.h>

#define MAX_PHASES 256
/* Of the way from the sharpest phase to the most blurred */
#define PLATEAU_SHARE 0.01
/* The dip must be so many times deeper than the curve is rough. */
#define SIGNIFICANT_DIP 12
/* Steps over so many pixels hardly depend on the phase. */
#define COARSE_PIXELS 4
/* Within this share of a pixel of halfway, video may be early or late. */
#define DOUBTFUL_SHARE 8

static double step_energy(const Frame *frame, int distance)
{
    long energy = 0;

    for (int y = 0; y < frame->height; y += row_step(frame)) {
        const uint8_t *pixel = frame_row(frame, y);

        for (int x = distance; x < frame->width; x++, pixel += PIXEL_BYTES) {
            const uint8_t *next = pixel + (long)distance * PIXEL_BYTES;
            int blue = next[BLUE] - pixel[BLUE], red = next[RED] - pixel[RED];
            int green = next[GREEN] - pixel[GREEN];

            energy += blue * blue + green * green + red * red;
        }
    }
    return (double)energy;
}

static double sharpness_of(const Frame *frame, bool moving)
{
    double fine = step_energy(frame, 1);

    return moving ? fine / (1 + step_energy(frame, COARSE_PIXELS)) : fine;
}

static int compare_doubles(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;

    return (x > y) - (x < y);
}

/* The median distance of a point from the line through its neighbours */
static double roughness(const double curve[], int count)
{
    double bends[MAX_PHASES];

    for (int i = 0; i < count; i++) {
        bends[i] = fabs(curve[(i + 1) % count] -
                        (curve[i] + curve[(i + 2) % count]) / 2);
    }
    qsort(bends, count, sizeof(bends[0]), compare_doubles);
    return bends[count / 2];
}

/* In steps after @edge: the middle of the phases that reach @level */
static int plateau_middle(const double curve[], int count, int edge,
                          double level)
{
    int first = 0, last = count - 1;

    while (first < last && curve[(edge + first) % count] < level) {
        first++;
    }
    while (last > first && curve[(edge + last) % count] < level) {
        last--;
    }
    return (first + last) / 2;
}

bool adjust_phase(Adjust *adjust)
{
    const Control *phase = &adjust->phase;
    int count = phase->maximum - phase->minimum + 1;
    int edge = 0, peak = 0, chosen;
    double curve[MAX_PHASES], dip;

    if (count < 1 || count > MAX_PHASES) {
        return true;
    }
    for (int i = 0; i < count; i++) {
        const Frame *frame;

        capture_set(adjust->capture, phase, phase->minimum + i);
        frame = capture_fresh(adjust->capture);
        if (!frame) {
            return false;
        }
        curve[i] = sharpness_of(frame, adjust->moving);
        edge = curve[i] < curve[edge] ? i : edge;
        peak = curve[i] > curve[peak] ? i : peak;
    }

    dip = curve[peak] - curve[edge];
    if (dip <= SIGNIFICANT_DIP * roughness(curve, count)) {
        capture_set(adjust->capture, phase, phase->normal);
        return true;
    }
    /* Video is less than half a pixel off its sync, early or late. */
    chosen = edge < count / 2 ? edge : edge - count;
    chosen += adjust->moving
                  ? count / 2
                  : plateau_middle(curve, count, edge,
                                   curve[peak] - PLATEAU_SHARE * dip);
    adjust->shift = (chosen >= count) - (chosen < 0);
    adjust->other_shift = adjust->shift;
    if (abs(edge - count / 2) <= count / DOUBTFUL_SHARE) {
        adjust->other_shift += edge < count / 2 ? -1 : 1;
    }
    capture_set(adjust->capture, phase,
                phase->minimum + (chosen + count) % count);
    return true;
}
