/* SPDX-License-Identifier: MIT */
/* One run of one scenario. */
#ifndef VIDADC_TOOLS_TEST_RUNNER_H
#define VIDADC_TOOLS_TEST_RUNNER_H

#include "test/scenario.h"
#include "test/report.h"

typedef struct TestSettings {
    const char *name, *folder; /* for the report, and for the evidence */
    bool keep;                 /* the evidence, even of a pass */
    bool wants_findings;
    int corner; /* its number, or 0 for the scenario as it is written */
    /* These I2C transfers get no answer; a length of 0 for none. */
    int sweep_start, sweep_length;
} TestSettings;

Outcome *test_run(const Scenario *scenario, const TestSettings *settings);

#endif
