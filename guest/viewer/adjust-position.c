/* SPDX-License-Identifier: MIT */
/*
 * Finds the picture as what is not black. A known mode's window only moves as
 * far as it must to hold all of that; otherwise that is the window.
 */
#include "adjust.h"

#include <string.h>
#include <sys/param.h>

/* How far a known mode's window is widened each way */
#define MARGIN_CLOCKS 8
/* The digitizer's pipeline takes these from the end of the line. */
#define MIN_FRONT_PORCH_CLOCKS 4
/* Shorter than any mode's, yet room enough for the clamp */
#define MIN_BACK_PORCH_PERMILLE 15
#define MIN_BACK_PORCH_LINES 2

/* A row or column is lit if enough of it is this far above black, in codes. */
#define LIT_CODES 16
#define LIT_SHARE 256
/* An echo follows its pixel within so many, and is this many times weaker. */
#define ECHO_PIXELS 8
#define ECHO_WEAKER 4
#define MAX_ROWS 4096

typedef struct Extent {
    int first, end;
} Extent;

/* Gives the picture @height rows, from @back_porch lines after Vsync. */
static void set_rows(struct v4l2_bt_timings *bt, int back_porch, int height)
{
    int fields = bt->interlaced ? 2 : 1;
    int lines = (int)(bt->vfrontporch + bt->vbackporch + bt->height / fields);

    bt->height = height;
    bt->vbackporch = back_porch;
    bt->vfrontporch = lines - back_porch - height / fields;
    if (bt->interlaced) {
        bt->il_vbackporch = bt->vbackporch + 1;
        bt->il_vfrontporch = bt->vfrontporch;
    }
}

static void set_columns(struct v4l2_bt_timings *bt, int back_porch, int width)
{
    bt->hfrontporch = line_clocks(bt) - bt->hsync - back_porch - width;
    bt->hbackporch = back_porch;
    bt->width = width;
}

bool adjust_widen(Adjust *adjust)
{
    struct v4l2_bt_timings bt = adjust->timings;
    int after_sync = line_clocks(&bt) - (int)bt.hsync;
    int fields = bt.interlaced ? 2 : 1;
    int back = MAX(line_clocks(&bt) * MIN_BACK_PORCH_PERMILLE / 1000, 1);
    int front = MIN_FRONT_PORCH_CLOCKS;

    if (adjust->known_mode) {
        back = MAX(back, (int)bt.hbackporch - MARGIN_CLOCKS);
        front = MAX(front, (int)bt.hfrontporch - MARGIN_CLOCKS);
    } else {
        int porches = (int)(bt.vfrontporch + bt.vbackporch);

        set_rows(&bt, MIN_BACK_PORCH_LINES,
                 (int)bt.height + (porches - MIN_BACK_PORCH_LINES) * fields);
    }
    set_columns(&bt, back, after_sync - back - front);
    return capture_set_timings(adjust->capture, &bt);
}

/* Sums, for each column and row, how far its pixels are above LIT_CODES. */
static void project(const Frame *frame, int step, int columns[], int rows[])
{
    for (int y = 0; y < frame->height; y += step) {
        const uint8_t *pixel = frame_row(frame, y);

        for (int x = 0; x < frame->width; x++, pixel += PIXEL_BYTES) {
            int brightest = MAX(pixel[GREEN], MAX(pixel[RED], pixel[BLUE]));
            int light = MAX(brightest - LIT_CODES, 0);

            columns[x] += light;
            rows[y] += light;
        }
    }
}

static bool is_echo(const int light[], int at)
{
    for (int i = MAX(at - ECHO_PIXELS, 0); i < at; i++) {
        if (light[i] > ECHO_WEAKER * light[at]) {
            return true;
        }
    }
    return false;
}

/* Each of the @count sums in @light is over @pixels pixels. */
static Extent find_extent(const int light[], int count, int pixels, bool echoes)
{
    int threshold = LIT_CODES * (1 + pixels / LIT_SHARE);
    Extent lit = { 0, count };

    while (lit.first < count && light[lit.first] <= threshold) {
        lit.first++;
    }
    while (lit.end > lit.first && (light[lit.end - 1] <= threshold ||
                                   (echoes && is_echo(light, lit.end - 1)))) {
        lit.end--;
    }
    return lit;
}

static void nudge(Adjust *adjust, Extent lit)
{
    struct v4l2_bt_timings *bt = &adjust->timings;
    const struct v4l2_bt_timings *wide = &adjust->capture->timings;
    int width = (int)bt->width, origin = (int)wide->hbackporch;
    int left = (int)bt->hbackporch - origin + adjust->late;

    if (lit.first < lit.end) {
        left = MIN(MAX(left, lit.end - width), lit.first);
    }
    left = MAX(MIN(left, (int)wide->width - width), 0);
    set_columns(bt, origin + left, width);
}

static void enclose(Adjust *adjust, Extent columns, Extent rows)
{
    struct v4l2_bt_timings *bt = &adjust->timings;
    const struct v4l2_bt_timings *wide = &adjust->capture->timings;
    int fields = bt->interlaced ? 2 : 1;
    int top = rows.first / fields, bottom = howmany(rows.end, fields);

    /* Anything smaller is a dark picture, which tells nothing. */
    if (columns.end - columns.first > (int)wide->width / 3) {
        set_columns(bt, (int)wide->hbackporch + columns.first,
                    columns.end - columns.first);
    }
    if (rows.end - rows.first > (int)wide->height / 2) {
        set_rows(bt, (int)wide->vbackporch + top, (bottom - top) * fields);
    }
}

bool adjust_position(Adjust *adjust)
{
    static int columns[MAX_LINE_CLOCKS], rows[MAX_ROWS];
    const struct v4l2_bt_timings before = adjust->timings;
    const Frame *frame = capture_fresh(adjust->capture);
    Extent across;
    int step;

    if (!frame || frame->width > MAX_LINE_CLOCKS || frame->height > MAX_ROWS) {
        return false;
    }
    step = adjust->known_mode ? row_step(frame) : 1;
    memset(columns, 0, sizeof(columns));
    memset(rows, 0, sizeof(rows));
    project(frame, step, columns, rows);

    across = find_extent(columns, frame->width, frame->height / step, true);
    if (adjust->known_mode) {
        nudge(adjust, across);
    } else {
        enclose(adjust, across,
                find_extent(rows, frame->height, frame->width, false));
    }
    return capture_set_timings(adjust->capture, &adjust->timings) ||
           capture_set_timings(adjust->capture, &before);
}
