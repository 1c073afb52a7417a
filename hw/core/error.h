/* SPDX-License-Identifier: MIT */
#ifndef VIDADC_ERROR_H
#define VIDADC_ERROR_H

#include <glib.h>
#include <stdbool.h>

#define VIDADC_ERROR g_quark_from_static_string("vidadc-error")

/* Sets @error to one line that names the cause, and returns false. */
bool vidadc_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A copy of @text in which control characters cannot break a line. */
char *vidadc_printable(const char *text);

#endif
