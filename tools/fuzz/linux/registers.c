/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/registers.h"

#include "chip/description.h"

/* Drivers decide by what the chip reports, and seldom read a setting back. */
#define REPORT_WEIGHT 8

const char *fuzz_register_name(const VidadcChipModel *chip, int target)
{
    const VidadcRegisterName *row = vidadc_register_find(chip, target);

    return row ? row->name : NULL;
}

static void add(GArray *steps, FuzzAction action, int number, bool is_report)
{
    FuzzStep step = { .action = (uint8_t)action, .a = (uint8_t)number };

    for (int left = is_report ? REPORT_WEIGHT : 1; left; left--) {
        g_array_append_val(steps, step);
    }
}

GArray *fuzz_register_steps(const VidadcChipModel *chip)
{
    GArray *steps = g_array_new(false, false, sizeof(FuzzStep));

    for (int address = 0; address <= UINT8_MAX; address++) {
        const VidadcRegisterName *row = vidadc_register_find(chip, address);

        if (row) {
            add(steps, FUZZ_REGISTER, address, row->read_only != 0);
        }
    }
    for (int index = 0; index < chip->status_bytes; index++) {
        add(steps, FUZZ_STATUS_BYTE, index, true);
    }
    return steps;
}
