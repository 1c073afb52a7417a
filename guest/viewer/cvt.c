/* SPDX-License-Identifier: MIT */
#include "cvt.h"

#include <stdlib.h>
#include <sys/param.h>

#define OTHER_SHAPE_VSYNC 10
#define FRONT_PORCH_LINES 3
#define MIN_BACK_PORCH_LINES 7
#define CELL 8
/* The formula rounds its clock down to this, which lengthens the line. */
#define CLOCK_STEP_HZ 250000
#define CLOCK_TOLERANCE 0.002

#define VSYNC_AND_BACK_PORCH_S 550e-6
#define HSYNC_PERCENT 8
#define BLANKING_SHARE 0.3
#define BLANKING_SHARE_PER_S 3000
#define MIN_BLANKING_SHARE 0.2

#define REDUCED_VBLANK_S 460e-6
#define REDUCED_FRONT_PORCH 48
#define REDUCED_HSYNC 32
#define REDUCED_BACK_PORCH 80

/* The lines of Vsync and back porch */
static int top_of(bool reduced, double line_hz)
{
    int top = reduced ? (int)(REDUCED_VBLANK_S * line_hz) - FRONT_PORCH_LINES
                      : (int)(VSYNC_AND_BACK_PORCH_S * line_hz);

    return MAX(top + 1, OTHER_SHAPE_VSYNC + MIN_BACK_PORCH_LINES);
}

static bool find_columns(int clocks, int hsync, double line_hz, Extent *columns)
{
    double share = MAX(BLANKING_SHARE - BLANKING_SHARE_PER_S / line_hz,
                       MIN_BLANKING_SHARE);
    int nominal_hsync = clocks * HSYNC_PERCENT / 100 / CELL * CELL;

    for (int back = CELL; 2 * back < clocks; back += CELL) {
        int width = clocks - 2 * back;

        if ((int)(width * share / (1 - share) / 2 / CELL) * CELL == back) {
            *columns =
                (Extent){ nominal_hsync + back, nominal_hsync + back + width };
            return clocks % CELL == 0 && abs(hsync - nominal_hsync) <= 1;
        }
    }
    return false;
}

bool cvt_find_window(const Timings *bt, Area *window)
{
    int clocks = timings_line_clocks(bt);
    bool reduced = abs((int)bt->hsync - REDUCED_HSYNC) <= 1 &&
                   bt->polarities == V4L2_DV_HSYNC_POS_POL;
    double line_hz = timings_line_hz(bt);

    window->rows = (Extent){ top_of(reduced, line_hz * (1 - CLOCK_TOLERANCE)),
                             timings_field_lines(bt) - FRONT_PORCH_LINES };
    /* Where the rounded clock leaves two heights, the even one is likelier. */
    if (extent_size(window->rows) % 2) {
        window->rows.first =
            top_of(reduced, line_hz + (double)CLOCK_STEP_HZ / clocks);
    }
    window->columns = (Extent){ REDUCED_HSYNC + REDUCED_BACK_PORCH,
                                clocks - REDUCED_FRONT_PORCH };
    return !bt->interlaced && bt->vsync == OTHER_SHAPE_VSYNC &&
           (reduced ||
            find_columns(clocks, (int)bt->hsync, line_hz, &window->columns));
}
