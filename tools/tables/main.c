/* SPDX-License-Identifier: MIT */
/* vidadc-tables PAGE, which scripts/manual-tables runs. It is not installed. */
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "tables/tables.h"

static const struct {
    const char *name;
    void (*print)(void);
} pages[] = {
    { "registers", tables_print_registers },
    { "properties", tables_print_properties },
    { "finding-ids", tables_print_finding_ids },
};

int main(int argc, char **argv)
{
    for (size_t i = 0; argc == 2 && i < G_N_ELEMENTS(pages); i++) {
        if (g_str_equal(argv[1], pages[i].name)) {
            pages[i].print();
            return fflush(stdout) ? EXIT_FAILED : EXIT_OK;
        }
    }
    g_printerr("Usage: vidadc-tables registers|properties|finding-ids\n");
    return EXIT_BAD_INPUT;
}
