/* SPDX-License-Identifier: MIT */
/* The failures of vidadc check, told once for each cause */
#ifndef VIDADC_TOOLS_CHECK_CAUSES_H
#define VIDADC_TOOLS_CHECK_CAUSES_H

#include "check/trial.h"

typedef struct Cause {
    const Check *check;
    char *key;
    GPtrArray *trials; /* which have failed of it; not owned */
    char *folder, *scenario_path;
    /* From a run of that file, with a boot of its own */
    char *headline;
    GString *details;
} Cause;

void cause_free(void *data);
/* NULL if none has that @key */
Cause *causes_lookup(const GPtrArray *causes, const char *key);
/* Adds @trial to the cause of that @key, which is new unless @causes has it. */
Cause *causes_add(GPtrArray *causes, const char *key, Trial *trial);
/* A WorkFunction: it leaves a Cause's scenario and evidence. */
void cause_document(void *item, Stepper **booted);

/* Removes what an earlier check has left. */
bool causes_clear_folder(const char *folder, GError **error);
/* Finds them, and leaves a scenario and its evidence for each. */
GPtrArray *causes_find(Check *check);

#endif
