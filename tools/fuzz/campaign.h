/* SPDX-License-Identifier: MIT */
/* A campaign: engine processes that work in one folder. */
#ifndef VIDADC_TOOLS_FUZZ_CAMPAIGN_H
#define VIDADC_TOOLS_FUZZ_CAMPAIGN_H

#include <stdatomic.h>

#include "fuzz/input.h"

#define FUZZ_FINDINGS_FOLDER "findings"

/* The engines map this from the descriptor in FUZZ_BOARD_VARIABLE. */
#define FUZZ_BOARD_VARIABLE "VIDADC_FUZZ_BOARD"
#define FUZZ_TEXT_BYTES 256
#define FUZZ_MAX_TITLES 256

typedef struct FuzzBoard {
    char chip[FUZZ_TEXT_BYTES];
    int initramfs;

    atomic_llong inputs, failed_inputs;
    atomic_bool covered[FUZZ_COUNTERS];
    /* Written under a lock on the findings folder; the count grows last. */
    char titles[FUZZ_MAX_TITLES][FUZZ_TEXT_BYTES];
    atomic_int title_count;
} FuzzBoard;

/* A finding's files are this path in the campaign's folder, with an ending. */
static inline char *fuzz_finding_stem(const char *title)
{
    g_autofree char *name = g_strcanon(
        g_strdup(title), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_", '-');
    GString *stem = g_string_new(FUZZ_FINDINGS_FOLDER "/");

    g_string_replace(g_string_append(stem, name), "--", "-", 0);
    return g_string_free(stem, false);
}

typedef struct FuzzCampaign {
    const VidadcChipModel *chip;
    int initramfs;
    const char *folder;
    int jobs, limit_s; /* no limit is 0 */
    char **engine_arguments;
} FuzzCampaign;

/* Until the time is up or a signal comes. @findings gets their number. */
bool fuzz_campaign_run(const FuzzCampaign *campaign, int *findings,
                       GError **error);

#endif
