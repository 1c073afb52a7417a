/* SPDX-License-Identifier: MIT */
/* Keeps a command's outputs off its inputs, and off files of another kind. */
#ifndef VIDADC_TOOLS_UTIL_USER_FILES_H
#define VIDADC_TOOLS_UTIL_USER_FILES_H

#include <glib.h>
#include <stdbool.h>

typedef enum OutputKind {
    OUTPUT_PICTURE,
    OUTPUT_JUNIT,
    OUTPUT_FINDINGS,
    OUTPUT_DEVICE_TREE,
    OUTPUT_I2C_LOG,
    OUTPUT_WAVEFORMS,
} OutputKind;

/* A file is known by its inode, so any other name or link for it counts too. */
void user_files_note_input(const char *path);
bool user_files_is_input(const char *path);

/*
 * For use once the inputs have been noted, and before long work: may @option
 * write at @path? A @path of NULL passes.
 */
bool user_files_claim_output(const char *option, const char *path,
                             OutputKind kind, GError **error);

#endif
