/* SPDX-License-Identifier: MIT */
/* What each kind of guest adds to a machine; only tools/machine calls these. */
#ifndef VIDADC_TOOLS_MACHINE_GUESTS_H
#define VIDADC_TOOLS_MACHINE_GUESTS_H

#include "machine/machine.h"

typedef struct GuestOps {
    /* As in qemu-system-TARGET */
    const char *(*target)(const Machine *machine);
    /* These two may be NULL. */
    bool (*check)(const Machine *machine, GError **error);
    bool (*build_parts)(Machine *machine, GError **error);
    /* Adds the board, the guest's software and channels, and the chip. */
    bool (*add)(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error);
} GuestOps;

extern const GuestOps linux_guest_ops, firmware_guest_ops, fuzzing_guest_ops;

/* The chip and each further device. @bus is a property that chooses, or NULL.
 */
void devices_add_to_qemu(Qemu *qemu, const Machine *machine, const char *bus);

/* For guests on a PC: the capture card, with the chip on its bus. */
const char *pc_target(const Machine *machine);
void pc_add_card(Qemu *qemu, const Machine *machine);

/* For guests on a board. @options and @memory may be NULL. */
void board_add(Qemu *qemu, const MachineBoard *board, const char *options,
               const char *memory);
/* Adds the chip, its wires and the capture device. */
void board_add_bench(Qemu *qemu, const Machine *machine);

/* For the Linux guest: adds all but its software. */
bool linux_add_hardware(Qemu *qemu, const Machine *machine,
                        GuestChannels *channels, GError **error);
/* The name under /dev of the terminal that is ours */
const char *linux_shell_device(const Machine *machine);

/* Each is the resolve() of a MachineSetting. */
bool board_resolve_name(Machine *machine, const char *text, GError **error);
bool board_resolve_capture(Machine *machine, const char *text, GError **error);
bool board_resolve_wires(Machine *machine, const char *text, GError **error);
bool board_resolve_bus(Machine *machine, const char *text, GError **error);
bool firmware_resolve_load_address(Machine *machine, const char *text,
                                   GError **error);
bool firmware_resolve_flash(Machine *machine, const char *text, GError **error);
bool firmware_resolve_card(Machine *machine, const char *text, GError **error);
bool firmware_resolve_image(Machine *machine, const char *text, GError **error);
bool linux_resolve_device_tree(Machine *machine, const char *text,
                               GError **error);
bool linux_resolve_i2c_dev(Machine *machine, const char *text, GError **error);
bool linux_resolve_auto_adjust(Machine *machine, const char *text,
                               GError **error);

/* For those functions; @name begins the error. */
bool setting_parse_number(const char *name, const char *text, int64_t max,
                          int64_t *number, GError **error);

#endif
