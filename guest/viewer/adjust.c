/* SPDX-License-Identifier: MIT */
#include "adjust.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "digitizer-controls.h"

#define BLOCK_PIXELS 32
/* Noise and jitter move a block's mean by less, in codes. */
#define STILL_CODES 3
/* How far each way from the normal phase a clean signal stays the same */
#define CLEAN_PHASE_SHARE 5

static size_t frame_bytes(const Frame *frame)
{
    return (size_t)frame->height * frame->stride_bytes;
}

static bool has_moved(const Frame *before, const Frame *after)
{
    long blocks = 0, moved = 0;

    for (int y = 0; y < before->height; y += row_step(before)) {
        const uint8_t *a = frame_row(before, y), *b = frame_row(after, y);

        for (int x = 0; x + BLOCK_PIXELS <= before->width; x += BLOCK_PIXELS) {
            int change = 0;

            for (int i = x; i < x + BLOCK_PIXELS; i++) {
                change +=
                    a[i * PIXEL_BYTES + GREEN] - b[i * PIXEL_BYTES + GREEN];
            }
            moved += abs(change) > STILL_CODES * BLOCK_PIXELS;
            blocks++;
        }
    }
    return moved > blocks / 50;
}

/*
 * A signal is clean if frames taken early, late and in the middle of the
 * pixel are the same. Then divider and phase are right, and there is no noise.
 */
static bool examine(Adjust *adjust, bool *clean)
{
    const Control *phase = &adjust->phase;
    int reach = (phase->maximum - phase->minimum + 1) / CLEAN_PHASE_SHARE;
    const int offsets[] = { -reach, reach };
    const Frame *frame;
    Frame first;

    capture_set(adjust->capture, phase, phase->normal);
    frame = capture_fresh(adjust->capture);
    if (!frame) {
        return false;
    }
    first = *frame;
    first.pixels = malloc(frame_bytes(frame));
    if (!first.pixels) {
        err(EXIT_FAILURE, "cannot keep a frame");
    }
    memcpy(first.pixels, frame->pixels, frame_bytes(frame));

    *clean = true;
    for (int i = 0; i < 2 && frame && *clean; i++) {
        capture_set(adjust->capture, phase, phase->normal + offsets[i]);
        frame = capture_fresh(adjust->capture);
        *clean =
            frame && !memcmp(first.pixels, frame->pixels, frame_bytes(frame));
    }
    capture_set(adjust->capture, phase, phase->normal);
    if (frame && !*clean) {
        frame = capture_fresh(adjust->capture);
        adjust->moving = frame && has_moved(&first, frame);
    }
    free(first.pixels);
    return frame != NULL;
}

bool adjust_all(Capture *capture, bool forced)
{
    Adjust adjust = { .capture = capture,
                      .forced = forced,
                      .known_mode = capture->timings.standards != 0,
                      .timings = capture->timings };
    bool clean;

    if (capture->tv ||
        !capture_find_control(capture, DIGITIZER_CID_PHASE, &adjust.phase)) {
        return true;
    }
    if (!examine(&adjust, &clean)) {
        return false;
    }
    if (clean && adjust.known_mode && !forced) {
        return adjust_levels(&adjust, false) && adjust_porches(&adjust);
    }
    return adjust_widen(&adjust) && adjust_divider(&adjust) &&
           adjust_phase(&adjust) && adjust_levels(&adjust, true) &&
           adjust_position(&adjust) && adjust_porches(&adjust);
}
