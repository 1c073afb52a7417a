/* SPDX-License-Identifier: MIT */
/* The gain and offset that lie between a picture and what a chip made of it. */
#ifndef VIDADC_TOOLS_UTIL_LEVELS_H
#define VIDADC_TOOLS_UTIL_LEVELS_H

#include <stddef.h>
#include <stdint.h>

typedef struct Levels {
    double gain, offset_codes;
} Levels;

/*
 * The best fit for one channel, whose samples are three bytes apart. It stays
 * within what the chips' registers can do, so that a blank screen fits nothing.
 */
Levels levels_fit(const uint8_t *seen, const uint8_t *expected, size_t count);

#endif
