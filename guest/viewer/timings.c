/* SPDX-License-Identifier: MIT */
#include "timings.h"

#include <stdlib.h>
#include <sys/param.h>

/* Line rates and Hsync widths are alike within these, as shares of a line. */
#define RATE_SLACK_PERMILLE 7
#define HSYNC_SLACK_PERMILLE 4

Timings timings_of_row(const ModeRow *row)
{
    Timings bt = {
        .width = row->width,
        .height = row->height,
        .interlaced = !!(row->flags & MODE_INTERLACED),
        .polarities =
            (row->flags & MODE_HSYNC_HIGH ? V4L2_DV_HSYNC_POS_POL : 0) |
            (row->flags & MODE_VSYNC_HIGH ? V4L2_DV_VSYNC_POS_POL : 0),
        .pixelclock = row->clock_hz,
        .hfrontporch = row->hfront,
        .hsync = row->hsync,
        .hbackporch = row->hback,
        .vfrontporch = row->vfront,
        .vsync = row->vsync,
        .vbackporch = row->vback,
    };

    if (bt.interlaced) {
        bt.flags = row->flags & MODE_EVEN_TOTAL ? 0 : V4L2_DV_FL_HALF_LINE;
        bt.il_vfrontporch = row->vfront;
        bt.il_vsync = row->vsync;
        bt.il_vbackporch = row->vback + !!bt.flags;
    }
    return bt;
}

Area timings_window(const Timings *bt)
{
    int left = (int)(bt->hsync + bt->hbackporch);
    int top = (int)(bt->vsync + bt->vbackporch);

    return (Area){ { left, left + (int)bt->width },
                   { top, top + (int)bt->height / timings_fields(bt) } };
}

void timings_set_window(Timings *bt, Area window)
{
    bt->hfrontporch = timings_line_clocks(bt) - window.columns.end;
    bt->hbackporch = window.columns.first - bt->hsync;
    bt->width = extent_size(window.columns);

    bt->vfrontporch = timings_field_lines(bt) - window.rows.end;
    bt->vbackporch = window.rows.first - bt->vsync;
    bt->height = extent_size(window.rows) * timings_fields(bt);
    if (bt->interlaced) {
        bt->il_vbackporch = bt->vbackporch + 1;
        bt->il_vfrontporch = bt->vfrontporch;
    }
}

Area timings_window_of(const Timings *bt, Area part)
{
    Area whole = timings_window(bt);
    int left = whole.columns.first, top = whole.rows.first;
    int fields = timings_fields(bt);

    return (Area){ { left + part.columns.first, left + part.columns.end },
                   { top + part.rows.first / fields,
                     top + howmany(part.rows.end, fields) } };
}

Area timings_part_of(const Timings *bt, Area window)
{
    Area whole = timings_window(bt);
    int left = whole.columns.first, top = whole.rows.first;
    int fields = timings_fields(bt);

    return (Area){ { window.columns.first - left, window.columns.end - left },
                   { (window.rows.first - top) * fields,
                     (window.rows.end - top) * fields } };
}

static uint32_t rescale(uint32_t value, int to, int from)
{
    return (value * to + from / 2) / from;
}

Timings timings_divided(const Timings *bt, int clocks)
{
    int old = timings_line_clocks(bt);
    Timings divided = *bt;

    divided.pixelclock = bt->pixelclock * clocks / old;
    divided.hsync = rescale(bt->hsync, clocks, old);
    divided.hbackporch = rescale(bt->hbackporch, clocks, old);
    divided.hfrontporch = rescale(bt->hfrontporch, clocks, old);
    divided.width =
        clocks - divided.hsync - divided.hbackporch - divided.hfrontporch;
    divided.standards = 0;
    divided.flags &= V4L2_DV_FL_HALF_LINE;
    return divided;
}

static int hsync_permille(const Timings *bt)
{
    return (int)bt->hsync * 1000 / timings_line_clocks(bt);
}

bool timings_have_same_sync(const Timings *a, const Timings *b)
{
    return a->interlaced == b->interlaced && a->vsync == b->vsync &&
           timings_field_lines(a) == timings_field_lines(b) &&
           abs(timings_line_hz(a) - timings_line_hz(b)) <=
               timings_line_hz(a) * RATE_SLACK_PERMILLE / 1000 &&
           abs(hsync_permille(a) - hsync_permille(b)) <= HSYNC_SLACK_PERMILLE;
}
