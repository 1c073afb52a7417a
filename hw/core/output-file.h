/* SPDX-License-Identifier: MIT */
/* Output files. A write that fails leaves an existing file as it was. */
#ifndef VIDADC_OUTPUT_FILE_H
#define VIDADC_OUTPUT_FILE_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/*
 * A stream is added to, and never replaced. It is "-" for standard output, a
 * name for a descriptor such as /dev/stderr or /dev/fd/3, the file behind
 * standard output or error, a pipe, or a device such as /dev/null.
 */
bool vidadc_output_is_stream(const char *path);
/* For an output that grows. On failure errno says why. */
FILE *vidadc_output_open(const char *path);

/* For use before long work: could a file be written at @path? */
bool vidadc_output_file_check(const char *path, GError **error);
bool vidadc_output_file_save(const char *path, const void *data, size_t length,
                             GError **error);

/* The same for pictures, which are PNG or binary PPM by their ending. */
bool vidadc_output_picture_check(const char *path, GError **error);

/* @rgb is three bytes a pixel, with no padding. */
bool vidadc_output_picture_save(const char *path, const uint8_t *rgb, int width,
                                int height, GError **error);

#endif
