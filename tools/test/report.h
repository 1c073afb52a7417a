/* SPDX-License-Identifier: MIT */
/* Outcomes as TAP and as JUnit XML. Whatever a guest has said stays text. */
#ifndef VIDADC_TOOLS_TEST_REPORT_H
#define VIDADC_TOOLS_TEST_REPORT_H

#include <glib.h>
#include <stdbool.h>

/* Of the end of a console */
#define REPORT_CONSOLE_BYTES 65536

typedef struct Outcome {
    char *name;
    char *failure;    /* one line; NULL if it passed */
    GString *details; /* of a failure */
    char *warnings;   /* lines about a run that has passed; may be NULL */
    GString *console;
    GArray *findings; /* at the end; NULL if they were not asked for */
    double seconds;
    int transfers; /* that addressed the chip */
} Outcome;

Outcome *outcome_new(const char *name);
void outcome_free(void *data);

/* One line, which may hold a file's name */
void report_comment(const char *text);
void report_tap(const Outcome *outcome, guint number);
/* Those of each scenario's first run; of several, with the scenario's name. */
bool report_findings(const GPtrArray *outcomes, const char *path,
                     GError **error);
bool report_junit(const GPtrArray *outcomes, const char *path, GError **error);

#endif
