/* SPDX-License-Identifier: MIT */
/* What "vidadc run" is to do with its machine. */
#ifndef VIDADC_TOOLS_RUN_RUN_H
#define VIDADC_TOOLS_RUN_RUN_H

#include "machine/machine.h"

typedef struct RunPlan {
    Machine machine;
    char *screenshot;
    double timeout_s; /* 0 if the user gave none */
} RunPlan;

/* Starts the machine, follows it to the end, and returns our exit status. */
int run_follow(const RunPlan *plan);

#endif
