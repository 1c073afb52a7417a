/* SPDX-License-Identifier: MIT */
/* Where the command finds what was built or installed with it. */
#ifndef VIDADC_TOOLS_UTIL_PATHS_H
#define VIDADC_TOOLS_UTIL_PATHS_H

#include <stdbool.h>

/* Both return a new string, whether or not the file exists. */
char *paths_emulator(const char *name);
char *paths_data(const char *name);

/* The checkout; or the part of it that is installed, to build modules with. */
char *paths_sources(void);
/* Under a prefix, and not in a build folder; and from a portable archive */
bool paths_are_installed(void);
bool paths_are_portable(void);

#endif
