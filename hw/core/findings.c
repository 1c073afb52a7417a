/* SPDX-License-Identifier: MIT */
#include "core/findings.h"

void vidadc_finding(GString *findings, const char *id, const char *format, ...)
{
    va_list arguments;

    g_string_append_printf(findings, "%s: ", id);
    va_start(arguments, format);
    g_string_append_vprintf(findings, format, arguments);
    va_end(arguments);
    g_string_append_c(findings, '\n');
}
