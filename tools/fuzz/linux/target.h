/* SPDX-License-Identifier: MIT */
/* The guest that "vidadc fuzz" runs inputs in. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_TARGET_H
#define VIDADC_TOOLS_FUZZ_LINUX_TARGET_H

#include "check/signals.h"
#include "fuzz/linux/input.h"
#include "machine/findings.h"
#include "util/frame.h"

typedef struct FuzzTarget FuzzTarget;

/* Plain data, which the engines share */
typedef struct FuzzVerdicts {
    FindingsPolicy policy;
    bool skips_pictures;
    bool owed_kinds[SIGNAL_KINDS]; /* besides the usual kind of sync */
} FuzzVerdicts;

typedef struct FuzzOutcome {
    char *title;            /* NULL if nothing went wrong */
    char *console;          /* clean text */
    Frame frame;            /* a wrong one */
    const FuzzTrace *trace; /* until the next run */
} FuzzOutcome;

void fuzz_outcome_clear(FuzzOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FuzzOutcome, fuzz_outcome_clear)

/*
 * Boots it. @initramfs is a descriptor that child processes inherit, and
 * @modules are the files in it that are fuzzed.
 */
FuzzTarget *fuzz_target_new(const VidadcChipModel *chip, int initramfs,
                            char **modules, const FuzzVerdicts *verdicts,
                            GError **error);
void fuzz_target_free(FuzzTarget *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FuzzTarget, fuzz_target_free)

/* Every input starts from the same state. False if QEMU cannot be started. */
bool fuzz_target_run(FuzzTarget *target, const FuzzRequest *input,
                     FuzzOutcome *outcome, GError **error);

#endif
