/* SPDX-License-Identifier: MIT */
/* The multiplexers, and how this chip sets up its sync processor and PLL. */
#include "tvp7002/tvp7002.h"

#define SOG_STEP_UV 11270
#define SEPARATOR_TICK_FS (133 * VIDADC_FS_PER_NS)
#define HSOUT_DELAY_CLOCKS 5
#define WRONG_RANGE_JITTER_FS (2 * VIDADC_FS_PER_NS)
#define INPUTS 3 /* green has one more */

const int tvp7002_vco_mhz[] = { 12, 36, 70, 135, 165 };

/* At 0 the threshold is still above the tip, but any noise crosses it. */
static int sog_threshold_mv(int setting)
{
    return (int)MAX(vidadc_div_round((int64_t)setting * SOG_STEP_UV, 1000), 1);
}

const GenlockDesign tvp7002_design = {
    .sog_threshold_mv = sog_threshold_mv,
    .separator_tick_fs = SEPARATOR_TICK_FS,
    .vsout_wire = tvp7002_vsout_wire,
    .coast_off = { TVP7002_MISC4, TVP7002_MISC4_COAST_OFF },
    .least_pre_coast = 1,
};

static bool input_is_plugged(const Tvp7002 *adc, uint32_t mask, int inputs)
{
    int number = 1 + tvp7002_get(adc, TVP7002_MUX1, mask);

    return number <= inputs &&
           vidadc_chip_video_input(&adc->genlock.chip, number)->ops;
}

bool tvp7002_video_is_plugged(const Tvp7002 *adc, int channel)
{
    return input_is_plugged(adc, TVP7002_MUX1_VIDEO(channel),
                            INPUTS + (channel == VIDADC_GREEN));
}

bool tvp7002_wire_is_plugged(const Tvp7002 *adc, VidadcWireId id)
{
    int64_t pins = adc->genlock.chip.settings.sync_input;

    if (id == VIDADC_WIRE_GREEN) {
        return input_is_plugged(adc, TVP7002_MUX1_SOG, INPUTS);
    }
    return !pins || pins == 1 + tvp7002_get(adc, TVP7002_MUX2,
                                            id == VIDADC_WIRE_HSYNC
                                                ? TVP7002_MUX2_HSYNC_B
                                                : TVP7002_MUX2_VSYNC_B);
}

static GenlockSyncSetup sync_setup(const Tvp7002 *adc)
{
    GenlockSyncSetup setup = {
        .sogout_as_input = true,
        .sogout_inverted = TVP7002_FIELD(adc, MISC3, INVERT_SOGOUT),
    };

    for (VidadcWireId id = 0; id <= VIDADC_WIRE_GREEN; id++) {
        if (!tvp7002_wire_is_plugged(adc, id) ||
            TVP7002_FIELD(adc, MISC4, SYNC_RESET)) {
            setup.open_inputs |= 1u << id;
        }
    }
    if (TVP7002_FIELD(adc, POWER, SOG_OFF) ||
        TVP7002_FIELD(adc, POWER, SLICER_OFF)) {
        setup.open_inputs |= 1u << VIDADC_WIRE_GREEN;
    }
    return setup;
}

int64_t tvp7002_reference_hz(const Tvp7002 *adc)
{
    const VidadcChipSettings *settings = &adc->genlock.chip.settings;

    return 1000 * (TVP7002_FIELD(adc, MUX2, EXT_REFERENCE)
                       ? settings->ext_clk_khz
                       : settings->reference_khz);
}

static int64_t stripper_fs(const Tvp7002 *adc)
{
    return tvp7002_byte(adc, TVP7002_STRIPPER_WIDTH) * VIDADC_FS_PER_S /
           tvp7002_reference_hz(adc);
}

int64_t tvp7002_clamp_reference_fs(const Tvp7002 *adc)
{
    int64_t hsync_fs = adc->genlock.sync.timing.width_fs;

    if (TVP7002_FIELD(adc, FORMAT, CLAMP_FROM_START)) {
        return 0;
    }
    return TVP7002_FIELD(adc, MISC4, STRIPPER) ? MIN(hsync_fs, stripper_fs(adc))
                                               : hsync_fs;
}

int64_t tvp7002_vco_hz(const Tvp7002 *adc)
{
    return genlock_clock_hz(&adc->genlock, adc->genlock.state.divider);
}

bool tvp7002_range_suits(const Tvp7002 *adc)
{
    const int *edges_mhz =
        &tvp7002_vco_mhz[tvp7002_get(adc, GENLOCK_PLL, GENLOCK_PLL_VCO_RANGE)];
    int64_t vco_hz = tvp7002_vco_hz(adc);

    return !genlock_exceeds(edges_mhz[0] * VIDADC_PPM, vco_hz) &&
           !genlock_exceeds(vco_hz, edges_mhz[1] * VIDADC_PPM);
}

static bool is_stopped(const Tvp7002 *adc)
{
    return !tvp7002_get(adc, GENLOCK_CONTROL, GENLOCK_CONTROL_POWER_ON) ||
           TVP7002_FIELD(adc, MISC1, PLL_OFF) ||
           (!genlock_has_sync(&adc->genlock) &&
            !tvp7002_get(adc, GENLOCK_CONTROL, TVP7002_CONTROL_STAY_AWAKE));
}

/* The clock when the VCO is at @percent of an edge of its ranges. */
static int64_t clock_at_hz(const Tvp7002 *adc, int edge, int percent)
{
    return tvp7002_vco_mhz[edge] * INT64_C(10000) * percent /
           tvp7002_post_divider(adc);
}

static void set_hsout(const Tvp7002 *adc, GenlockPllSetup *setup)
{
    const GenlockSync *sync = &adc->genlock.sync;

    if (TVP7002_FIELD(adc, BYPASS, HSYNC)) {
        setup->hsout_high =
            sync->line.pulses_high != sync->setup.sogout_inverted;
        setup->hsout_clocks =
            (int)vidadc_div_round(sync->timing.width_fs * setup->clocks,
                                  MAX(sync->timing.line_fs, 1));
        return;
    }
    setup->hsout_high = tvp7002_get(adc, GENLOCK_SYNC, TVP7002_SYNC_HSOUT_HIGH);
    setup->hsout_clocks = tvp7002_byte(adc, GENLOCK_HSOUT_WIDTH);
    setup->hsout_delay_clocks =
        (HSOUT_DELAY_CLOCKS + tvp7002_byte(adc, TVP7002_HSOUT_START)) %
        setup->clocks;
}

static GenlockPllSetup pll_setup(const Tvp7002 *adc)
{
    const int slow = 100 - GENLOCK_VCO_MARGIN_PERCENT;
    int range = tvp7002_get(adc, GENLOCK_PLL, GENLOCK_PLL_VCO_RANGE);
    GenlockPllSetup setup = {
        .stopped = is_stopped(adc),
        .clocks =
            MAX(adc->genlock.state.divider / tvp7002_post_divider(adc), 1),
        .lowest_hz = clock_at_hz(adc, 0, slow),
        .highest_hz = clock_at_hz(adc, GENLOCK_VCO_RANGES,
                                  100 + GENLOCK_VCO_MARGIN_PERCENT),
        .idle_hz = clock_at_hz(adc, range, slow),
        .free_running = !TVP7002_FIELD(adc, MUX2, PLL_CLOCK),
        .jitter_fs = tvp7002_flaws(adc).jitter_ps * VIDADC_FS_PER_PS +
                     (tvp7002_range_suits(adc) ? 0 : WRONG_RANGE_JITTER_FS),
        .strips = TVP7002_FIELD(adc, MISC4, STRIPPER),
        .stripper_fs = stripper_fs(adc),
    };

    if (setup.free_running) {
        setup.idle_hz = 1000 * adc->genlock.chip.settings.ext_clk_khz;
    }
    set_hsout(adc, &setup);
    return setup;
}

void tvp7002_sync_derive(Tvp7002 *adc, bool new_input)
{
    genlock_sync_derive(&adc->genlock, sync_setup(adc), new_input);
    genlock_pll_derive(&adc->genlock, pll_setup(adc));
}
