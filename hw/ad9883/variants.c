/* SPDX-License-Identifier: MIT */
/* All that sets the three chips apart. */
#include "ad9883/ad9883.h"

/* clang-format off */
#define COMMON_DETAILS                                                         \
    .registers = vidadc_9883_names,                                            \
    .sync_pins = VIDADC_TEXTS("hsout", "vsout", "sogout"),                     \
    .lanes = { "red", "green", "blue" },                                       \
    .max_scl_hz = 100000,                                                      \
    .sliders = ad9883_sliders, .mistakes = ad9883_mistakes

#define SPEED_GRADE_PROPERTY                                                   \
    VIDADC_CHIP_CHOICE("speed-grade", "highest conversion rate, in MSPS",      \
                       speed_grade, "140", "110")

#define K_GRADE_RECOMMENDED                                                    \
    { 25, 0, 6 }, { 32, 0, 6 }, { 36, 1, 4 }, { 40, 1, 4 }, { 50, 1, 5 },      \
    { 56, 1, 5 }, { 65, 2, 5 }, { 75, 2, 4 }, { 79, 2, 4 }, { 86, 2, 5 },      \
    { 95, 2, 5 }, { 108, 2, 6 }, { 135, 3, 6 }

static const Ad9883Recommended ad_k_recommended[] = {
    K_GRADE_RECOMMENDED, { 0 },
}, ad_b_recommended[] = {
    { 25, 0, 3 }, { 32, 1, 2 }, { 36, 1, 2 }, { 40, 1, 3 }, { 50, 1, 4 },
    { 56, 1, 5 }, { 65, 2, 3 }, { 79, 2, 3 }, { 86, 2, 4 }, { 95, 2, 4 },
    { 108, 2, 5 }, { 135, 3, 5 }, { 0 },
}, mst_recommended[] = {
    { 25, 0, 5 }, { 32, 0, 6 }, { 36, 0, 6 }, { 40, 1, 4 }, { 50, 1, 4 },
    { 56, 1, 5 }, { 65, 1, 6 }, { 75, 2, 4 }, { 95, 2, 4 }, { 108, 2, 6 },
    { 135, 3, 5 }, { 0 },
}, cat_recommended[] = {
    { 14, 0, 2 }, K_GRADE_RECOMMENDED, { 149, 3, 6 }, { 0 },
};
/* clang-format on */

static const char *const source_defaults[] = { NULL };

static const VidadcFindingId basic_findings[] = {
    FINDING_LINE_RATE, GENLOCK_FINDINGS, FINDING_NO_REGISTER, FINDING_IDS
};
static const VidadcFindingId cat_findings[] = {
    FINDING_LINE_RATE, GENLOCK_FINDINGS, FINDING_LINE_COUNT_INVALID, FINDING_IDS
};

const VidadcChipModel vidadc_ad9883a = {
    .name = "ad9883a",
    .compatible = "adi,ad9883a",
    .description = "Analog Devices AD9883A video digitizer",
    .address = 0x4c,
    .max_clock_hz = 140000000,
    .min_line_hz = 15000,
    .max_line_hz = 110000,
    .properties =
        (const VidadcProperty[]){
            VIDADC_CHIP_COMMON_PROPERTIES,
            GENLOCK_PIN_PROPERTIES,
            SPEED_GRADE_PROPERTY,
            VIDADC_CHIP_CHOICE("grade", "commercial (k) or industrial (b)",
                               grade, "k", "b"),
            { 0 },
        },
    .source_defaults = source_defaults,
    .details =
        &(const VidadcChipDescription){
            COMMON_DETAILS,
            .last_register = AD9883_LAST_COMMON,
            .findings = basic_findings,
        },
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .vco_mhz = { { 12, 32, 64, 110, 140 }, { 12, 30, 60, 120, 140 } },
            .recommended = { ad_k_recommended, ad_b_recommended },
            .typical = { 7000, 7500, 1300, 400 },
            .worst = { { { 70000, 40000, 1800, 1000 },
                         { 50000, 30000, 1550, 1000 } },
                       { { 75000, 50000, 1800, 1100 },
                         { 75000, 40000, 1550, 1100 } } },
        },
};

const VidadcChipModel vidadc_mst9883 = {
    .name = "mst9883",
    .compatible = "mstar,mst9883",
    .description = "MStar MST9883 video digitizer",
    .address = 0x4c,
    .max_clock_hz = 140000000,
    .min_line_hz = 15000,
    .max_line_hz = 110000,
    .properties =
        (const VidadcProperty[]){
            VIDADC_CHIP_COMMON_PROPERTIES,
            GENLOCK_PIN_PROPERTIES,
            SPEED_GRADE_PROPERTY,
            { 0 },
        },
    .source_defaults = source_defaults,
    .details =
        &(const VidadcChipDescription){
            COMMON_DETAILS,
            .own_registers = mst9883_registers,
            .last_register = AD9883_LAST_COMMON,
            .findings = basic_findings,
        },
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .vco_mhz = { { 12, 36, 72, 110, 140 } },
            .recommended = { mst_recommended },
            .typical = { 5500, 5000, 1000, 300 },
            .worst = { { { 13700, 15000, 1550, 300 },
                         { 13700, 15000, 950, 300 } } },
            .fine_offset = true,
            .has_lock_bit = true,
        },
};

const VidadcChipModel vidadc_cat9883c = {
    .name = "cat9883c",
    .compatible = "ite,cat9883c",
    .description = "Chip Advanced Technology CAT9883C video digitizer",
    .address = 0x4c,
    .max_clock_hz = 150000000,
    .min_line_hz = 15000,
    .max_line_hz = 110000,
    .properties =
        (const VidadcProperty[]){
            VIDADC_CHIP_COMMON_PROPERTIES,
            GENLOCK_PIN_PROPERTIES,
            { 0 },
        },
    .source_defaults = source_defaults,
    .details =
        &(const VidadcChipDescription){
            COMMON_DETAILS,
            .own_registers = cat9883_registers,
            .last_register = UINT8_MAX,
            .findings = cat_findings,
        },
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .vco_mhz = { { 12, 32, 64, 110, 150 } },
            .recommended = { cat_recommended },
            .typical = { 7000, 7500, 1500, 400 },
            .worst = { { { 70000, 40000, 1800, 1000 } } },
            .extended = true,
            .ignores_copy_protection = true,
        },
};
