/* SPDX-License-Identifier: MIT */
/*
 * A mode as the command takes it: a text, or the name of a file that holds one
 * or an EDID. The library never opens such a file, so no snapshot can.
 */
#ifndef VIDADC_TOOLS_MACHINE_MODE_ARGUMENT_H
#define VIDADC_TOOLS_MACHINE_MODE_ARGUMENT_H

#include "source/mode.h"

/*
 * If @text is no mode, reads the file @path. Prints any remark on standard
 * error. Returns a text that means the same mode and needs no file or remark.
 * @mode may be NULL.
 */
char *mode_argument_read(const char *text, const char *path, VidadcMode *mode,
                         GError **error);

/* The text in such a file, where a binary EDID becomes its dump. */
char *mode_file_decode(GBytes *file, GError **error);

#endif
