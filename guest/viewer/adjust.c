/* SPDX-License-Identifier: MIT */
#include <stdlib.h>
#include <string.h>

#include "adjust-steps.h"
#include "digitizer-controls.h"

/* How far each way from the normal phase a clean signal stays the same */
#define CLEAN_PHASE_SHARE 5
#define SETTLING_FRAME_PAIRS 6

const char *adjust_doubt_text(Doubt doubt)
{
    static const char *const texts[] = {
        [DOUBT_NONE] = "",
        [DOUBT_EDGES] = " (unsure of its edges)",
        [DOUBT_CLOCK] = " (unsure of the pixel clock)",
    };

    return texts[doubt];
}

bool adjust_keep_frame(Adjust *adjust, Frame *kept)
{
    const Frame *frame = capture_fresh(adjust->capture);

    if (frame) {
        free(kept->pixels);
        *kept = frame_copy(frame, 1);
    }
    return frame != NULL;
}

static bool are_equal(const Frame *a, const Frame *b)
{
    for (int y = 0; y < a->height; y++) {
        if (memcmp(frame_row(a, y), frame_row(b, y),
                   (size_t)a->width * PIXEL_BYTES) != 0) {
            return false;
        }
    }
    return true;
}

/*
 * If frames taken early and late in the pixel are the same, the signal is
 * clean: divider and phase are right, and there is no noise.
 */
static bool examine(Adjust *adjust, Frame *early)
{
    const Control *phase = &adjust->phase;
    int reach = (phase->maximum - phase->minimum + 1) / CLEAN_PHASE_SHARE;
    const Frame *late;

    capture_set(adjust->capture, phase, phase->normal - reach);
    if (!adjust_keep_frame(adjust, early)) {
        return false;
    }
    capture_set(adjust->capture, phase, phase->normal + reach);
    late = capture_fresh(adjust->capture);
    capture_set(adjust->capture, phase, phase->normal);
    adjust->clock_proven = late && are_equal(early, late);
    return late != NULL;
}

/* Ends with a @frame that shows the picture, sharp, and blanking around it. */
static bool find_geometry(Adjust *adjust, Frame *frame)
{
    /* A clamp that lay in the picture would spoil every measurement. */
    bool prepared = adjust->result.measured
                        ? adjust_look_under_hsync(adjust, frame)
                        : adjust_widen(adjust) &&
                              (adjust->forced || examine(adjust, frame));

    if (!prepared) {
        return false;
    }
    if (!adjust->clock_proven) {
        if (!adjust_divider(adjust)) {
            return false;
        }
        adjust_phase(adjust);
        if (!adjust_keep_frame(adjust, frame)) {
            return false;
        }
    }
    return adjust_window(adjust, frame) &&
           (!adjust->result.measured || adjust_surround(adjust));
}

/* Another's driver may deliver frames before its chip's loops have settled. */
static bool let_settle(Capture *capture)
{
    for (int i = 0; i < SETTLING_FRAME_PAIRS; i++) {
        if (!capture_fresh(capture)) {
            return false;
        }
    }
    return true;
}

bool adjust_all(Capture *capture, bool forced, Adjusted *result)
{
    static Adjust adjust;
    Frame frame = { 0 };
    bool found;

    *result = (Adjusted){ .timings = capture->timings };
    memset(&adjust, 0, sizeof(adjust));
    if (capture->tv) {
        return true;
    }
    if (!capture_find_control(capture, DIGITIZER_CID_PHASE, &adjust.phase)) {
        return let_settle(capture);
    }
    adjust.capture = capture;
    adjust.forced = forced;
    adjust.result = *result;
    adjust.result.measured = !capture->timings.standards;

    adjust_levels_begin(&adjust);
    found = find_geometry(&adjust, &frame);
    found = adjust_levels_end(&adjust, found ? &frame : NULL) && found;
    free(frame.pixels);
    if (found) {
        *result = adjust.result;
    }
    /* After a failure this puts back the timings that the search began with. */
    return (result->measured ||
            capture_set_timings(capture, &result->timings)) &&
           found;
}
