/* SPDX-License-Identifier: MIT */
/*
 * A standard mode's divider stands if the picture's edges lie on its grid.
 * Otherwise a survey with a fast clock finds the edges, and the grid is sought.
 */
#include <limits.h>
#include <sys/param.h>

#include "adjust-steps.h"
#include "grid.h"

/* Every grade of every part is rated for this. */
#define SURVEY_HZ 108000000
/* More would only cost time. Odd, as few modes' lines are. */
#define SURVEY_MAX_CLOCKS 3071
#define MIN_LINE_CLOCKS 96
/* More scatter may come from bent rows, and then a wrong grid may fit. */
#define BENT_SCATTER 0.05
/* Coarser pixels may be blocks of any number of finer ones. */
#define MAX_SURE_REPEAT 4

static bool scan_widened(Adjust *adjust)
{
    if (!adjust_widen(adjust) || !scan_take(&adjust->scan, adjust->capture,
                                            &adjust->phase, SCAN_ALL_ROWS)) {
        return false;
    }
    adjust->clock_proven = !adjust->scan.moving &&
                           grid_is_right(&adjust->scan, adjust->scan.clocks);
    return true;
}

/* The fewest and the most clocks in a line that the survey can find */
static Extent search_range(Adjust *adjust)
{
    struct v4l2_bt_timings_cap limits = capture_limits(adjust->capture);
    unsigned line_hz = timings_line_hz(&adjust->result.timings);
    int most = (int)MIN(limits.max_pixelclock / line_hz, MAX_LINE_CLOCKS);

    return (Extent){
        (int)MAX(limits.min_pixelclock / line_hz + 1, MIN_LINE_CLOCKS),
        adjust->scan.moving ? MIN(most, adjust->scan.clocks / 2) : most
    };
}

/* Of the standard modes that have this sync, takes the narrowest that fits. */
static bool find_twin(Adjust *adjust)
{
    const Timings named = adjust->result.timings;
    int most = search_range(adjust).end, best = INT_MAX;
    Timings mode = named;
    unsigned index = 0;

    do {
        int clocks = timings_line_clocks(&mode);
        int rank = 2 * clocks + (mode.polarities != named.polarities);

        if (rank < best && clocks <= most &&
            timings_have_same_sync(&mode, &named) &&
            grid_is_right(&adjust->scan, clocks)) {
            best = rank;
            adjust->result.timings = mode;
        }
    } while (capture_standard_mode(adjust->capture, index++, &mode));
    return best != INT_MAX;
}

/*
 * Doubled pixels are the same signal as single ones at half the clock, so the
 * coarsest grid stands. Only if that would make the screen narrower than high
 * is the picture taken to repeat its columns as often as its rows.
 */
static int undo_scaling(Adjust *adjust, const GridSearch *found)
{
    int coarsest = found->grid.clocks, rows = adjust->scan.row_repeat;
    int clocks = coarsest * rows / found->column_repeat;

    if (coarsest >= timings_field_lines(&adjust->result.timings) ||
        clocks <= coarsest || clocks > search_range(adjust).end ||
        (rows > MAX_SURE_REPEAT && found->column_repeat == 1) ||
        coarsest * rows % found->column_repeat) {
        return coarsest;
    }
    return clocks;
}

static GridSearch search(Adjust *adjust)
{
    Extent range = search_range(adjust);

    return grid_search(&adjust->scan, range.first, range.end);
}

static bool is_sure(const GridSearch *found)
{
    return found->unique && found->column_repeat <= MAX_SURE_REPEAT;
}

/* Until the PLL has recovered from the vertical blanking, rows are bent. */
static bool search_lower_rows(Adjust *adjust, GridSearch *found)
{
    static Scan all_rows;
    GridSearch lower;

    all_rows = adjust->scan;
    if (!scan_take(&adjust->scan, adjust->capture, &adjust->phase,
                   SCAN_LOWER_ROWS)) {
        return false;
    }
    lower = search(adjust);
    if (is_sure(&lower)) {
        *found = lower;
    } else {
        adjust->scan = all_rows;
    }
    return true;
}

static bool survey(Adjust *adjust, int clocks)
{
    return adjust_survey(adjust, clocks) &&
           scan_take(&adjust->scan, adjust->capture, &adjust->phase,
                     SCAN_ALL_ROWS);
}

static bool choose_divider(Adjust *adjust)
{
    Adjusted *result = &adjust->result;
    const Scan *scan = &adjust->scan;
    GridSearch found;

    if (!result->measured && find_twin(adjust)) {
        return true;
    }
    found = search(adjust);
    /* A survey cannot vouch for its own grid, but the next odd one can. */
    if (!found.grid.fits && scan->edges.count >= ENOUGH_EDGES &&
        grid_is_right(scan, scan->clocks)) {
        if (!survey(adjust, scan->clocks - 2)) {
            return false;
        }
        found = search(adjust);
    }
    if (result->measured && scan->edges.count >= ENOUGH_EDGES &&
        found.grid.scatter > BENT_SCATTER &&
        !search_lower_rows(adjust, &found)) {
        return false;
    }
    /* Blur, wobble or motion can hide the grid, and says nothing against it. */
    if (!result->measured && !is_sure(&found) &&
        (!found.grid.fits || scan->moving)) {
        return true;
    }
    result->doubt = is_sure(&found) ? DOUBT_NONE : DOUBT_CLOCK;
    if (is_sure(&found) || (result->measured && found.unique)) {
        result->timings =
            timings_divided(&result->timings, undo_scaling(adjust, &found));
        result->measured = true;
    }
    return true;
}

bool adjust_divider(Adjust *adjust)
{
    int line_hz = timings_line_hz(&adjust->result.timings);
    uint64_t top_hz = capture_limits(adjust->capture).max_pixelclock;
    int clocks = (int)MIN(top_hz, SURVEY_HZ) / line_hz;

    if (!adjust->result.measured) {
        if (!scan_widened(adjust)) {
            return false;
        }
        if (adjust->clock_proven || !adjust->scan.edges.count) {
            return true;
        }
    }
    return survey(adjust, MIN((clocks - 1) | 1, SURVEY_MAX_CLOCKS)) &&
           choose_divider(adjust) && scan_widened(adjust);
}
