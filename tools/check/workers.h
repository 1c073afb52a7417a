/* SPDX-License-Identifier: MIT */
/* Threads that last, since each keeps a booted machine that would die with it.
 */
#ifndef VIDADC_TOOLS_CHECK_WORKERS_H
#define VIDADC_TOOLS_CHECK_WORKERS_H

#include "machine/qemu/stepper.h"

typedef struct Workers Workers;
/* *@booted belongs to the thread, and starts as NULL. */
typedef void (*WorkFunction)(void *item, Stepper **booted);

Workers *workers_new(int count);
void workers_free(Workers *workers);

/* Returns when all are done. A terminal is shown how far a @title has come. */
void workers_run(Workers *workers, const char *title, const GPtrArray *items,
                 WorkFunction work);

#endif
