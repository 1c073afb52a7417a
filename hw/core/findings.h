/* SPDX-License-Identifier: MIT */
/* What a bench engineer would tell you; docs/findings.md lists the ids. */
#ifndef VIDADC_FINDINGS_H
#define VIDADC_FINDINGS_H

#include <glib.h>

/* Appends the line "ID: the numbers; the cure". */
void vidadc_finding(GString *findings, const char *id, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

#endif
