/* SPDX-License-Identifier: MIT */
/* The device tree of a board that runs Linux. */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_DEVICE_TREE_H
#define VIDADC_TOOLS_MACHINE_LINUX_DEVICE_TREE_H

#include "machine/machine.h"

/* For the screen, the channels, the shared folder and the network */
#define DEVICE_TREE_SLOTS 4
#define DEVICE_TREE_SLOT_BYTES 0x200

/* Returns the tree in the file, if it is whole and for this board; or NULL. */
GBytes *device_tree_load(const char *path, const Board *board, GError **error);

/*
 * Returns @base with whatever it lacks of the chip, the capture device and the
 * virtio slots; or NULL.
 */
GBytes *device_tree_complete(GBytes *base, const Machine *machine,
                             GError **error);

#endif
