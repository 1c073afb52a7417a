/* SPDX-License-Identifier: MIT */
/* All that sets the three chips apart. */
#include "ad9883/ad9883.h"

/* clang-format off */
#define COMMON_RESET                                                           \
    [AD9883_DIVIDER_MSB] = 0x69, [AD9883_DIVIDER_LSB] = 0xd0,                  \
    [AD9883_PLL] = 0x48, [AD9883_HSOUT_WIDTH] = 0x20,                          \
    [AD9883_GAIN] = 0x80, 0x80, 0x80, [AD9883_OFFSET] = 0x80, 0x80, 0x80,      \
    [AD9883_SYNC] = 0x40, [AD9883_CONTROL] = 0x4e, [AD9883_SOG] = 0xb8,        \
    [AD9883_SEPARATOR] = 0x20

#define AD_RESET                                                               \
    COMMON_RESET, [AD9883_PHASE] = 0x80, [AD9883_CLAMP_PLACEMENT] = 0x80,      \
    [AD9883_CLAMP_DURATION] = 0x80, [AD9883_FORMAT] = 0xff

#define COMMON_UNUSED_BITS                                                     \
    [AD9883_DIVIDER_LSB] = 0x0f, [AD9883_PLL] = 0x07, [AD9883_PHASE] = 0x07,   \
    [AD9883_TEST_16] = 0xff

#define AD_UNUSED_BITS COMMON_UNUSED_BITS, [AD9883_OFFSET] = 0x01, 0x01, 0x01

#define PIN_PROPERTIES                                                         \
    VIDADC_CHIP_CHOICE("clamp-pin", "level that CLAMP is strapped to",         \
                       clamp_pin_high, "low", "high"),                         \
    VIDADC_CHIP_CHOICE("coast-pin", "level that COAST is strapped to",         \
                       coast_pin_high, "low", "high")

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
            PIN_PROPERTIES,
            SPEED_GRADE_PROPERTY,
            VIDADC_CHIP_CHOICE("grade", "commercial (k) or industrial (b)",
                               grade, "k", "b"),
            { 0 },
        },
    .source_defaults = source_defaults,
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .reset = { AD_RESET },
            .must_be_clear = { AD_UNUSED_BITS, [AD9883_CONTROL] = 0x01 },
            .must_be_set = { [AD9883_FORMAT] = 0x0c },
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
            PIN_PROPERTIES,
            SPEED_GRADE_PROPERTY,
            { 0 },
        },
    .source_defaults = source_defaults,
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .reset = { COMMON_RESET, [AD9883_PHASE] = 0x40,
                       [AD9883_CLAMP_PLACEMENT] = 0x05,
                       [AD9883_CLAMP_DURATION] = 0x05, [AD9883_FORMAT] = 0x02 },
            .must_be_clear = { COMMON_UNUSED_BITS, [AD9883_CONTROL] = 0x01,
                               [AD9883_FORMAT] = 0xf5 },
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
            PIN_PROPERTIES,
            { 0 },
        },
    .source_defaults = source_defaults,
    .ops = &ad9883_ops,
    .variant =
        &(const Ad9883Variant){
            .reset = { AD_RESET, [CAT9883_CALIBRATION] = 0x03,
                       [CAT9883_OUTPUT] = CAT9883_OUTPUT_ENABLE },
            .must_be_clear = { AD_UNUSED_BITS, [CAT9883_CALIBRATION] = 0xf0 },
            .vco_mhz = { { 12, 32, 64, 110, 150 } },
            .recommended = { cat_recommended },
            .typical = { 7000, 7500, 1500, 400 },
            .worst = { { { 70000, 40000, 1800, 1000 } } },
            .extended = true,
            .ignores_copy_protection = true,
        },
};
