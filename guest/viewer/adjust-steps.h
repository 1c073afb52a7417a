/* SPDX-License-Identifier: MIT */
/* The steps of auto-adjust. Each returns false if the signal went away. */
#ifndef VIEWER_ADJUST_STEPS_H
#define VIEWER_ADJUST_STEPS_H

#include "adjust.h"
#include "scan.h"

typedef struct Levels {
    /* The input is RGB, and has all these controls. */
    bool adjustable;
    Control gain[CHANNELS], offset[CHANNELS], brightness, contrast;
    int users_brightness, users_contrast;
} Levels;

typedef struct Adjust {
    Capture *capture;
    Control phase;
    Levels levels;
    /* The user asked, so the brightest area is white, however dim. */
    bool forced;
    /* The best so far; the timings in force show some blanking too. */
    Adjusted result;
    /* The latest */
    Scan scan;
    /* The picture's edges lie between the pixels of these timings. */
    bool clock_proven;
    /* At the chosen phase, pixels come so many clocks after the mode says. */
    int shift;
    /* Differs if the phase leaves that in doubt. */
    int other_shift;
} Adjust;

/* adjust.c */
/* Replaces @kept with a copy of a fresh frame. */
bool adjust_keep_frame(Adjust *adjust, Frame *kept);

/* adjust-divider.c: ends with a scan of the widened timings that it chose. */
bool adjust_divider(Adjust *adjust);

/* adjust-phase.c: goes by the scan. */
void adjust_phase(Adjust *adjust);

/* adjust-window.c */
/* Shortens Hsync in the result if the clamp must go there. Replaces @frame. */
bool adjust_look_under_hsync(Adjust *adjust, Frame *frame);
/* Sets timings that show the picture with blanking around it. */
bool adjust_widen(Adjust *adjust);
/* Sets timings that show nearly all of each line in so many clocks. */
bool adjust_survey(Adjust *adjust, int clocks);
/* @frame is of the widened timings. It is replaced if it shows too little. */
bool adjust_window(Adjust *adjust, Frame *frame);
/* Sets timings that show the whole raster, and leave the clamp room. */
bool adjust_surround(Adjust *adjust);

/* adjust-levels.c */
/* Lowers the gain and lifts black, so that the other steps see both ends. */
void adjust_levels_begin(Adjust *adjust);
/* @frame shows picture and blanking. With NULL, the levels become nominal. */
bool adjust_levels_end(Adjust *adjust, const Frame *frame);

#endif
