/* SPDX-License-Identifier: MIT */
/*
 * Counter-based randomness: a value depends on the seed and on what it is for,
 * never on what was drawn before. So cropping or skipping frames changes no
 * other pixel, and snapshots need no generator state.
 */
#ifndef VIDADC_RANDOM_H
#define VIDADC_RANDOM_H

#include <stdint.h>

typedef enum VidadcRandomUse {
    VIDADC_RANDOM_SKEW,
    VIDADC_RANDOM_NOISE_TABLE,
    VIDADC_RANDOM_NOISE_ROW,
    VIDADC_RANDOM_JITTER,
    VIDADC_RANDOM_PART,
    VIDADC_RANDOM_PART_OFFSET,
    VIDADC_RANDOM_PART_GAIN,
    VIDADC_RANDOM_TAPE,
    VIDADC_RANDOM_SLICER,
} VidadcRandomUse;

/* The finaliser of SplitMix64. */
static inline uint64_t vidadc_mix(uint64_t bits)
{
    bits += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static inline uint64_t vidadc_random(uint64_t seed, VidadcRandomUse use,
                                     uint64_t counter)
{
    return vidadc_mix(vidadc_mix(vidadc_mix(seed) + use) + counter);
}

/* Evenly spread over -limit to limit. */
static inline int64_t vidadc_random_within(uint64_t bits, int64_t limit)
{
    return (int64_t)(bits % (uint64_t)(2 * limit + 1)) - limit;
}

#endif
