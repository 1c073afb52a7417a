/* SPDX-License-Identifier: MIT */
/* Runs tests side by side, and reports them in the order of a single job. */
#ifndef VIDADC_TOOLS_TEST_JOBS_H
#define VIDADC_TOOLS_TEST_JOBS_H

#include "test/runner.h"

#define DEFAULT_RESULTS "vidadc-results"
#define JOBS_MAX 256

/* For --jobs, which it may lower, and --results, which may be NULL */
bool jobs_check_options(int *jobs, const char *results, GError **error);

typedef struct JobSettings {
    int jobs;
    const char *results; /* the folder */
    bool keep, wants_findings;
    int sweep_length; /* 0 for no sweep */
    int corners;
    int only_corner; /* in place of the scenario as it is written; 0 for none */
    /* What follows a scenario's name in the command that repeats a corner */
    const char *repeat_arguments;
} JobSettings;

/* Prints a line of TAP for each run, and adds its Outcome to @outcomes. */
void jobs_run(const GPtrArray *scenarios, const JobSettings *settings,
              GPtrArray *outcomes);

#endif
