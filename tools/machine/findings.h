/* SPDX-License-Identifier: MIT */
/* The options that say which findings fail a run, and where to save them. */
#ifndef VIDADC_TOOLS_MACHINE_FINDINGS_H
#define VIDADC_TOOLS_MACHINE_FINDINGS_H

#include "chip/chip.h"
#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* Plain data, so a copy may allow more than the original. */
typedef struct FindingsPolicy {
    bool can_fail;
    VidadcSeverity fail_on;
    uint64_t allowed; /* a bit for each of vidadc_finding_ids */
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
void findings_options_clear(FindingsOptions *options);

/* @ids are separated by commas. */
bool findings_allow(FindingsPolicy *policy, const char *ids, GError **error);

/* Whether @finding is at least so severe, and is not allowed. */
bool finding_counts(const FindingsPolicy *policy, const VidadcFinding *finding,
                    VidadcSeverity least);

/* The first finding that fails the run, or NULL. */
const VidadcFinding *findings_fail(const FindingsPolicy *policy,
                                   const GArray *findings);

/*
 * A Linux driver turns the chip off while nothing is captured. At such a time
 * this makes notes of the @findings that say so.
 */
void findings_excuse_idle_chip(GArray *findings, const Machine *machine,
                               Qmp *qmp);

/* From a chip's findings-json property, as vidadc_chip_diagnose() gives them.
 */
GArray *findings_parse(const char *json, GError **error);

/* Writes the file of --findings-json, if one was asked for. */
bool findings_save(const FindingsOptions *options, const GArray *findings,
                   GError **error);

/* "ID: TEXT", after "note: " if it is one; no line end. */
char *finding_line(const VidadcFinding *finding);

#endif
