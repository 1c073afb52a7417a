/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finding things on the board by their address. A data sheet gives that, while
 * QEMU's names for them are often missing or the same.
 */
#ifndef HW_VIDADC_LOOKUP_H
#define HW_VIDADC_LOOKUP_H

#include "hw/i2c/i2c.h"
#include "../compat.h"

/* The registers that begin at @address, or NULL. */
MemoryRegion *vidadc_board_registers(uint64_t address);

/*
 * QEMU has put @slave on whichever bus it found first. This moves it to that of
 * the I2C controller at @address, unless that is 0.
 */
bool vidadc_board_move_to_controller(DeviceState *slave, uint64_t address,
                                     Error **errp);

/* An input of the interrupt controller; a NULL path is the board's usual one.
 */
qemu_irq vidadc_board_irq(const char *controller_path, int number,
                          Error **errp);

/* Fails, naming the nearest free ranges, if something lies in this one. */
bool vidadc_board_check_free(uint64_t base, uint64_t bytes, Error **errp);

#endif
