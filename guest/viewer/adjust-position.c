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

/* Unless @whole_raster, only a margin to the left and the right is added. */
static bool widen(Adjust *adjust, bool whole_raster)
{
    struct v4l2_bt_timings bt = adjust->timings;
    int after_sync = line_clocks(&bt) - (int)bt.hsync;
    int fields = bt.interlaced ? 2 : 1;
    int back = MAX(line_clocks(&bt) * MIN_BACK_PORCH_PERMILLE / 1000, 1);
    int front = MIN_FRONT_PORCH_CLOCKS;

    if (!whole_raster) {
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

bool adjust_widen(Adjust *adjust)
{
    return widen(adjust, !adjust->known_mode);
}

static int light_of(const uint8_t *pixel)
{
    int brightest = MAX(pixel[GREEN], MAX(pixel[RED], pixel[BLUE]));

    return MAX(brightest - LIT_CODES, 0);
}

/* Sums, for each column and row, how far its pixels are above LIT_CODES. */
static void project(const Frame *frame, int step, int columns[], int rows[])
{
    for (int y = 0; y < frame->height; y += step) {
        const uint8_t *pixel = frame_row(frame, y);

        for (int x = 0; x < frame->width; x++, pixel += PIXEL_BYTES) {
            int light = light_of(pixel);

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

static int lit_threshold(int pixels)
{
    return LIT_CODES * (1 + pixels / LIT_SHARE);
}

/* Each of the @count sums in @light is over @pixels pixels. */
static Extent find_extent(const int light[], int count, int pixels, bool echoes)
{
    int threshold = lit_threshold(pixels);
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

/* The start nearest to @start at which @size out of @room holds what is lit */
static int nearest_start(int start, int size, int room, Extent lit)
{
    if (lit.first < lit.end) {
        start = MIN(MAX(start, lit.end - size), lit.first);
    }
    return MAX(MIN(start, room - size), 0);
}

/* Of two starts, @other only if a lit edge speaks for it; the left one first */
static int likelier_start(int start, int other, int size, Extent lit)
{
    return lit.first == other || (lit.first != start && lit.end == other + size)
               ? other
               : start;
}

static void nudge(Adjust *adjust, Extent columns, Extent rows)
{
    struct v4l2_bt_timings *bt = &adjust->timings;
    const struct v4l2_bt_timings *wide = &adjust->capture->timings;
    int left = (int)wide->hbackporch, top = (int)wide->vbackporch;
    int start = (int)bt->hbackporch - left;

    start = likelier_start(start + adjust->shift, start + adjust->other_shift,
                           (int)bt->width, columns);
    left += nearest_start(start, (int)bt->width, (int)wide->width, columns);
    set_columns(bt, left, (int)bt->width);
    adjust->shift = adjust->other_shift = 0;
    if (wide->height > bt->height) {
        top += nearest_start((int)bt->vbackporch - top, (int)bt->height,
                             (int)wide->height, rows);
        set_rows(bt, top, (int)bt->height);
    }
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
    Extent across, down;
    int step;

    if (!frame || frame->width > MAX_LINE_CLOCKS || frame->height > MAX_ROWS) {
        return false;
    }
    step = frame->height == (int)before.height ? row_step(frame) : 1;
    memset(columns, 0, sizeof(columns));
    memset(rows, 0, sizeof(rows));
    project(frame, step, columns, rows);

    across = find_extent(columns, frame->width, frame->height / step, true);
    down = find_extent(rows, frame->height, frame->width, false);
    (adjust->known_mode ? nudge : enclose)(adjust, across, down);
    return capture_set_timings(adjust->capture, &adjust->timings) ||
           capture_set_timings(adjust->capture, &before);
}

static bool is_lit(const uint8_t *first, int pixels, long step_bytes)
{
    int light = 0;

    for (int i = 0; i < pixels; i++) {
        light += light_of(first + i * step_bytes);
    }
    return light > lit_threshold(pixels);
}

/* A picture that is out of place leaves one edge black, and not the other. */
static bool is_lopsided(const Frame *frame)
{
    const uint8_t *top = frame->pixels;
    const uint8_t *right = top + (long)(frame->width - 1) * PIXEL_BYTES;

    return is_lit(top, frame->width, PIXEL_BYTES) !=
               is_lit(frame_row(frame, frame->height - 1), frame->width,
                      PIXEL_BYTES) ||
           is_lit(top, frame->height, frame->stride_bytes) !=
               is_lit(right, frame->height, frame->stride_bytes);
}

bool adjust_porches(Adjust *adjust)
{
    const struct v4l2_bt_timings *bt = &adjust->timings;
    const Frame *frame;

    /* Television keeps to its standards, and its blanking need not be black. */
    if (!adjust->known_mode || bt->interlaced ||
        (bt->standards & V4L2_DV_BT_STD_CEA861 &&
         !(bt->standards & V4L2_DV_BT_STD_DMT)) ||
        !capture_is_rgb(adjust->capture)) {
        return true;
    }
    frame = capture_fresh(adjust->capture);
    return frame && (!is_lopsided(frame) ||
                     (widen(adjust, true) && adjust_position(adjust)));
}
