/* SPDX-License-Identifier: MIT */
/*
 * Tells the user of the chip's findings: once they have stood for a second with
 * the registers unchanged, when they clear, and at the end. A chip that still
 * has its reset values is left alone, so a healthy start says nothing.
 */
#ifndef VIDADC_TOOLS_RUN_WATCH_H
#define VIDADC_TOOLS_RUN_WATCH_H

#include "run/run.h"

#define WATCH_INTERVAL_NS (500 * VIDADC_NS_PER_MS)

typedef struct Watch {
    const RunPlan *plan;
    Qmp *qmp;

    uint8_t registers[UINT8_MAX + 1]; /* the writable ones */
    bool programmed;
    int64_t changed_ns, next_look_ns;

    GArray *findings; /* at the last look */
    /* By id: since when it has stood, and the text that was last printed */
    GHashTable *since_ns, *printed;
} Watch;

void watch_init(Watch *watch, const RunPlan *plan, Qmp *qmp);
void watch_clear(Watch *watch);

/* Call at any rate. @now_ns is in virtual or in the host's time. */
void watch_look(Watch *watch, int64_t now_ns);

/* Call before QEMU is ended. Returns @status, or a worse one. */
int watch_finish(Watch *watch, int status);

#endif
