/* SPDX-License-Identifier: MIT */
/*
 * VESA's Coordinated Video Timings. Vsync tells the driver the shape of most
 * such pictures. The others' size follows once the clocks in a line are known.
 */
#ifndef VIEWER_CVT_H
#define VIEWER_CVT_H

#include "timings.h"

/* False unless @bt has the sync and the line of one of those others. */
bool cvt_find_window(const Timings *bt, Area *window);

#endif
