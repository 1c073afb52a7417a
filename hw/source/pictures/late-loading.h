/* SPDX-License-Identifier: MIT */
/*
 * Libraries that are loaded only when a file needs them: with what they depend
 * on, they would add a noticeable time to every start of QEMU.
 */
#ifndef VIDADC_LATE_LOADING_H
#define VIDADC_LATE_LOADING_H

#include <glib.h>
#include <stdbool.h>

/*
 * Apply these two to the same list of functions: the first within a structure,
 * and the second to make @names.
 */
#define VIDADC_LIBRARY_MEMBER(name) __typeof__(name) *(name);
#define VIDADC_LIBRARY_NAME(name) #name " "

/*
 * Fills the structure at @functions from the library @soname, or from those
 * that it depends on. They then stay loaded. @purpose is for the message.
 */
bool vidadc_library_load(const char *soname, const char *names, void *functions,
                         const char *purpose, GError **error);

#endif
