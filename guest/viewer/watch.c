/* SPDX-License-Identifier: MIT */
#include "watch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/*
 * Adjusting holds the picture still for a second or two. So each repeat doubles
 * the wait before the next, and a picture that rests shortens it again.
 */
#define WAIT_FRAMES 8
#define LONGEST_WAIT_FRAMES 2048
#define CELL_SAMPLES 16
/* A cell's mean changes by less through noise and jitter. */
#define CHANGED_CODES 4

static void make_thumbnail(const Frame *frame,
                           int cells[WATCH_CELLS][WATCH_CELLS])
{
    const int side = WATCH_CELLS * CELL_SAMPLES;

    memset(cells, 0, sizeof(int[WATCH_CELLS][WATCH_CELLS]));
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const uint8_t *pixel = frame_pixel(frame, x * frame->width / side,
                                               y * frame->height / side);

            cells[y / CELL_SAMPLES][x / CELL_SAMPLES] +=
                MAX(pixel[GREEN], MAX(pixel[RED], pixel[BLUE]));
        }
    }
}

static bool has_changed(const Watch *watch, const Frame *frame)
{
    int cells[WATCH_CELLS][WATCH_CELLS];

    make_thumbnail(frame, cells);
    for (int y = 0; y < WATCH_CELLS; y++) {
        for (int x = 0; x < WATCH_CELLS; x++) {
            if (abs(cells[y][x] - watch->cells[y][x]) >
                CHANGED_CODES * CELL_SAMPLES * CELL_SAMPLES) {
                return true;
            }
        }
    }
    return false;
}

static bool has_grown(const Adjusted *adjusted, const Timings *bt,
                      const Frame *frame)
{
    /* Black is measured anew, since the user may have raised the brightness. */
    Black black = light_measure_black(frame);
    Darkness darkness = adjusted->darkness;
    Area lit, was = adjusted->lit;

    for (Channel i = 0; i < CHANNELS; i++) {
        darkness.codes[i] += (int)black.codes[i];
    }
    lit = light_find(frame, &darkness);
    if (!extent_size(lit.columns)) {
        return false;
    }
    lit = timings_window_of(bt, lit);
    return adjusted->blank || lit.columns.first < was.columns.first ||
           lit.columns.end > was.columns.end ||
           lit.rows.first < was.rows.first || lit.rows.end > was.rows.end;
}

void watch_start(Watch *watch, const Frame *frame, bool repeated)
{
    watch->first_wait = repeated
                            ? MIN(2 * watch->first_wait, LONGEST_WAIT_FRAMES)
                            : WAIT_FRAMES;
    watch->wait = watch->first_wait;
    make_thumbnail(frame, watch->cells);
}

bool watch_wants_adjusting(Watch *watch, const Adjusted *adjusted,
                           const Timings *bt, const Frame *frame)
{
    if (--watch->wait > 0) {
        return false;
    }
    if (((adjusted->doubt == DOUBT_CLOCK || adjusted->blank) &&
         has_changed(watch, frame)) ||
        (adjusted->measured && has_grown(adjusted, bt, frame))) {
        return true;
    }
    watch->wait = WAIT_FRAMES;
    watch->first_wait = MAX(watch->first_wait - WAIT_FRAMES, WAIT_FRAMES);
    return false;
}
