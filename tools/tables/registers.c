/* SPDX-License-Identifier: MIT */
/* The page of each chip's limits, pins and registers. */
#include <stdio.h>

#include "chip/description.h"
#include "tables/tables.h"

/* As a data sheet has them: "7:5, 1" */
static void print_bits(unsigned mask)
{
    const char *separator = "";

    for (int high = CHAR_BIT - 1, low; high >= 0; high = low - 1) {
        low = high;
        if (!(mask >> high & 1)) {
            continue;
        }
        while (low > 0 && mask >> (low - 1) & 1) {
            low--;
        }
        printf("%s%d", separator, high);
        if (low != high) {
            printf(":%d", low);
        }
        separator = ", ";
    }
}

static void print_register(const VidadcRegisterName *row)
{
    if (row->address >= VIDADC_STATUS_BYTE) {
        printf("| status %d", row->address - VIDADC_STATUS_BYTE);
    } else {
        printf("| %02X", row->address);
    }
    if (row->name) {
        printf(" `%s`", row->name);
    }
    if (row->read_only == UINT8_MAX) {
        printf(" | read-only | | | %s", row->meaning);
    } else {
        printf(" | %02X | | | %s", row->reset, row->meaning);
    }
    if (row->read_only && row->read_only != UINT8_MAX) {
        printf(" Read-only bits: ");
        print_bits(row->read_only);
        printf(".");
    }
    printf("%s |\n", row->undocumented ? " It is not in the data sheet." : "");
    for (int i = 0; i < VIDADC_MAX_REGISTER_FIELDS && row->fields[i].name;
         i++) {
        printf("| | | ");
        print_bits(row->fields[i].mask);
        printf(" | `%s` | %s |\n", row->fields[i].name, row->fields[i].meaning);
    }
    if (row->reserved) {
        printf("| | | ");
        print_bits(row->reserved);
        printf(" | | Reserved. |\n");
    }
}

static void print_pins(const char *kind, const char *const *names, int limit)
{
    if (!names) {
        return;
    }
    printf("| %s | ", kind);
    for (int i = 0; i < limit && names[i]; i++) {
        printf("%s`%s`", i ? ", " : "", names[i]);
    }
    printf(" |\n");
}

static void print_summary(const VidadcChipModel *model)
{
    printf("\n## %s\n\n| %s | |\n|---|---|\n", model->name, model->description);
    printf("| I2C address | 0x%02x or 0x%02x |\n", model->address,
           model->address + 1);
    printf("| Name in a device tree | `%s` |\n", model->compatible);
    printf("| Highest pixel rate | %g MHz |\n",
           (double)model->max_clock_hz / 1e6);
    printf("| Line rates | %g to %g kHz |\n", (double)model->min_line_hz / 1e3,
           (double)model->max_line_hz / 1e3);
    printf("| Registers | 00 to %02X |\n", model->details->last_register);
    print_pins("Data lanes", model->details->lanes, VIDADC_LANES);
    print_pins("Sync outputs", model->details->sync_pins, INT_MAX);
    print_pins("Logic inputs", model->inputs, INT_MAX);
    print_pins("Logic outputs", model->outputs, INT_MAX);
}

static const VidadcChipModel *first_of_family(const VidadcChipModel *model)
{
    const VidadcChipModel *const *first = vidadc_chip_models;

    while ((*first)->details->registers != model->details->registers) {
        first++;
    }
    return *first;
}

static void print_chip(const VidadcChipModel *model)
{
    const VidadcChipModel *first = first_of_family(model);

    print_summary(model);
    if (first != model) {
        printf(
            "\nIts registers are those of the [%s](#%s), except for these.\n",
            first->name, first->name);
    }
    printf("\n| Register | Reset | Bits | Field | Meaning "
           "|\n|---|---|---|---|---|\n");
    for (int address = 0; address < VIDADC_STATUS_BYTE + model->status_bytes;
         address++) {
        const VidadcRegisterName *row = vidadc_register_find(model, address);

        if (row &&
            (first == model || row != vidadc_register_find(first, address))) {
            print_register(row);
        }
    }
}

void tables_print_registers(void)
{
    puts("# Registers and pins\n\n"
         "Register numbers and values are hexadecimal, and the names are those "
         "of dumps,\n"
         "logs and the panel. Reserved bits should keep their reset values. A "
         "register\n"
         "that is not listed holds what is written to it, and has no known "
         "meaning.");
    for (int i = 0; vidadc_chip_models[i]; i++) {
        print_chip(vidadc_chip_models[i]);
    }
}
