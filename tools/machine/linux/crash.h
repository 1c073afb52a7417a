/* SPDX-License-Identifier: MIT */
/* The Linux guest turns every oops into a panic, which ends the run. */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_CRASH_H
#define VIDADC_TOOLS_MACHINE_LINUX_CRASH_H

#include <glib.h>
#include <stdbool.h>

/* So much of the console's end holds any report whole. */
#define CRASH_REPORT_BYTES ((size_t)128 * 1024)

/* Does the console end with the last line of a panic? */
bool crash_has_ended(const GString *console);

/*
 * False if the kernel has panicked. @error then says where, and *@report is the
 * kernel's own, with a source line under each frame of a known module.
 */
bool crash_check(GHashTable *module_files, const GString *console,
                 char **report, GError **error);

#endif
