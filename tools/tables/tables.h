/* SPDX-License-Identifier: MIT */
/* The manual's generated pages, each written to standard output. */
#ifndef VIDADC_TOOLS_TABLES_TABLES_H
#define VIDADC_TOOLS_TABLES_TABLES_H

void tables_print_registers(void);
void tables_print_properties(void);
void tables_print_finding_ids(void);

#endif
