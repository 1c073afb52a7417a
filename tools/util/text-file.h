/* SPDX-License-Identifier: MIT */
/* Text files as people save them. */
#ifndef VIDADC_TOOLS_UTIL_TEXT_FILE_H
#define VIDADC_TOOLS_UTIL_TEXT_FILE_H

#include <glib.h>
#include <stdio.h>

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

/* For a caller that looks at the @head of a file first. @file may be NULL. */
FILE *text_file_open(const char *path, GError **error);
char *text_file_read_rest(FILE *file, GString *head, GError **error);
void text_file_close(FILE *file);
/* The name of its encoding if the text is in UTF-16, or NULL */
const char *text_file_utf16_order(const char *start, size_t length);

#endif
