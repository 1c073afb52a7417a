/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_ERROR_H
#define VIDADC_ERROR_H

#include "vidadc-digitizer.h"

/* Sets @error to one line that names the cause, and returns false. */
bool vidadc_fail_as(GError **error, VidadcError code, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

#define vidadc_fail(error, ...) \
    vidadc_fail_as(error, VIDADC_ERROR_VALUE, __VA_ARGS__)

/* A copy of @text in which control characters cannot break a line. */
char *vidadc_printable(const char *text);

#endif
