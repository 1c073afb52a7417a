/* SPDX-License-Identifier: MIT */
/* Files of random pixels, in which no row repeats another. */
#ifndef VIDADC_TOOLS_BENCHMARK_RANDOM_PICTURE_H
#define VIDADC_TOOLS_BENCHMARK_RANDOM_PICTURE_H

#include "source/source.h"

/*
 * Both have a started source show such a file, at the size of its mode. The
 * clip has a new frame 60 times a second.
 */
bool show_random_still(VidadcSource *source, GError **error);
bool show_random_clip(VidadcSource *source, GError **error);

#endif
