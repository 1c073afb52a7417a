/* SPDX-License-Identifier: MIT */
/* Notices when a later picture has more to tell than auto-adjust saw. */
#ifndef VIEWER_WATCH_H
#define VIEWER_WATCH_H

#include "adjust.h"

#define WATCH_CELLS 8

typedef struct Watch {
    /* In frames: from an adjustment to the first look, and to the next look */
    int first_wait, wait;
    /* A thumbnail of the first frame */
    int cells[WATCH_CELLS][WATCH_CELLS];
} Watch;

/* @repeated: it was this watch that asked for the adjustment. */
void watch_start(Watch *watch, const Frame *frame, bool repeated);
/* Call with each frame; @bt are the timings in force. */
bool watch_wants_adjusting(Watch *watch, const Adjusted *adjusted,
                           const Timings *bt, const Frame *frame);

#endif
