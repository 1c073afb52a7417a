/* SPDX-License-Identifier: MIT */
/* Keys and buttons of a running guest. */
#ifndef VIDADC_TOOLS_MACHINE_KEYS_H
#define VIDADC_TOOLS_MACHINE_KEYS_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* Queues keys for the firmware's console. */
bool keys_type(Qmp *qmp, const GuestChannels *channels, const char *keys,
               size_t count, GError **error);
/* Of those, how many a UART has taken since QEMU began */
int64_t keys_count_delivered(Qmp *qmp, const GuestChannels *channels);

/*
 * The Auto button is the line "auto". Firmware gets it on its console, and the
 * Linux guest on the channel of its reports.
 */
bool keys_press_auto(Qmp *qmp, const GuestChannels *channels, GError **error);

/* Our Linux viewer and our firmware for the capture device have one. */
bool keys_have_input_switch(const Machine *machine);
/*
 * That is the line "input rgb" or "input ypbpr". The guest then starts afresh,
 * even if the switch stood there already.
 */
bool keys_turn_input_switch(Qmp *qmp, const GuestChannels *channels,
                            const char *encoding, GError **error);

/* For the Linux guest: of the modes with this one's sync, its viewer sets this.
 */
bool keys_prefer_mode(Qmp *qmp, const GuestChannels *channels,
                      const VidadcMode *mode, GError **error);
/*
 * The Linux guest stops its viewer, reports KEYS_BEGAN, runs @command, reports
 * KEYS_ENDED and an object with the member "status", and starts a new viewer.
 */
bool keys_run_command(Qmp *qmp, const GuestChannels *channels,
                      const char *command, GError **error);
#define KEYS_BEGAN "began {}"
#define KEYS_ENDED "ended "
/* With auto-adjust off, the viewer reports each new answer to a query so. */
#define KEYS_DETECTED "detected "

#endif
