/* SPDX-License-Identifier: MIT */
/* Puts a place in the firmware into words, as far as its file allows. */
#ifndef VIDADC_TOOLS_MACHINE_FIRMWARE_BACKTRACE_H
#define VIDADC_TOOLS_MACHINE_FIRMWARE_BACKTRACE_H

#include <json-glib/json-glib.h>

#include "machine/machine.h"

/*
 * Appends "PC ADDRESS in FUNCTION (FILE:LINE), called from ...". @place is one
 * of the vidadc-observer device's; only its "pc" need be there.
 */
void backtrace_append(GString *text, const Machine *machine, JsonObject *place);
/* A few words, such as "in main", which are the same for one mistake */
char *backtrace_name_culprit(const Machine *machine, JsonObject *place);

#endif
