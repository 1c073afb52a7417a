/* SPDX-License-Identifier: MIT */
/* The page of the properties of the source, the chips and their faults. */
#include <inttypes.h>
#include <stdio.h>

#include "tables/tables.h"
#include "vidadc.h"

/* The default of a property of @owner, as text */
typedef char *GetDefault(const void *owner, const VidadcProperty *property);

static char *default_of_source(const void *source,
                               const VidadcProperty *property)
{
    return vidadc_source_get(source, property->name);
}

static char *default_of_chip(const void *chip, const VidadcProperty *property)
{
    return vidadc_chip_get(chip, property->name);
}

static char *default_of_faults(const void *faults,
                               const VidadcProperty *property)
{
    return vidadc_property_format(property, faults);
}

static void print_values(const VidadcProperty *property)
{
    switch (property->type) {
    case VIDADC_PROPERTY_TEXT:
        printf("text");
        break;
    case VIDADC_PROPERTY_BOOL:
        printf("`on`, `off`");
        break;
    case VIDADC_PROPERTY_INT:
        printf("%" PRId64 " to %" PRId64, property->min, property->max);
        break;
    case VIDADC_PROPERTY_SEED:
        printf("any 64-bit number");
        break;
    case VIDADC_PROPERTY_CHOICE:
        for (int i = 0; property->choices[i]; i++) {
            printf("%s`%s`", i ? ", " : "", property->choices[i]);
        }
    }
}

static void print_table(const char *heading, const VidadcProperty *table,
                        GetDefault *get, const void *owner)
{
    printf("\n## %s\n\n| Property | Values | Default | Meaning "
           "|\n|---|---|---|---|\n",
           heading);
    for (; table->name; table++) {
        g_autofree char *value = get(owner, table);

        printf("| `%s` | ", table->name);
        print_values(table);
        printf(" | %s | %s |\n", value, table->help);
    }
}

void tables_print_properties(void)
{
    g_autoptr(VidadcSource) source = vidadc_source_new();

    puts("# Properties\n\n"
         "These have the same names in QEMU, in `--source` and `--chip`, and "
         "in scenarios.\n"
         "The pages of the [source](source.md) and of each chip say more about "
         "them, and\n"
         "the page on [scenarios](scenarios.md) about faults. A chip also "
         "takes `address`, which is one of\n"
         "[its I2C addresses](registers.md), and [`name` and "
         "`behind`](devices.md#the-kinds).");
    print_table("Source", vidadc_source_properties, default_of_source, source);
    for (int i = 0; vidadc_chip_models[i]; i++) {
        const VidadcChipModel *model = vidadc_chip_models[i];
        g_autoptr(VidadcChip) chip = vidadc_chip_new(model);

        print_table(model->name, model->properties, default_of_chip, chip);
    }
    print_table("Faults of every chip", vidadc_chip_fault_properties,
                default_of_faults, &(VidadcChipFaults){ 0 });
    print_table("Faults of the capture device", vidadc_capture_fault_properties,
                default_of_faults, &(VidadcCaptureFaults){ 0 });
}
