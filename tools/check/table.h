/* SPDX-License-Identifier: MIT */
/* The verdict of vidadc check, for people and for CI */
#ifndef VIDADC_TOOLS_CHECK_TABLE_H
#define VIDADC_TOOLS_CHECK_TABLE_H

#include "check/causes.h"

void table_print_title(const char *verb, const Machine *machine);
/* Those from number @first on */
void table_print_rows(const Check *check, guint first);
void table_print_end(const Check *check, const GPtrArray *causes);
bool table_write_junit(const Check *check, const GPtrArray *causes,
                       const char *path, GError **error);

#endif
