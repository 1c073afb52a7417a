/* SPDX-License-Identifier: MIT */
/* Emulators and guests, which a source checkout builds at their first use. */
#ifndef VIDADC_TOOLS_MACHINE_ON_DEMAND_H
#define VIDADC_TOOLS_MACHINE_ON_DEMAND_H

#include <glib.h>
#include <stdbool.h>

/* Runs scripts/@name of paths_sources(). */
bool on_demand_run_script(const char *name, char **arguments, GError **error);

/* @target is as in qemu-system-TARGET. */
char *on_demand_emulator_path(const char *target);

/*
 * Builds what is missing of an emulator and of a guest, which may be NULL.
 * @guest is a part's name for scripts/setup, and @guest_path a file of it.
 */
bool on_demand_build(const char *target, const char *guest,
                     const char *guest_path, GError **error);

#endif
