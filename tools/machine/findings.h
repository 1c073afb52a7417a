/* SPDX-License-Identifier: MIT */
/* The options that say which findings fail a run, and where to save them. */
#ifndef VIDADC_TOOLS_MACHINE_FINDINGS_H
#define VIDADC_TOOLS_MACHINE_FINDINGS_H

#include "chip/chip.h"
#include "instruments/finding-ids.h"

/* Plain data, so a copy may allow more than the original. */
typedef struct FindingsPolicy {
    bool can_fail;
    VidadcSeverity fail_on;
    bool allowed[FINDING_IDS];
} FindingsPolicy;

typedef struct FindingsOptions {
    /* As typed. */
    char *fail_on_text, *json_path;
    GStrv allow_texts;
    gboolean strict;

    FindingsPolicy policy; /* from findings_options_resolve() */
} FindingsOptions;

/* Adds the options to @context, whose main group must exist. */
void findings_options_add(FindingsOptions *options, GOptionContext *context);
bool findings_options_resolve(FindingsOptions *options, GError **error);
/* Once the inputs have been read */
bool findings_claim_output(const FindingsOptions *options, GError **error);
void findings_options_clear(FindingsOptions *options);

/* @ids are separated by commas. */
bool findings_allow(FindingsPolicy *policy, const char *ids, GError **error);

/* Whether @finding is at least so severe, and is not allowed. */
bool finding_counts(const FindingsPolicy *policy, const VidadcFinding *finding,
                    VidadcSeverity least);

/* The first finding that fails the run, or NULL. */
const VidadcFinding *findings_fail(const FindingsPolicy *policy,
                                   const GArray *findings);

/* Writes the file of --findings-json, if one was asked for. */
bool findings_save(const FindingsOptions *options, const GArray *findings,
                   GError **error);

/* "ID: TEXT", after "note: " if it is one; no line end. */
char *finding_line(const VidadcFinding *finding);

/* Its place in vidadc_finding_ids, or -1. */
int findings_find_id(const char *id, GError **error);

#endif
