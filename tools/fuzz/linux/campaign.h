/* SPDX-License-Identifier: MIT */
/* A campaign: engine processes that work in one folder. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_CAMPAIGN_H
#define VIDADC_TOOLS_FUZZ_LINUX_CAMPAIGN_H

#include <stdatomic.h>

#include "fuzz/linux/target.h"
#include "fuzz/status.h"

/* Called by each basic block of a module that is built for fuzzing */
#define FUZZ_BLOCK_HOOK "__sanitizer_cov_trace_pc"

/* The engines map this from the descriptor in FUZZ_TALLY_VARIABLE. */
#define FUZZ_TALLY_VARIABLE "VIDADC_FUZZ_TALLY"
#define FUZZ_TEXT_BYTES 256
#define FUZZ_MAX_TITLES 256

typedef struct FuzzTally {
    char chip[FUZZ_TEXT_BYTES];
    int initramfs;
    FuzzVerdicts verdicts;
    char held_modules[FUZZ_MAX_MODULES][FUZZ_TEXT_BYTES];

    atomic_llong inputs, failed_inputs;
    /* By the inputs that ran well, and by any */
    atomic_bool covered[FUZZ_COUNTERS], reached[FUZZ_COUNTERS];
    atomic_uint first_counters[FUZZ_MAX_MODULES];
    /* Written under a lock on the bugs' folder; the count grows last. */
    char titles[FUZZ_MAX_TITLES][FUZZ_TEXT_BYTES];
    atomic_int title_count;
    /* A bug is saved at once, and again when its input is shortened. */
    atomic_bool shortened[FUZZ_MAX_TITLES];
} FuzzTally;

/* A bug's files are this path in the campaign's folder, with an ending. */
static inline char *fuzz_bug_stem(const char *title)
{
    g_autofree char *name = g_strcanon(
        g_strdup(title), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_", '-');
    GString *stem = g_string_new(FUZZ_BUGS_FOLDER "/");

    g_string_replace(g_string_append(stem, name), "--", "-", 0);
    return g_string_free(stem, false);
}

typedef struct FuzzCampaign {
    const VidadcChipModel *chip;
    int initramfs;
    char **modules, **held_modules; /* in the order of their loading */
    const FuzzPlan *plan;
    FuzzVerdicts verdicts;
    int jobs;
    char **engine_arguments;
} FuzzCampaign;

/* Until the time is up or a signal comes. @bugs gets their number. */
bool fuzz_campaign_run(const FuzzCampaign *campaign, int *bugs, GError **error);

#endif
