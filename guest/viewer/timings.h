/* SPDX-License-Identifier: MIT */
/* Changes to DV timings that leave the signal which they describe the same. */
#ifndef VIEWER_TIMINGS_H
#define VIEWER_TIMINGS_H

#include <linux/videodev2.h>
#include <stdbool.h>

#include "frame.h"

#define MAX_LINE_CLOCKS 4096

typedef struct v4l2_bt_timings Timings;

/* A mode as the source's table has it: vertical blanking is for one field. */
typedef struct ModeRow {
    const char *name;
    unsigned clock_hz, width, hfront, hsync, hback;
    unsigned height, vfront, vsync, vback, flags;
} ModeRow;

enum {
    MODE_HSYNC_HIGH = 1 << 0,
    MODE_VSYNC_HIGH = 1 << 1,
    MODE_INTERLACED = 1 << 2,
    MODE_EVEN_TOTAL = 1 << 3,
};

Timings timings_of_row(const ModeRow *row);

static inline int timings_line_clocks(const Timings *bt)
{
    return (int)V4L2_DV_BT_FRAME_WIDTH(bt);
}

static inline int timings_fields(const Timings *bt)
{
    return bt->interlaced ? 2 : 1;
}

/* The whole lines of one field */
static inline int timings_field_lines(const Timings *bt)
{
    return (int)(bt->vfrontporch + bt->vsync + bt->vbackporch) +
           (int)bt->height / timings_fields(bt);
}

static inline int timings_line_hz(const Timings *bt)
{
    return (int)(bt->pixelclock / (unsigned)timings_line_clocks(bt));
}

/*
 * A window counts clocks from the leading edge of Hsync, and the lines of a
 * field from that of Vsync.
 */
Area timings_window(const Timings *bt);
void timings_set_window(Timings *bt, Area window);

/* The window that @part of a frame with these timings takes up, and back. */
Area timings_window_of(const Timings *bt, Area part);
Area timings_part_of(const Timings *bt, Area window);

/* The same lines, divided into another number of clocks. */
Timings timings_divided(const Timings *bt, int clocks);
/* Whether only the pixels can tell the two apart. */
bool timings_have_same_sync(const Timings *a, const Timings *b);

#endif
