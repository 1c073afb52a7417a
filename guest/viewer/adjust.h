/* SPDX-License-Identifier: MIT */
/*
 * Auto-adjust: finds divider, phase, window and levels from captured frames.
 * It reaches the device only through the last part of capture.h.
 */
#ifndef VIEWER_ADJUST_H
#define VIEWER_ADJUST_H

#include "capture.h"
#include "light.h"

typedef enum Doubt {
    DOUBT_NONE,
    /* Black parts of the picture may lie outside the window, or blanking in. */
    DOUBT_EDGES,
    DOUBT_CLOCK
} Doubt;

typedef struct Adjusted {
    Timings timings;
    Doubt doubt;
    /*
     * No standard gave the window, so the picture may yet outgrow it. The
     * timings in force then show the whole raster, until these are set.
     */
    bool measured;
    /* The picture was black, so a later one has more to tell. */
    bool blank;
    /* As a window, and what it was told from, at the final levels */
    Area lit;
    Darkness darkness;
} Adjusted;

/*
 * Does what the signal needs, or with @forced all that can be done. False if
 * the signal went away under it.
 */
bool adjust_all(Capture *capture, bool forced, Adjusted *result);

/* What the viewer adds to its report; tools/run/screenshot.c reads it. */
const char *adjust_doubt_text(Doubt doubt);

#endif
