/* SPDX-License-Identifier: MIT */
/* What "vidadc run" is to do with its machine. */
#ifndef VIDADC_TOOLS_RUN_RUN_H
#define VIDADC_TOOLS_RUN_RUN_H

#include "machine/findings.h"
#include "machine/machine.h"
#include "machine/qemu/qmp.h"
#include "panel/panel.h"
#include "run/screen-report.h"

#define RUN_START_TIMEOUT_S 120
#define RUN_GOES_ON (-1)

typedef struct RunPlan {
    Machine machine;
    FindingsOptions findings;
    gboolean notes;
    char *screenshot;
    double timeout_s; /* 0 if the user gave none */
    Panel *panel;     /* NULL for none */
} RunPlan;

/* Each starts the machine, follows it to the end, and returns our status. */
int run_follow_linux(const RunPlan *plan);
int run_follow_firmware(const RunPlan *plan);

/*
 * Saves the screenshot and returns our status, or RUN_GOES_ON if none was asked
 * for. @report is NULL if the guest has made none. @error may be set even with
 * a status of 0.
 */
int run_take_screenshot(const RunPlan *plan, Qmp *qmp, const char *screen,
                        const ScreenReport *report, GError **error);

#endif
