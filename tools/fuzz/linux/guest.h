/* SPDX-License-Identifier: MIT */
/* The software of the fuzzing guest. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_GUEST_H
#define VIDADC_TOOLS_FUZZ_LINUX_GUEST_H

#include <glib.h>
#include <stdbool.h>

/* Are these, which may be NULL, folders or modules for the fuzzing kernel? */
bool fuzz_guest_check_modules(char **modules, GError **error);

/*
 * Brings the kernel, our drivers and the engine up to date, in a checkout, and
 * replaces each folder in *@modules by the modules that it builds.
 */
bool fuzz_guest_build(GStrv *modules, GError **error);

/* What is to be fuzzed: @modules or else our chip drivers, and the bridge */
GStrv fuzz_guest_list_modules(char **modules);

/*
 * Other paths to these files, here and in child processes, which keep their
 * contents when the modules are built anew during a campaign.
 */
GStrv fuzz_guest_hold_modules(char **modules, GError **error);

/*
 * An initramfs with the agent, the runtime and @modules. Returns a descriptor
 * that child processes inherit, or -1.
 */
int fuzz_guest_pack(char **modules, GError **error);

#endif
