/* SPDX-License-Identifier: MIT */
/* The panel's sliders for the TVP7002, and its menu of mistakes. */
#include "genlock/panel.h"
#include "tvp7002/tvp7002.h"

#define DIVIDER_EXCESS 5
#define DIVIDER_LSB_VALUES 16
#define SLIDER_OFFSET_REACH 32
#define NEUTRAL_OFFSET 0x80

/* clang-format off */
#define WHOLE(address) { address, UINT8_MAX }
#define FIELD(owner, name) { owner, owner##_##name }
#define COARSE_GAIN(colour)                                                    \
    { TVP7002_COARSE_GAIN(VIDADC_##colour),                                    \
      TVP7002_COARSE_GAIN_BITS(VIDADC_##colour) }
/* clang-format on */

static VidadcRange near_right_divider(const VidadcBothEnds *ends, int divider)
{
    return genlock_near_right_divider(ends, divider, 0);
}

static VidadcRange near_neutral(const VidadcBothEnds *ends, int offset)
{
    return (VidadcRange){ NEUTRAL_OFFSET - SLIDER_OFFSET_REACH,
                          NEUTRAL_OFFSET + SLIDER_OFFSET_REACH };
}

static int large_divider(const VidadcBothEnds *ends)
{
    return vidadc_source_plan(ends->source)->htotal *
               tvp7002_post_divider((const Tvp7002 *)ends->chip) +
           DIVIDER_EXCESS;
}

static int large_divider_msb(const VidadcBothEnds *ends)
{
    return MIN(large_divider(ends) / DIVIDER_LSB_VALUES, UINT8_MAX);
}

static int large_divider_lsb(const VidadcBothEnds *ends)
{
    return large_divider(ends) % DIVIDER_LSB_VALUES;
}

/* clang-format off */
const VidadcSlider tvp7002_sliders[] = {
    { "Divider", { WHOLE(GENLOCK_DIVIDER_MSB), FIELD(GENLOCK_DIVIDER_LSB, BITS) },
      .reach = near_right_divider },
    { "Phase", { FIELD(GENLOCK_PHASE, STEPS) }, .moves_samples = true },
    { "Clamp start", { WHOLE(GENLOCK_CLAMP_PLACEMENT) }, .tint = "violet" },
    { "Clamp length", { WHOLE(GENLOCK_CLAMP_DURATION) }, .tint = "violet" },
    { "ALC start", { WHOLE(TVP7002_ALC_PLACEMENT) }, .tint = "violet" },
    { "Red gain", { WHOLE(TVP7002_FINE_GAIN(VIDADC_RED)) }, .tint = "red" },
    { "Green gain", { WHOLE(TVP7002_FINE_GAIN(VIDADC_GREEN)) }, .tint = "green" },
    { "Blue gain", { WHOLE(TVP7002_FINE_GAIN(VIDADC_BLUE)) }, .tint = "blue" },
    { "Red offset", { WHOLE(TVP7002_FINE_OFFSET(VIDADC_RED)) }, .tint = "red",
      .reach = near_neutral },
    { "Green offset", { WHOLE(TVP7002_FINE_OFFSET(VIDADC_GREEN)) },
      .tint = "green", .reach = near_neutral },
    { "Blue offset", { WHOLE(TVP7002_FINE_OFFSET(VIDADC_BLUE)) },
      .tint = "blue", .reach = near_neutral },
    { 0 },
};

const VidadcMistake tvp7002_mistakes[] = {
    { "Vertical bars", "The divider is five too large.",
      .writes = { { WHOLE(GENLOCK_DIVIDER_MSB), .compute = large_divider_msb },
                  { FIELD(GENLOCK_DIVIDER_LSB, BITS),
                    .compute = large_divider_lsb } } },
    { "Blur and shimmer", "The phase puts the samples on the edges.",
      .writes = { { FIELD(GENLOCK_PHASE, STEPS),
                    .compute = genlock_phase_on_edge } } },
    { "Lifted black", "The ALC takes the sync pulse for black.",
      .writes = { { FIELD(TVP7002_FORMAT, CLAMP_FROM_START), .value = 1 },
                  { WHOLE(TVP7002_ALC_PLACEMENT), .value = 4 } },
      .source = VIDADC_TEXTS("sync", "green") },
    { "Green cast", "Pb and Pr are clamped to the bottom.",
      .writes = { { { GENLOCK_SOG, TVP7002_SOG_MID_LEVELS }, .value = 0 } },
      .source = VIDADC_TEXTS("encoding", "ypbpr") },
    { "Merged highlights", "The coarse gain overdrives the converters.",
      .writes = { { COARSE_GAIN(RED), .value = 15 },
                  { COARSE_GAIN(GREEN), .value = 15 },
                  { COARSE_GAIN(BLUE), .value = 15 } } },
    { "Washed out", "Without the ALC, the coarse offset lifts black.",
      .writes = { { FIELD(TVP7002_ALC, ENABLE), .value = 0 } } },
    { "False colours", "The matrix for RGB is applied to YPbPr.",
      .writes = { { FIELD(TVP7002_MISC3, MATRIX), .value = 1 } },
      .source = VIDADC_TEXTS("encoding", "ypbpr") },
    { "A missing colour", "Red's multiplexer selects no input.",
      .writes = { { { TVP7002_MUX1, TVP7002_MUX1_VIDEO(VIDADC_RED) },
                    .value = 3 } } },
    { "Tearing at the top", "The PLL does not coast through composite sync.",
      .writes = { { FIELD(TVP7002_MISC4, COAST_OFF), .value = 1 },
                  { FIELD(TVP7002_MISC4, STRIPPER), .value = 0 },
                  { FIELD(GENLOCK_PLL, CURRENT), .value = 1 } },
      .source = VIDADC_TEXTS("sync", "green"), .upsets_sync = true },
    { "A divider that does not change", "Register 01 is written without 02.",
      .writes = { { WHOLE(GENLOCK_DIVIDER_MSB),
                    .compute = genlock_other_divider_msb } } },
    { 0 },
};
/* clang-format on */
