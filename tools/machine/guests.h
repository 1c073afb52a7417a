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

bool firmware_resolve_board(Machine *machine, GError **error);
bool firmware_resolve_image(Machine *machine, GError **error);
bool firmware_resolve_capture(Machine *machine, GError **error);
bool firmware_resolve_bus(Machine *machine, GError **error);

#endif
