/* SPDX-License-Identifier: MIT */
/* Keys and buttons of a running guest. */
#ifndef VIDADC_TOOLS_MACHINE_KEYS_H
#define VIDADC_TOOLS_MACHINE_KEYS_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* Queues keys for the firmware's console. */
bool keys_type(Qmp *qmp, const GuestChannels *channels, const char *keys,
               size_t count, GError **error);

/*
 * The Auto button is the line "auto". Firmware gets it on its console, and the
 * Linux guest on the channel of its reports.
 */
bool keys_press_auto(Qmp *qmp, const GuestChannels *channels, GError **error);

#endif
