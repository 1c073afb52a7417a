/* SPDX-License-Identifier: MIT */
/* The gain and offset that lie between a picture and what a chip made of it. */
#ifndef VIDADC_TOOLS_UTIL_LEVELS_H
#define VIDADC_TOOLS_UTIL_LEVELS_H

#include <stddef.h>
#include <stdint.h>

typedef struct Levels {
    double gain, offset_codes;
} Levels;

/* How often each code that was expected has been seen as each code */
typedef struct CodePairs {
    uint32_t times[UINT8_MAX + 1][UINT8_MAX + 1];
} CodePairs;

/* For one channel, whose samples are three bytes apart */
CodePairs *code_pairs_count(const uint8_t *seen, const uint8_t *expected,
                            size_t count);

/*
 * The best fit. It stays within what the chips' registers can do, so that a
 * blank screen fits nothing.
 */
Levels levels_fit(const CodePairs *pairs);

static inline double levels_white(Levels levels)
{
    return levels.offset_codes + levels.gain * UINT8_MAX;
}

#endif
