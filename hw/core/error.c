/* SPDX-License-Identifier: MIT */
#include "core/error.h"

GQuark vidadc_error_quark(void)
{
    return g_quark_from_static_string("vidadc-error");
}

char *vidadc_printable(const char *text)
{
    char *copy = g_utf8_make_valid(text, -1);

    for (char *c = copy; *c; c++) {
        if (g_ascii_iscntrl(*c)) {
            *c = ' ';
        }
    }
    return copy;
}

bool vidadc_fail_as(GError **error, VidadcError code, const char *format, ...)
{
    g_autofree char *message = NULL;
    g_autofree char *line = NULL;
    va_list arguments;

    va_start(arguments, format);
    message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    line = vidadc_printable(message);
    g_set_error_literal(error, VIDADC_ERROR, (int)code, line);
    return false;
}
