/* SPDX-License-Identifier: MIT */
/* The Linux guest's kernel modules, as files on the host. */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_MODULES_H
#define VIDADC_TOOLS_MACHINE_LINUX_MODULES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Is @path a module for the guest, or a folder that one can be built from? */
bool modules_check(const char *path, bool for_arm, GError **error);

/*
 * Replaces each folder in *@paths by the modules that it builds. @guest is a
 * name for scripts/guest-module, such as 6.1-arm.
 */
bool modules_build(GStrv *paths, const char *guest, GError **error);

/* What the module says of itself, as lines of "KEY=VALUE"; may be empty. */
char *modules_info(const char *path);

/* The files in @our_folder and @users_paths, by the kernel's name for each */
GHashTable *modules_by_name(const char *our_folder, char **users_paths);

/* Our drivers' debug information has this in the place of paths_sources(). */
#define MODULES_OUR_SOURCES "/usr/src/vidadc"

/*
 * "FILE:LINE" of a place in a function, and then of the calls that were inlined
 * there; or NULL. Its size tells static functions of one name apart.
 */
char *modules_find_source(const char *path, const char *function,
                          uint64_t offset, uint64_t function_bytes);

/* A place in .text as the kernel would print it, or NULL */
char *modules_name_code(const char *path, uint64_t offset);

typedef struct ModuleFrame {
    const char *function, *file;
    int line, function_line;
    bool is_kernels; /* from one of its headers */
} ModuleFrame;

/* @frames are the place and the calls that were inlined there, so never 0. */
typedef void ModuleCallFunc(uint64_t return_offset, const ModuleFrame *frames,
                            size_t count, void *data);

/* Each call of @callee in the .text of an x86-64 module that has a line */
void modules_find_calls(const char *path, const char *callee,
                        ModuleCallFunc *found, void *data);

#endif
