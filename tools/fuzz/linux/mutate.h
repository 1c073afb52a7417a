/* SPDX-License-Identifier: MIT */
/* Changes inputs step by step, which libFuzzer cannot: it knows only bytes. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_MUTATE_H
#define VIDADC_TOOLS_FUZZ_LINUX_MUTATE_H

#include "fuzz/linux/input.h"

typedef struct FuzzMutator FuzzMutator;

FuzzMutator *fuzz_mutator_new(const VidadcChipModel *chip, bool judges);
void fuzz_mutator_free(FuzzMutator *mutator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FuzzMutator, fuzz_mutator_free)

/* Takes note of a run's comparisons and preemption points. */
void fuzz_mutator_learn(FuzzMutator *mutator, const FuzzRequest *input,
                        const FuzzTrace *trace);
void fuzz_mutate(FuzzMutator *mutator, FuzzRequest *input, uint32_t seed);
/* Puts some of @other's steps into @input, or mostly declines with false. */
bool fuzz_splice(FuzzMutator *mutator, FuzzRequest *input,
                 const FuzzRequest *other, uint32_t seed);

#endif
