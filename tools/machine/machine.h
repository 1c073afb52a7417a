/* SPDX-License-Identifier: MIT */
/* What "vidadc run" is to do, in terms that suit any guest. */
#ifndef VIDADC_TOOLS_MACHINE_MACHINE_H
#define VIDADC_TOOLS_MACHINE_MACHINE_H

#include "machine/bench.h"
#include "machine/qemu.h"

/* Each is NULL for the default, which suits the example firmware. */
typedef struct FirmwarePlan {
    char *elf, *machine, *capture, *i2c_bus;
} FirmwarePlan;

typedef struct RunPlan {
    /* The values of -object and -device; the guest adds the chip's bus. */
    char *source_object, *chip_device;
    /* What a board's description would say; never the mode */
    const char *chip_name;
    int chip_address;
    bool ypbpr;
    /* For the exit status; the guest is not told. */
    bool connected;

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

    bool bare_metal;
    FirmwarePlan firmware;
    /* Virtual time counts instructions, so that a test can step through it. */
    bool paced;
    /* The user's, which come last; ends with NULL. Not read if paced. */
    const char *const *qemu_arguments;
} RunPlan;

/* Fills in the source and the chip. */
void run_plan_describe_bench(const BenchOptions *bench, RunPlan *plan);

/* Our ends of a guest's channels, or -1 */
typedef struct GuestChannels {
    int console, reports, input;
} GuestChannels;

/* Returns an emulator that is ready to start, or NULL. */
Qemu *run_linux_prepare(const RunPlan *plan, GuestChannels *channels,
                        GError **error);
Qemu *run_firmware_prepare(const RunPlan *plan, GuestChannels *channels,
                           GError **error);

void firmware_options_add(FirmwarePlan *firmware, GOptionContext *context);
bool firmware_has_options(const FirmwarePlan *firmware);
void firmware_plan_clear(FirmwarePlan *firmware);
bool firmware_check_elf(const char *path, GError **error);
bool firmware_check_machine(const char *name, GError **error);
/* "ADDRESS[,IRQ]", or NULL if the board gets no capture device */
const char *firmware_capture_place(const FirmwarePlan *firmware);
/* The value of -device for such a place */
char *firmware_capture_device(const char *place, GError **error);

/* Starts @qemu, follows the guest to the end, and returns our exit status. */
int run_follow(const RunPlan *plan, Qemu *qemu, const GuestChannels *channels);

#endif
