/* SPDX-License-Identifier: MIT */
/*
 * Gives GDB the symbols of the Linux guest's modules. The guest loads them,
 * says where their sections lie, and waits before any driver probes. We stop it
 * there, and a script for GDB then reads the symbols.
 */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_GDB_SYMBOLS_H
#define VIDADC_TOOLS_MACHINE_LINUX_GDB_SYMBOLS_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* Makes the script, says how to use it, and sets @channels->gdb_symbols. */
bool gdb_symbols_offer(Qemu *qemu, const Machine *machine,
                       GuestChannels *channels, GError **error);

/* Acts on a report of the guest's, if it is about its modules. */
void gdb_symbols_hear(const GuestChannels *channels, Qmp *qmp,
                      const char *report);

#endif
