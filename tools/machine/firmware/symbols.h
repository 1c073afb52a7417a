/* SPDX-License-Identifier: MIT */
/* The functions of a firmware that came as an ELF file */
#ifndef VIDADC_TOOLS_MACHINE_FIRMWARE_SYMBOLS_H
#define VIDADC_TOOLS_MACHINE_FIRMWARE_SYMBOLS_H

#include "machine/machine.h"
#include "util/debug-info.h"

#define THUMB_BIT UINT64_C(1)

/* NULL if the firmware is no ELF file */
Dwfl_Module *symbols_open(Dwfl *session, const FirmwareGuest *guest);
/* The function that has @address, or NULL */
const char *symbols_find(Dwfl_Module *module, Dwarf_Addr address);
/* The Dwarf_Addr at which each function begins, in order and only once */
GArray *symbols_list_functions(Dwfl_Module *module);

#endif
