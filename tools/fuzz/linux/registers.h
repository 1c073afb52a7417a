/* SPDX-License-Identifier: MIT */
/* A chip's registers and status bytes, as the targets of steps. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_REGISTERS_H
#define VIDADC_TOOLS_FUZZ_LINUX_REGISTERS_H

#include "fuzz/linux/input.h"

/* @target is as in chip/port.h. NULL if the chip has no name for it. */
const char *fuzz_register_name(const VidadcChipModel *chip, int target);

/*
 * An array of FuzzStep to choose from at random. Each aims at a register or a
 * status byte that @chip is known to have, and as yet falsifies no bit of it.
 */
GArray *fuzz_register_steps(const VidadcChipModel *chip);

#endif
