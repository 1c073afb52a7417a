/* SPDX-License-Identifier: MIT */
/*
 * The mode of a step FUZZ_STANDARD_MODE. Its value is a hash of the name, and
 * no place in the table, so stored inputs keep their meaning as that grows.
 */
#ifndef VIDADC_FUZZ_STANDARD_MODE_H
#define VIDADC_FUZZ_STANDARD_MODE_H

#include "protocol.h"
#include "source/source.h"

static inline uint32_t fuzz_mode_hash(const VidadcMode *mode)
{
    return g_str_hash(mode->name);
}

/* The first, if none has that hash */
static inline const VidadcMode *fuzz_standard_mode(const FuzzStep *step)
{
    FuzzStep unshifted = *step;

    unshifted.c = 0;
    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        if (fuzz_mode_hash(mode) == fuzz_step_number(&unshifted)) {
            return mode;
        }
    }
    return vidadc_modes;
}

#endif
