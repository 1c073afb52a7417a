/* SPDX-License-Identifier: MIT */
/* What "vidadc run" is to do, in terms that suit any guest. */
#ifndef VIDADC_TOOLS_RUN_PLAN_H
#define VIDADC_TOOLS_RUN_PLAN_H

#include "qemu.h"

typedef struct RunPlan {
    /* The values of -object and -device; the guest adds the chip's bus. */
    char *source_object, *chip_device;
    /* What a board's description would say; never the mode */
    const char *chip_name;
    int chip_address;
    bool ypbpr;

    char *screenshot, *command;
    /* 0 for no stream */
    int stream_port;
    bool window;
    /* A guest shell in the terminal */
    gboolean shell;
    /* 0 if the user gave none */
    double timeout_s;

    char *kernel, *kernel_arguments, *share;
    char **modules;
    gboolean no_driver;
} RunPlan;

/* Our ends of a guest's channels, or -1 */
typedef struct GuestChannels {
    int console, reports, input;
} GuestChannels;

/* Returns an emulator that is ready to start, or NULL. */
Qemu *run_linux_prepare(const RunPlan *plan, GuestChannels *channels,
                        GError **error);

/* Starts @qemu, follows the guest to the end, and returns our exit status. */
int run_follow(const RunPlan *plan, Qemu *qemu, const GuestChannels *channels);

#endif
