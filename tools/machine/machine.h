/* SPDX-License-Identifier: MIT */
/*
 * The description of a machine: board, guest, chip, source and wires. A command
 * fills in what the user typed, resolves it, and gets QEMU's arguments from
 * machine_prepare().
 */
#ifndef VIDADC_TOOLS_MACHINE_MACHINE_H
#define VIDADC_TOOLS_MACHINE_MACHINE_H

#include "machine/bench.h"
#include "machine/qemu.h"

/* The ids in QEMU; users' scripts rely on them. */
#define MACHINE_SOURCE_ID "src"
#define MACHINE_CHIP_ID "adc"
#define MACHINE_CAPTURE_ID "cap"

typedef enum Guest {
    GUEST_LINUX,
    GUEST_FIRMWARE,
    GUEST_FUZZING,
} Guest;

/* As typed in an option or a scenario's line; NULL for the default. */
typedef struct MachineTexts {
    char *guest, *board, *firmware, *capture, *i2c_bus;
} MachineTexts;

typedef struct LinuxGuest {
    char *kernel, *kernel_arguments, *share, *command;
    GStrv modules;
    gboolean no_driver;
    gboolean shell; /* in our terminal */
    bool screenshot;
    int stream_port; /* 0 for no stream */
} LinuxGuest;

typedef struct FirmwareGuest {
    char *image; /* the user's, or the example */
    bool is_example;
    char *capture_device; /* the value of -device; NULL for none */
} FirmwareGuest;

typedef struct Machine {
    MachineTexts texts;
    BenchOptions bench;

    Guest guest;
    LinuxGuest linux_guest;
    FirmwareGuest firmware;
    int fuzzing_initramfs; /* a descriptor that child processes inherit */

    /* Virtual time counts instructions, so that it can be stepped through. */
    bool paced;
    bool window;
    /* The user's, which come last; NULL, or ends with NULL. Not owned. */
    char **qemu_arguments;

    /* The bench at power-up, from machine_resolve() */
    char *source_object, *chip_device;
    const VidadcChipModel *chip;
    int chip_address;
    bool ypbpr, connected;
} Machine;

void machine_clear(Machine *machine);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Machine, machine_clear)

/* One of the MachineTexts: both an option and a line of a scenario. */
typedef struct MachineSetting {
    const char *name, *argument, *help;
    size_t offset;
    bool is_path;
    /* Checks the text or chooses the default; may use earlier settings. */
    bool (*resolve)(Machine *machine, GError **error);
} MachineSetting;

/* Ends with an entry that has no name. */
extern const MachineSetting machine_settings[];

static inline char **machine_text(const Machine *machine,
                                  const MachineSetting *setting)
{
    return (char **)((char *)&machine->texts + setting->offset);
}

/* Adds the settings and the bench's options to @context's main group. */
void machine_add_options(Machine *machine, GOptionContext *context);

/*
 * Checks everything that can be known before booting. Until then @guest holds
 * the command's default. On failure *@blamed is the setting at fault or NULL;
 * @blamed and @picture may be NULL.
 */
bool machine_resolve(Machine *machine, const char *picture,
                     const MachineSetting **blamed, GError **error);

/* Builds the emulator and the guest, if this is their first use. */
bool machine_build_parts(const Machine *machine, GError **error);

/* Our ends of a guest's channels, or -1 */
typedef struct GuestChannels {
    int console, reports, input;
} GuestChannels;

/* Returns an emulator that is ready to start, or NULL. */
Qemu *machine_prepare(const Machine *machine, GuestChannels *channels,
                      GError **error);

#endif
