/* SPDX-License-Identifier: MIT */
/* The guest that "vidadc fuzz" runs inputs in. */
#ifndef VIDADC_TOOLS_FUZZ_TARGET_H
#define VIDADC_TOOLS_FUZZ_TARGET_H

#include "fuzz/input.h"

typedef struct FuzzMachine FuzzMachine;

typedef struct FuzzOutcome {
    char *title;             /* NULL if nothing went wrong */
    char *console;           /* clean text */
    const uint8_t *counters; /* FUZZ_COUNTERS of them, until the next run */
} FuzzOutcome;

void fuzz_outcome_clear(FuzzOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FuzzOutcome, fuzz_outcome_clear)

/* Boots it. @initramfs is a descriptor that child processes inherit. */
FuzzMachine *fuzz_machine_new(const VidadcChipModel *chip, int initramfs,
                              GError **error);
void fuzz_machine_free(FuzzMachine *machine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FuzzMachine, fuzz_machine_free)

/* Every input starts from the same state. False if QEMU cannot be started. */
bool fuzz_machine_run(FuzzMachine *machine, const FuzzRequest *input,
                      FuzzOutcome *outcome, GError **error);

#endif
