/* SPDX-License-Identifier: MIT */
/* What each kind of guest adds to a machine; only machine.c calls these. */
#ifndef VIDADC_TOOLS_MACHINE_GUESTS_H
#define VIDADC_TOOLS_MACHINE_GUESTS_H

#include "machine/machine.h"

typedef struct GuestOps {
    /* As in qemu-system-TARGET */
    const char *(*target)(const Machine *machine);
    /* These two may be NULL. */
    bool (*check)(const Machine *machine, GError **error);
    bool (*build_parts)(const Machine *machine, GError **error);
    /* Adds the board, the guest's software and channels, and the chip. */
    bool (*add)(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error);
} GuestOps;

extern const GuestOps linux_guest_ops, firmware_guest_ops, fuzzing_guest_ops;

/* For guests on a PC: the capture card, with the chip on its bus. */
const char *pc_target(const Machine *machine);
void pc_add_card(Qemu *qemu, const Machine *machine);

/* Each is the resolve() of a MachineSetting. */
bool firmware_resolve_board(Machine *machine, const char *text, GError **error);
bool firmware_resolve_load_address(Machine *machine, const char *text,
                                   GError **error);
bool firmware_resolve_flash(Machine *machine, const char *text, GError **error);
bool firmware_resolve_card(Machine *machine, const char *text, GError **error);
bool firmware_resolve_image(Machine *machine, const char *text, GError **error);
bool firmware_resolve_capture(Machine *machine, const char *text,
                              GError **error);
bool firmware_resolve_wires(Machine *machine, const char *text, GError **error);
bool firmware_resolve_bus(Machine *machine, const char *text, GError **error);

#endif
