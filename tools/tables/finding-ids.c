/* SPDX-License-Identifier: MIT */
/* The page that lists every finding. */
#include <stdio.h>

#include "chip/description.h"
#include "tables/tables.h"

enum {
    SYNC,
    CLOCK,
    PICTURE,
    REGISTERS
};

static const char *const subjects[] = { "Sync", "Clock", "Picture",
                                        "Registers" };

static const struct {
    int subject;
    VidadcSeverity severity;
    const char *meaning;
} rows[FINDING_IDS] = {
#define FINDING(name, id, subject, severity, meaning) \
    { subject, VIDADC_SEVERITY_##severity, meaning },
#include "instruments/finding-rows.inc"
};

static void print_row(VidadcFindingId id)
{
    g_autoptr(GString) chips = g_string_new(NULL);
    bool all = true;

    for (int i = 0; vidadc_chip_models[i]; i++) {
        if (vidadc_chip_model_raises(vidadc_chip_models[i], id)) {
            g_string_append_printf(chips, "%s%s", chips->len ? ", " : "",
                                   vidadc_chip_models[i]->name);
        } else {
            all = false;
        }
    }
    printf("| `%s` | %s | %s | %s |\n", vidadc_finding_ids[id],
           all ? "all" : chips->str, vidadc_severity_names[rows[id].severity],
           rows[id].meaning);
}

void tables_print_finding_ids(void)
{
    puts("# The ids of findings\n\n"
         "[Findings](findings.md) explains the severities, and where to read "
         "findings.");
    for (int subject = SYNC; subject <= REGISTERS; subject++) {
        printf("\n## %s\n\n| Id | Chips | Severity | Raised when "
               "|\n|---|---|---|---|\n",
               subjects[subject]);
        for (VidadcFindingId id = 0; id < FINDING_IDS; id++) {
            if (rows[id].subject == subject) {
                print_row(id);
            }
        }
    }
}
