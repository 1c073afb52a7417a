/* SPDX-License-Identifier: MIT */
/* Questions to an emulator about its boards. No guest runs for them. */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_BOARD_QUERIES_H
#define VIDADC_TOOLS_MACHINE_QEMU_BOARD_QUERIES_H

#include "machine/machine.h"

/* The first of the built emulators that has @board, or NULL. */
const Processor *query_find_board(const char *board, GError **error);

/* @target is as in qemu-system-TARGET. */
bool query_check_board(const char *target, const char *board, GError **error);

/* QEMU's names of the board's I2C buses, each once; NULL on failure. */
GStrv query_i2c_buses(const char *target, const char *board, GError **error);

/* The tree that QEMU makes for a board that runs Linux; or NULL. */
GBytes *query_device_tree(const MachineBoard *board, GError **error);

#endif
