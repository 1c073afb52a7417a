/* SPDX-License-Identifier: MIT */
/* The functions and lines at an address of an ELF file, from elfutils. */
#ifndef VIDADC_TOOLS_UTIL_DEBUG_INFO_H
#define VIDADC_TOOLS_UTIL_DEBUG_INFO_H

#include <elfutils/libdwfl.h>
#include <glib.h>
#include <stdbool.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dwfl, dwfl_end)

/* The texts last as long as the session. */
typedef struct SourceFrame {
    const char *function; /* may be empty */
    const char *file;
    const char *build_folder; /* may be NULL */
    int line, function_line;
} SourceFrame;

/* A session that reads only the files which are reported to it */
Dwfl *debug_info_begin(void);

/*
 * SourceFrame: the place, and then the calls that were inlined there. There is
 * none if the address has no line.
 */
GArray *debug_info_find_frames(Dwfl_Module *module, Dwarf_Addr address);

#endif
