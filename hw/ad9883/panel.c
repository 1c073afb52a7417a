/* SPDX-License-Identifier: MIT */
/* The panel's sliders for a 9883, and its menu of mistakes. */
#include "ad9883/ad9883.h"
#include "genlock/panel.h"

#define DIVIDER_EXCESS 5
#define DIVIDER_LSB_VALUES 16
#define DARK_CLAMP_CLOCKS 48
/* From about here on, the lowest VCO range cannot lock; below, the highest. */
#define FAST_PIXEL_FS (16 * VIDADC_FS_PER_NS)

/* clang-format off */
#define WHOLE(name) { AD9883_##name, UINT8_MAX }
#define FIELD(owner, name) { AD9883_##owner, AD9883_##owner##_##name }
#define CHANNEL(name, channel) { AD9883_##name + VIDADC_##channel, UINT8_MAX }
#define EACH_CHANNEL(name, number)                                             \
    { CHANNEL(name, RED), .value = (number) },                                 \
    { CHANNEL(name, GREEN), .value = (number) },                               \
    { CHANNEL(name, BLUE), .value = (number) }
/* clang-format on */

static const VidadcSyncPlan *plan_of(const VidadcBothEnds *ends)
{
    return vidadc_source_plan(ends->source);
}

static VidadcRange near_right_divider(const VidadcBothEnds *ends, int divider)
{
    return genlock_near_right_divider(ends, divider, -1);
}

static int large_divider_msb(const VidadcBothEnds *ends)
{
    return (plan_of(ends)->htotal - 1 + DIVIDER_EXCESS) / DIVIDER_LSB_VALUES;
}

static int large_divider_lsb(const VidadcBothEnds *ends)
{
    return (plan_of(ends)->htotal - 1 + DIVIDER_EXCESS) % DIVIDER_LSB_VALUES;
}

static int clamp_after_porch(const VidadcBothEnds *ends)
{
    return CLAMP(plan_of(ends)->mode->hback, 0, UINT8_MAX);
}

static int clamp_into_picture(const VidadcBothEnds *ends)
{
    return plan_of(ends)->mode->hback > UINT8_MAX ? UINT8_MAX
                                                  : DARK_CLAMP_CLOCKS;
}

static int farthest_vco_range(const VidadcBothEnds *ends)
{
    return vidadc_source_signal(ends->source)->step_fs < FAST_PIXEL_FS
               ? 0
               : GENLOCK_VCO_RANGES - 1;
}

/* clang-format off */
const VidadcSlider ad9883_sliders[] = {
    { "Divider", { WHOLE(DIVIDER_MSB), FIELD(DIVIDER_LSB, BITS) },
      .reach = near_right_divider },
    { "Phase", { FIELD(PHASE, STEPS) }, .moves_samples = true },
    { "Clamp start", { WHOLE(CLAMP_PLACEMENT) }, .tint = "violet" },
    { "Clamp length", { WHOLE(CLAMP_DURATION) }, .tint = "violet" },
    { "Red gain", { CHANNEL(GAIN, RED) }, .tint = "red" },
    { "Green gain", { CHANNEL(GAIN, GREEN) }, .tint = "green" },
    { "Blue gain", { CHANNEL(GAIN, BLUE) }, .tint = "blue" },
    { "Red offset", { CHANNEL(OFFSET, RED) }, .tint = "red" },
    { "Green offset", { CHANNEL(OFFSET, GREEN) }, .tint = "green" },
    { "Blue offset", { CHANNEL(OFFSET, BLUE) }, .tint = "blue" },
    { 0 },
};

const VidadcMistake ad9883_mistakes[] = {
    { "Vertical bars", "The divider is five too large.",
      .writes = { { WHOLE(DIVIDER_MSB), .compute = large_divider_msb },
                  { FIELD(DIVIDER_LSB, BITS), .compute = large_divider_lsb } } },
    { "Blur and shimmer", "The phase puts the samples on the edges.",
      .writes = { { FIELD(PHASE, STEPS), .compute = genlock_phase_on_edge } } },
    { "Dark lines", "The clamp runs into the picture.",
      .writes = { { WHOLE(CLAMP_PLACEMENT), .compute = clamp_after_porch },
                  { WHOLE(CLAMP_DURATION), .compute = clamp_into_picture } },
      .source = VIDADC_TEXTS("stretch", "on") },
    { "Shifted picture, lifted green",
      "Hsync's polarity is forced the wrong way.",
      .writes = { { FIELD(SYNC, POLARITY_OVERRIDE), .value = 1 },
                  { FIELD(SYNC, HSYNC_HIGH), .compute = genlock_wrong_polarity } },
      .source = VIDADC_TEXTS("sync", "green"), .upsets_sync = true },
    { "Green haze", "A short clamp sits in the echo of sync.",
      .writes = { { WHOLE(CLAMP_PLACEMENT), .value = 0 },
                  { WHOLE(CLAMP_DURATION), .value = 1 } },
      .source = VIDADC_TEXTS("sync", "green", "echo-ppm", "200000",
                             "echo-delay-ps", "30000") },
    { "Tearing at the top", "The PLL does not coast through composite sync.",
      .writes = { { FIELD(CONTROL, COAST_ON_VSYNC), .value = 0 },
                  { FIELD(PLL, CURRENT), .value = 3 } },
      .source = VIDADC_TEXTS("sync", "composite", "stretch", "on"),
      .upsets_sync = true },
    { "Leaning picture", "The PLL coasts through the picture.",
      .writes = { { FIELD(CONTROL, COAST_ON_VSYNC), .value = 1 },
                  { WHOLE(PRE_COAST), .compute = genlock_long_coast_lines },
                  { WHOLE(POST_COAST), .compute = genlock_long_coast_lines } },
      .source = VIDADC_TEXTS("sync", "composite", "jitter-ps", "6000"),
      .upsets_sync = true },
    { "Torn lines", "The SOG threshold lies in the noise.",
      .writes = { { FIELD(SOG, THRESHOLD), .value = 31 } },
      .source = VIDADC_TEXTS("sync", "green", "noise-uv", "6000"),
      .upsets_sync = true },
    { "Green cast", "Pb and Pr are clamped to ground.",
      .writes = { { FIELD(SOG, MIDSCALE_ALL), .value = 0 } },
      .source = VIDADC_TEXTS("encoding", "ypbpr") },
    { "Merged highlights", "800 mV goes into a range of 700 mV.",
      .writes = { EACH_CHANNEL(GAIN, 0x66) },
      .source = VIDADC_TEXTS("level-mv", "800") },
    { "Washed out", "The range is 1 V, and the offset lifts black.",
      .writes = { EACH_CHANNEL(GAIN, 0xff), EACH_CHANNEL(OFFSET, 0x30) } },
    { "No lock", "The VCO range is far from the clock.",
      .writes = { { FIELD(PLL, VCO_RANGE), .compute = farthest_vco_range } },
      .upsets_sync = true },
    { "Lost sync on green", "The SOG threshold is too high for a weak pulse.",
      .writes = { { FIELD(SOG, THRESHOLD), .value = 0 } },
      .source = VIDADC_TEXTS("sync", "green", "sync-mv", "250"),
      .upsets_sync = true },
    { "A Vsync in every line",
      "The separator's threshold is shorter than Hsync.",
      .writes = { { WHOLE(SEPARATOR), .value = 1 } },
      .source = VIDADC_TEXTS("sync", "composite"), .upsets_sync = true },
    { "A divider that does not change", "Register 01 is written without 02.",
      .writes = { { WHOLE(DIVIDER_MSB), .compute = genlock_other_divider_msb } } },
    { 0 },
};
/* clang-format on */
