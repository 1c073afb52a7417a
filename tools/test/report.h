/* SPDX-License-Identifier: MIT */
/* Outcomes as TAP and as JUnit XML. Whatever a guest has said stays text. */
#ifndef VIDADC_TOOLS_TEST_REPORT_H
#define VIDADC_TOOLS_TEST_REPORT_H

#include "machine/qemu/chip-state.h"

/* Of the end of a console */
#define REPORT_CONSOLE_BYTES 65536

/* Of the last "expect picture" that was met with a right picture */
typedef struct Observation {
    Levels levels[VIDADC_CHANNELS];
    ChipRegisters registers;
    /* What the guest needed for it, since the one before or the start */
    int64_t time_ns;
    int transfers;
} Observation;

/* The chip has the findings of its reset values, which say nothing. */
#define CAUSE_NO_TRANSFER "no-transfer"

typedef struct Outcome {
    char *name;
    char *failure;    /* one line; NULL if it passed */
    GString *details; /* of a failure */
    char *warnings;   /* lines about a run that has passed; may be NULL */
    GString *console;
    GArray *findings; /* at the end; NULL if they were not asked for */
    JsonNode *trace;  /* likewise, from stepper_take_trace() */
    double seconds;
    int transfers; /* that addressed the chip */

    /* For vidadc check. Failures of one kind have the same cause. */
    char *shortfall, *cause;
    char *skipped; /* why there was nothing to test; or NULL */
    bool excused;  /* an "or=error" has been met by an error */
    bool crashed;  /* the machine has failed, and not just an expectation */
    int failed_line, command_status;
    Observation seen;
} Outcome;

Outcome *outcome_new(const char *name);
void outcome_free(void *data);
/* For a failure that no step has caused */
void outcome_fail(Outcome *outcome, const char *message);
Outcome *outcome_new_failure(const char *name, const char *message);
void outcome_set_cause(Outcome *outcome, const char *cause);

/* One line, which may hold a file's name */
void report_comment(const char *text);
/* Any number of lines, for people */
void report_indented(const char *indent, const char *text);
void report_tap(const Outcome *outcome, guint number);
/* Those of each scenario's first run; of several, with the scenario's name. */
bool report_findings(const GPtrArray *outcomes, const char *path,
                     GError **error);
bool report_junit(const GPtrArray *outcomes, const char *path, GError **error);

#endif
