/* SPDX-License-Identifier: MIT */
/* The software of the fuzzing guest. */
#ifndef VIDADC_TOOLS_FUZZ_GUEST_H
#define VIDADC_TOOLS_FUZZ_GUEST_H

#include <glib.h>
#include <stdbool.h>

/* Are these, which may be NULL, modules for the fuzzing kernel? */
bool fuzz_guest_check_modules(char **modules, GError **error);

/* Brings the kernel, our drivers and the engine up to date, in a checkout. */
bool fuzz_guest_build(GError **error);

/*
 * An initramfs with the agent, the bridge, and @modules or else our chip
 * drivers. Returns a descriptor that child processes inherit, or -1.
 */
int fuzz_guest_pack(char **modules, GError **error);

#endif
