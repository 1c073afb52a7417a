/* SPDX-License-Identifier: MIT */
/*
 * Chooses the next input. Firmware runs only some times faster than real time,
 * so a campaign has thousands of inputs, where libFuzzer counts on millions.
 * Most are therefore made afresh, with what is known of the guest's timing.
 */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_MUTATE_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_MUTATE_H

#include "fuzz/firmware/events.h"

typedef struct Mutator Mutator;

/* It keeps @repertoire, which may change. */
Mutator *mutator_new(const Repertoire *repertoire, uint32_t seed);
void mutator_free(Mutator *mutator);

GArray *mutator_next(Mutator *mutator);
/* @events have reached new code, which has made these @comparisons. */
void mutator_learn(Mutator *mutator, GArray *events, const GArray *comparisons,
                   const GString *console);

#endif
