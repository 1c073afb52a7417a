/* SPDX-License-Identifier: MIT */
/*
 * Finds the picture as what is not black. A standard mode's window only moves
 * as far as it must to hold all of that; otherwise that is the window.
 */
#include <sys/param.h>

#include "adjust-steps.h"
#include "cvt.h"

/* How far a standard mode's window is widened each way */
#define MARGIN_CLOCKS 8
#define MARGIN_LINES 1
/* The driver clamps in the back porch, so it must not reach the picture. */
#define SURVEY_PORCH_PERMILLE 4
#define SURROUND_PORCH_PERMILLE 10
#define SHORTEST_HSYNC_CLOCKS 2
/* A back porch is too short for the survey if Hsync is so many times longer. */
#define SHORT_PORCH_SHARE 16

/* Ghosts are so many times weaker; a standard's size allows for worse ones. */
#define GHOST_WEAKER 12
#define STANDARD_GHOST_WEAKER 4
#define ECHO_NS 40
/* Where black is not lifted, half the noise is cut off and it seems weaker. */
#define UNLIFTED_NOISE_FACTOR 3
/* Skew and ghosts can make a picture seem so many columns wider. */
#define SPILL_COLUMNS 2

/* A picture fills this much of line and field, in percent, or it is a part. */
#define LEAST_FILLED_PERCENT 50
#define LEAST_UNFILLED_PERCENT 66

/* All between the sync pulses, but for @back_porch clocks after Hsync */
static Area raster(const Timings *bt, int back_porch)
{
    return (
        Area){ { (int)bt->hsync + MAX(back_porch, 1), timings_line_clocks(bt) },
               { (int)bt->vsync, timings_field_lines(bt) } };
}

static bool show(Adjust *adjust, Timings bt, Area window)
{
    timings_set_window(&bt, window);
    return capture_set_timings(adjust->capture, &bt);
}

static Extent widened(Extent extent, int margin, Extent limits)
{
    return (Extent){ MAX(extent.first - margin, limits.first),
                     MIN(extent.end + margin, limits.end) };
}

/*
 * Component video keeps to its standards, its blanking need not be black, and
 * the driver knows its tri-level sync by height and front porch.
 */
static bool is_component_tv(const Adjust *adjust)
{
    return !adjust->result.measured && !capture_is_rgb(adjust->capture);
}

bool adjust_widen(Adjust *adjust)
{
    const Timings *bt = &adjust->result.timings;
    Area window = timings_window(bt), limits;

    if (adjust->result.measured) {
        return show(adjust, *bt, raster(bt, 0));
    }
    limits = raster(bt, (int)bt->hbackporch / 2);
    window.columns = widened(window.columns, MARGIN_CLOCKS, limits.columns);
    if (!is_component_tv(adjust)) {
        window.rows = widened(window.rows, MARGIN_LINES, limits.rows);
    }
    return show(adjust, *bt, window);
}

bool adjust_survey(Adjust *adjust, int clocks)
{
    Timings bt = timings_divided(&adjust->result.timings, clocks);
    Area window = timings_window(&bt);

    if (!is_component_tv(adjust)) {
        window.columns.first =
            (int)bt.hsync + clocks * SURVEY_PORCH_PERMILLE / 1000;
        window.columns.end = clocks;
    }
    return show(adjust, bt, window);
}

bool adjust_surround(Adjust *adjust)
{
    const Adjusted *result = &adjust->result;
    const Timings *bt = &result->timings;
    int porch = timings_line_clocks(bt) * SURROUND_PORCH_PERMILLE / 1000;

    return show(adjust, *bt, raster(bt, MIN(porch, (int)bt->hbackporch / 2)));
}

static Black measure_black(const Adjust *adjust, const Frame *frame)
{
    Black black = light_measure_black(frame);

    black.noise *= adjust->levels.adjustable ? 1 : UNLIFTED_NOISE_FACTOR;
    return black;
}

/* Sets what is lit, and returns whether its sides look like a picture's. */
static bool look(Adjust *adjust, const Frame *frame)
{
    Adjusted *result = &adjust->result;
    const Timings *bt = &adjust->capture->timings;
    Black black = measure_black(adjust, frame);
    int weaker = result->measured ? GHOST_WEAKER : STANDARD_GHOST_WEAKER;
    int pixels = 1 + (int)(bt->pixelclock * ECHO_NS / 1000000000);
    Darkness darkness = light_darkness(&black, weaker, pixels);
    Area lit = light_find(frame, &darkness);

    result->blank = !extent_size(lit.columns);
    result->lit = timings_window_of(bt, lit);
    /* At the final levels black is near 0, and the gain is higher. */
    black = (Black){ { 1, 1, 1 }, 2 * black.noise };
    result->darkness = light_darkness(&black, STANDARD_GHOST_WEAKER, pixels);
    return light_fills(frame, &darkness, lit);
}

static bool sticks_out(Extent inner, Extent outer, int slack)
{
    return inner.first < outer.first - slack || inner.end > outer.end + slack;
}

/* Moves @extent to @start, or as near to there as holds @lit within @limits. */
static Extent moved(Extent extent, int start, Extent lit, Extent limits)
{
    int size = extent_size(extent);

    if (extent_size(lit)) {
        start = MAX(start, MIN(lit.end - size, lit.first));
        start = MIN(start, MAX(lit.end - size, lit.first));
    }
    start = MAX(MIN(start, limits.end - size), limits.first);
    return (Extent){ start, start + size };
}

static void nudge(Adjust *adjust)
{
    Adjusted *result = &adjust->result;
    Area window = timings_window(&result->timings), lit = result->lit;
    Area limits = timings_window(&adjust->capture->timings);
    int start = window.columns.first + adjust->shift;
    int other = window.columns.first + adjust->other_shift;

    /* The other start needs a lit edge to speak for it; the left one first. */
    if (!result->blank &&
        (lit.columns.first == other ||
         (lit.columns.first != start &&
          lit.columns.end == other + extent_size(window.columns)))) {
        start = other;
    }
    window.columns = moved(window.columns, start, lit.columns, limits.columns);
    window.rows = moved(window.rows, window.rows.first, lit.rows, limits.rows);
    timings_set_window(&result->timings, window);
}

static bool is_too_large_for_mode(const Adjust *adjust)
{
    Area window = timings_window(&adjust->result.timings);
    Area lit = adjust->result.lit;

    return extent_size(lit.columns) >
               extent_size(window.columns) + SPILL_COLUMNS ||
           extent_size(lit.rows) > extent_size(window.rows);
}

/* CVT says how large a picture with black borders is, to within a line. */
static bool take_cvt_window(Adjusted *result, bool filled)
{
    Area lit = result->lit, window;

    if (result->doubt || !cvt_find_window(&result->timings, &window) ||
        sticks_out(lit.columns, window.columns, 0) ||
        sticks_out(lit.rows, window.rows, 0) ||
        (filled && !sticks_out(window.columns, lit.columns, 0) &&
         !sticks_out(window.rows, lit.rows, 1))) {
        return false;
    }
    timings_set_window(&result->timings, window);
    return true;
}

/* A part of a picture, such as a boot message, says nothing of its size. */
static void enclose(Adjust *adjust, bool filled)
{
    Adjusted *result = &adjust->result;
    Timings *bt = &result->timings;
    Area window = result->lit;
    Extent seen = timings_window(&adjust->capture->timings).columns;
    int percent = filled ? LEAST_FILLED_PERCENT : LEAST_UNFILLED_PERCENT;

    if (100 * extent_size(window.columns) < percent * timings_line_clocks(bt) ||
        100 * extent_size(window.rows) < percent * timings_field_lines(bt)) {
        int porch = timings_line_clocks(bt) * SURROUND_PORCH_PERMILLE / 1000;

        window = raster(bt, porch);
        if (!result->blank) {
            window.columns.first =
                MIN(window.columns.first, result->lit.columns.first);
        }
        filled = false;
    }
    /* A picture that is lit from the first column on may begin before it. */
    if (!result->doubt && (!filled || window.columns.first == seen.first)) {
        result->doubt = DOUBT_EDGES;
    }
    timings_set_window(bt, window);
}

static Area find_red_and_blue(const Adjust *adjust, const Frame *frame)
{
    Black black = measure_black(adjust, frame);
    Darkness darkness = light_darkness(&black, GHOST_WEAKER, 1);

    darkness.codes[GREEN] = UINT8_MAX;
    return timings_window_of(&adjust->capture->timings,
                             light_find(frame, &darkness));
}

/* A slow edge of sync on green darkens the line's last columns too. */
static bool leaves_porch(Area lit, Area seen)
{
    return lit.columns.end < seen.columns.end - SPILL_COLUMNS ||
           lit.rows.first > seen.rows.first;
}

/*
 * Timings with a shorter Hsync show what lies under the real one, and make the
 * driver clamp near its leading edge. They are kept if the picture leaves no
 * back porch to clamp in. Sync on green then lifts all the blanking in that
 * channel, which must not be taken for a picture without porches.
 */
bool adjust_look_under_hsync(Adjust *adjust, Frame *frame)
{
    Adjusted *result = &adjust->result;
    Timings *bt = &result->timings, shorter = *bt;
    int hsync = (int)bt->hsync;
    Area seen, lit;

    if (hsync <= SHORTEST_HSYNC_CLOCKS) {
        return true;
    }
    shorter.hsync = SHORTEST_HSYNC_CLOCKS;
    shorter.hbackporch += hsync - SHORTEST_HSYNC_CLOCKS;
    seen = raster(&shorter, 0);
    if (!show(adjust, shorter, seen) || !adjust_keep_frame(adjust, frame)) {
        return false;
    }
    look(adjust, frame);
    lit = result->lit;
    if (!result->blank &&
        lit.columns.first <= hsync + hsync / SHORT_PORCH_SHARE + 1 &&
        (leaves_porch(lit, seen) ||
         (capture_is_rgb(adjust->capture) &&
          !leaves_porch(find_red_and_blue(adjust, frame), seen)))) {
        bt->hsync = MAX(MIN(lit.columns.first, hsync) / 4, 1);
        bt->hbackporch += hsync - bt->hsync;
    }
    return true;
}

bool adjust_window(Adjust *adjust, Frame *frame)
{
    Adjusted *result = &adjust->result;
    const Timings *bt = &result->timings;
    Area window = timings_window(bt);
    bool filled = look(adjust, frame);

    /* The source has a standard's sync, but porches or a size of its own. */
    if (!result->measured && !result->blank && !is_component_tv(adjust) &&
        (sticks_out(result->lit.columns, window.columns, SPILL_COLUMNS) ||
         sticks_out(result->lit.rows, window.rows, 0))) {
        if (!show(adjust, *bt, raster(bt, 0)) ||
            !adjust_keep_frame(adjust, frame)) {
            return false;
        }
        look(adjust, frame);
        if (adjust->clock_proven && is_too_large_for_mode(adjust)) {
            result->timings = timings_divided(bt, timings_line_clocks(bt));
            result->measured = true;
            filled = look(adjust, frame);
        }
    }
    if (!result->measured) {
        nudge(adjust);
        return true;
    }
    if (!take_cvt_window(result, filled)) {
        enclose(adjust, filled);
    }
    return true;
}
