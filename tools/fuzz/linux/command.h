/* SPDX-License-Identifier: MIT */
/* vidadc fuzz for a Linux driver */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_COMMAND_H
#define VIDADC_TOOLS_FUZZ_LINUX_COMMAND_H

#include "fuzz/linux/target.h"
#include "fuzz/status.h"

/* Any text may be NULL. */
typedef struct FuzzLinuxOptions {
    const char *chip, *replay, *print;
    GStrv *modules; /* folders among them become files */
    char **engine_arguments;
    int jobs;
    FuzzVerdicts verdicts;
} FuzzLinuxOptions;

/* Returns the command's exit status. */
int fuzz_linux(const FuzzLinuxOptions *options, const FuzzPlan *plan);

#endif
