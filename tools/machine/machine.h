/* SPDX-License-Identifier: MIT */
/*
 * The description of a machine: board, guest, chip, source and wires. A command
 * fills in what the user typed, resolves it, and gets QEMU's arguments from
 * machine_prepare().
 */
#ifndef VIDADC_TOOLS_MACHINE_MACHINE_H
#define VIDADC_TOOLS_MACHINE_MACHINE_H

#include "machine/devices/devices.h"
#include "machine/drive.h"
#include "machine/firmware/image.h"
#include "machine/qemu/process.h"

/* The ids in QEMU; users' scripts rely on them. */
#define MACHINE_SOURCE_ID "src"
#define MACHINE_CHIP_ID "adc"
#define MACHINE_CAPTURE_ID "cap"
#define MACHINE_WIRES_ID "wires"
#define MACHINE_OBSERVER_ID "vidadc-observer"
#define MACHINE_TYPIST_ID_FORMAT "typist%d"

#define MACHINE_MAX_SETTINGS 16

typedef enum Guest {
    GUEST_LINUX,
    GUEST_FIRMWARE,
    GUEST_FUZZING,
} Guest;

#define MACHINE_NO_NUMBER (-1)

/* One of QEMU's boards, and how the chip and the capture device are fitted */
typedef struct MachineBoard {
    char *name; /* NULL for the PC */
    const Board *row;
    const Processor *processor;

    bool has_capture;
    int64_t capture_address;
    int capture_irq; /* or MACHINE_NO_NUMBER */
    Wires wires;
    char *bus;      /* the chip's property that chooses it; NULL for any */
    int bus_number; /* in the row, or MACHINE_NO_NUMBER */
} MachineBoard;

typedef struct LinuxGuest {
    char *kernel, *kernel_arguments, *share, *command;
    GStrv modules; /* files, or folders until the parts are built */
    gboolean no_driver, host_root;
    gboolean shell; /* in our terminal */
    bool screenshot;
    bool plain_viewer;  /* it does not adjust */
    bool screen_events; /* the viewer reports as data, and not in words */
    int stream_port;    /* 0 for no stream */
    int i2c_dev; /* the number for the chip's bus, or MACHINE_NO_NUMBER */
    /* The user's, or NULL; once the parts are built, the whole one */
    GBytes *device_tree;
    /* Once they are built: the files of the modules, by their names */
    GHashTable *module_files;
} LinuxGuest;

typedef struct FirmwareGuest {
    /* The path of our example, or the user's image; or neither */
    char *example;
    GBytes *elf;
    int64_t load_address;
    /* The user's file if it is ELF, and how far its addresses have been moved
     */
    GBytes *symbols;
    uint64_t shift;
    GBytes *uicr; /* of an nRF51; NULL if the image has nothing for it */
    Drive flash, card;
} FirmwareGuest;

typedef struct Machine {
    /* For each of machine_settings, all that was typed; NULL for nothing */
    GStrv texts[MACHINE_MAX_SETTINGS];
    char *gdb_text;
    gboolean semihosting;
    BenchOptions bench;

    Guest guest;
    MachineBoard board;
    LinuxGuest linux_guest;
    FirmwareGuest firmware;
    int fuzzing_initramfs; /* a descriptor that child processes inherit */

    /* Linux counts time in instructions too, so that it can be stepped. */
    bool paced;
    bool window;
    int gdb_port; /* 0 for no GDB */
    /* The user's, which come last; NULL, or ends with NULL. Not owned. */
    char **qemu_arguments;

    /* The bench at power-up, from machine_resolve() */
    GPtrArray *devices; /* the chip, and then the others */
    const char *source_object,
        *chip_device; /* the chip's; a copy may vary them */
    const VidadcChipModel *chip;
    int chip_address;
    bool ypbpr, connected;
} Machine;

void machine_clear(Machine *machine);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Machine, machine_clear)

typedef enum SettingKind {
    SETTING_WORD,
    SETTING_PATH,
    SETTING_LIST,   /* of KEY=VALUE; it adds up, where the others replace */
    SETTING_DEVICE, /* each text counts for itself */
} SettingKind;

/* The machines that a setting is for, as bits */
enum {
    FOR_FIRMWARE = 1,
    FOR_LINUX_BOARD = 2,
    FOR_LINUX_PC = 4,
};

/* It is both an option and a line of a scenario. */
typedef struct MachineSetting {
    const char *name, *argument, *help;
    SettingKind kind;
    unsigned machines;
    /* Checks @text or, for NULL, chooses; it may use the earlier settings. */
    bool (*resolve)(Machine *machine, const char *text, GError **error);
} MachineSetting;

/* Ends with an entry that has no name. */
extern const MachineSetting machine_settings[];

static inline char **machine_texts(const Machine *machine,
                                   const MachineSetting *setting)
{
    return machine->texts[setting - machine_settings];
}

/* NULL if there is none of that name */
const MachineSetting *machine_find_setting(const char *name);

void machine_add_text(Machine *machine, const MachineSetting *setting,
                      const char *text);

/* Adds the settings and the bench's options to @context's main group. */
void machine_add_options(Machine *machine, GOptionContext *context);

/*
 * Checks everything that can be known before booting. Until then @guest holds
 * the command's default. On failure *@blamed is the setting at fault or NULL;
 * @blamed and @picture may be NULL.
 */
bool machine_resolve(Machine *machine, const char *picture,
                     const MachineSetting **blamed, GError **error);

/* Sets @gdb_port from --gdb; port 0 picks a free one. */
bool machine_resolve_gdb(Machine *machine, GError **error);

/*
 * Builds the emulator and the guest, if this is their first use; and the user's
 * modules and the device tree.
 */
bool machine_build_parts(Machine *machine, GError **error);

/* How to reach a guest; a descriptor is our end of a channel, or -1. */
typedef struct GuestChannels {
    int console, reports, input;
    int events; /* of the vidadc-witness device */
    int typists;
    GHashTable *module_files; /* the machine's; NULL if it has none */
    int gdb_symbols;          /* a file for the modules' addresses, or -1 */
    const char *screen; /* the device that has the display; NULL for any */
} GuestChannels;

/* Returns an emulator that is ready to start, or NULL. */
Qemu *machine_prepare(const Machine *machine, GuestChannels *channels,
                      GError **error);

static inline const Device *machine_chip(const Machine *machine)
{
    return machine->devices->pdata[0];
}

/* The PC always has its card. */
static inline bool machine_captures(const Machine *machine)
{
    return !machine->board.name || machine->board.has_capture;
}

#endif
