/* SPDX-License-Identifier: MIT */
#include "fuzz/registers.h"

#include "debug/names.h"

/* Drivers decide by what the chip reports, and seldom read a setting back. */
#define REPORT_WEIGHT 8

const char *fuzz_register_name(const VidadcChipModel *chip, int target)
{
    g_autoptr(VidadcChip) part = vidadc_chip_new(chip);
    const VidadcRegisterName *entry = vidadc_register_names(part);

    if (target < VIDADC_STATUS_BYTE &&
        vidadc_chip_register_kind(part, (uint8_t)target) ==
            VIDADC_REGISTER_ABSENT) {
        return NULL;
    }
    while (entry->name && entry->address != target) {
        entry++;
    }
    return entry->name;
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
    g_autoptr(VidadcChip) part = vidadc_chip_new(chip);
    GArray *steps = g_array_new(false, false, sizeof(FuzzStep));

    for (int address = 0; address <= UINT8_MAX; address++) {
        VidadcRegisterKind kind =
            vidadc_chip_register_kind(part, (uint8_t)address);

        if (kind == VIDADC_REGISTER_WRITABLE ||
            fuzz_register_name(chip, address)) {
            add(steps, FUZZ_REGISTER, address,
                kind == VIDADC_REGISTER_READ_ONLY);
        }
    }
    for (int index = 0; index < chip->status_bytes; index++) {
        add(steps, FUZZ_STATUS_BYTE, index, true);
    }
    return steps;
}
