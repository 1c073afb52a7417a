/* SPDX-License-Identifier: MIT */
/*
 * Auto-adjust: finds divider, phase, position and levels from captured frames,
 * with standard V4L2 timings and the digitizer's controls. Every step returns
 * false if the signal went away under it.
 */
#ifndef VIEWER_ADJUST_H
#define VIEWER_ADJUST_H

#include "capture.h"

#define MAX_LINE_CLOCKS 4096
/* The measurements read about so many rows, spread over the frame. */
#define SAMPLED_ROWS 96

typedef struct Adjust {
    Capture *capture;
    Control phase;
    /* The user asked, so the brightest area is white, however dim. */
    bool forced;
    /* The picture changes, so frames cannot be compared with each other. */
    bool moving;
    /* The picture's size is known, and its position nearly so. */
    bool known_mode;
    /* The best timings so far; those in force show some blanking too. */
    struct v4l2_bt_timings timings;
    /* At the chosen phase, pixels come so many clocks after the mode says. */
    int shift;
    /* Differs if the phase leaves that in doubt. */
    int other_shift;
} Adjust;

static inline int row_step(const Frame *frame)
{
    /* Odd, so that both fields and every row of a pattern get their turn. */
    return frame->height / SAMPLED_ROWS | 1;
}

static inline int line_clocks(const struct v4l2_bt_timings *bt)
{
    return (int)V4L2_DV_BT_FRAME_WIDTH(bt);
}

/* Does what the signal needs, or with @forced all that can be done. */
bool adjust_all(Capture *capture, bool forced);

bool adjust_divider(Adjust *adjust);
bool adjust_phase(Adjust *adjust);
/* Sets timings that show the picture with blanking around it. */
bool adjust_widen(Adjust *adjust);
bool adjust_position(Adjust *adjust);
/* Follows a source that has a known mode's sync, but porches of its own. */
bool adjust_porches(Adjust *adjust);
/* @noisy: the frame begins with blanking, from which to measure black. */
bool adjust_levels(Adjust *adjust, bool noisy);

#endif
