/* SPDX-License-Identifier: MIT */
/* One run of one scenario. */
#ifndef VIDADC_TOOLS_TEST_RUNNER_H
#define VIDADC_TOOLS_TEST_RUNNER_H

#include "machine/qemu/stepper.h"
#include "test/report.h"
#include "test/scenario.h"

typedef struct TestSettings {
    const char *name;   /* for the report */
    const char *folder; /* for the evidence; NULL to leave none */
    bool keep;          /* the evidence, even of a pass */
    bool quiet;         /* a stuck guest is not explained while it runs */
    bool terse; /* the details leave findings and console to the caller */
    bool wants_findings, wants_trace;
    int corner; /* its number, or 0 for the scenario as it is written */
    /* These I2C transfers get no answer; a length of 0 for none. */
    int sweep_start, sweep_length;
} TestSettings;

Outcome *test_run(const Scenario *scenario, const TestSettings *settings);

/*
 * The same without a new QEMU for each run, and without evidence or
 * holds. @scenario has the machine of @boot, and begins with its steps. They
 * are taken only while *@booted is NULL, which then keeps the machine for the
 * next call from this thread.
 */
Outcome *test_run_from_mark(const Scenario *scenario,
                            const TestSettings *settings, const Scenario *boot,
                            Stepper **booted);

#endif
