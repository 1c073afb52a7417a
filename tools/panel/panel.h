/* SPDX-License-Identifier: MIT */
/*
 * The live panel; docs/reference/panel.md is the manual. It serves its page
 * from a thread of its own, and has its own monitor on QEMU, so the run never
 * waits for it. The functions that take a panel do nothing if it is NULL.
 */
#ifndef VIDADC_TOOLS_PANEL_PANEL_H
#define VIDADC_TOOLS_PANEL_PANEL_H

#include "machine/machine.h"
#include "run/screen-report.h"

#define PANEL_DEFAULT_PORT 9883

typedef struct Panel Panel;

/* @machine is resolved, and outlives the panel. */
Panel *panel_new(const Machine *machine, int port, GError **error);
void panel_free(Panel *panel);

/* Call before qemu_start(). Starts to serve, and prints the page's address. */
bool panel_attach(Panel *panel, Qemu *qemu, const GuestChannels *channels,
                  GError **error);
/* Passes on a line that the guest has said; @report is what it means, or NULL.
 */
void panel_hear(Panel *panel, const char *line, const ScreenReport *report);
/* Call before the Qemu is freed. */
void panel_stop(Panel *panel);

#endif
