/* SPDX-License-Identifier: MIT */
/* Tells the picture from the blanking around it, which is black. */
#ifndef VIEWER_LIGHT_H
#define VIEWER_LIGHT_H

#include <stdbool.h>

#include "frame.h"

typedef struct Black {
    double codes[CHANNELS];
    /* Rms, in codes; exactly 0 for a signal without noise */
    double noise;
} Black;

/* What a pixel must outshine to be lit */
typedef struct Darkness {
    int codes[CHANNELS];
    bool noisy;
    /*
     * Slow edges and echoes leave a ghost of a pixel, so many times weaker, in
     * the one before it and in so many after it.
     */
    int ghost_weaker, ghost_pixels;
} Darkness;

/* From the darkest of the frame's four sides. */
Black light_measure_black(const Frame *frame);
Darkness light_darkness(const Black *black, int ghost_weaker, int ghost_pixels);

/* The smallest area that holds all that is lit; it may be empty. */
Area light_find(const Frame *frame, const Darkness *darkness);
/* Whether each side of @area is lit as a background is, and lettering not. */
bool light_fills(const Frame *frame, const Darkness *darkness, Area area);

#endif
