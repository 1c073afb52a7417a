/* SPDX-License-Identifier: MIT */
/* vidadc fuzz for a Linux driver */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_COMMAND_H
#define VIDADC_TOOLS_FUZZ_LINUX_COMMAND_H

#include "fuzz/status.h"
#include "machine/findings.h"

/* Any text may be NULL. */
typedef struct FuzzLinuxOptions {
    const char *chip, *replay, *print;
    GStrv *modules; /* folders among them become files */
    char **engine_arguments;
    int jobs;
    FindingsPolicy policy;
    bool skips_pictures;
} FuzzLinuxOptions;

/* Returns the command's exit status. */
int fuzz_linux(const FuzzLinuxOptions *options, const FuzzPlan *plan);

#endif
