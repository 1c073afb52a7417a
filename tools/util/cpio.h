/* SPDX-License-Identifier: MIT */
/* Writes the "newc" cpio files that Linux takes as an initramfs. */
#ifndef VIDADC_TOOLS_UTIL_CPIO_H
#define VIDADC_TOOLS_UTIL_CPIO_H

#include <glib.h>

void cpio_add_folder(GString *cpio, const char *name);
void cpio_add_file(GString *cpio, const char *name, const char *data,
                   size_t bytes);
void cpio_finish(GString *cpio);

#endif
