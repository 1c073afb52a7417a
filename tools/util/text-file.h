/* SPDX-License-Identifier: MIT */
/* Text files as people save them. */
#ifndef VIDADC_TOOLS_UTIL_TEXT_FILE_H
#define VIDADC_TOOLS_UTIL_TEXT_FILE_H

#include <glib.h>

#define TEXT_FILE_MAX_MEGABYTES 4

/*
 * Reads UTF-8, or UTF-16 with or without a byte-order mark, and returns UTF-8
 * with plain line feeds and ordinary spaces. Bytes that are no UTF-8 become
 * U+FFFD, which is harmless in a comment and an error anywhere else.
 * "-" is standard input.
 */
char *text_file_read(const char *path, GError **error);
/* Its two halves, whose errors do not name the file: the bytes as they are, */
GBytes *text_file_read_bytes(const char *path, GError **error);
/* and the text of a file that is in memory, of any size. */
char *text_file_decode(GBytes *file, GError **error);

#endif
