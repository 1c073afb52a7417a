/* SPDX-License-Identifier: MIT */
/* Reset, and the one place that reacts to a change of register, pin or input.
 */
#include "ad9883/ad9883.h"

#define SOG_MAX_MV 330
#define SOG_STEP_MV 10
#define SOG_LOWEST_SETTING 31
#define SOG_LOWEST_MV 10
#define SEPARATOR_TICK_FS (200 * VIDADC_FS_PER_NS)

VidadcPartFlaws ad9883_flaws(const Ad9883 *adc)
{
    const VidadcChipSettings *settings = &adc->genlock.chip.settings;

    switch (settings->part) {
    case VIDADC_PART_TYPICAL:
        return ad9883_variant(adc)->typical;
    case VIDADC_PART_WORST:
        return ad9883_variant(adc)
            ->worst[settings->grade][settings->speed_grade];
    default:
        return (VidadcPartFlaws){ 0 };
    }
}

static int sog_threshold_mv(int setting)
{
    return setting == SOG_LOWEST_SETTING ? SOG_LOWEST_MV
                                         : SOG_MAX_MV - SOG_STEP_MV * setting;
}

static const GenlockDesign design = {
    .sog_threshold_mv = sog_threshold_mv,
    .separator_tick_fs = SEPARATOR_TICK_FS,
    .vsout_wire = genlock_field_wire,
};

const int *ad9883_vco_range_mhz(const Ad9883 *adc, int range)
{
    return &ad9883_variant(adc)
                ->vco_mhz[adc->genlock.chip.settings.grade][range];
}

static bool is_powered(const Ad9883 *adc)
{
    return ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_POWER_ON) &&
           (genlock_has_sync(&adc->genlock) ||
            !ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_ALLOW_SEEK));
}

static GenlockPllSetup pll_setup(const Ad9883 *adc)
{
    bool any_range = adc->genlock.state.written[CAT9883_PLL_SETUP];
    int range = ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE);
    int64_t lowest_hz = ad9883_vco_range_mhz(adc, any_range ? 0 : range)[0] *
                        INT64_C(10000) * (100 - GENLOCK_VCO_MARGIN_PERCENT);

    return (GenlockPllSetup){
        .stopped = !is_powered(adc),
        .clocks = adc->genlock.state.divider + 1,
        .lowest_hz = lowest_hz,
        .highest_hz = ad9883_vco_range_mhz(
                          adc, any_range ? GENLOCK_VCO_RANGES - 1 : range)[1] *
                      INT64_C(10000) * (100 + GENLOCK_VCO_MARGIN_PERCENT),
        .idle_hz = lowest_hz,
        .jitter_fs = ad9883_flaws(adc).jitter_ps * VIDADC_FS_PER_PS,
        .ignores_copy_protection = ad9883_variant(adc)->ignores_copy_protection,
        .hsout_clocks = adc->genlock.state.regs[AD9883_HSOUT_WIDTH],
        .hsout_high = !ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSOUT_LOW),
    };
}

/* With @new_input the signal is looked at afresh. */
static void derive_all(Ad9883 *adc, bool new_input)
{
    VidadcChip *chip = &adc->genlock.chip;
    GenlockSyncSetup sync = {
        .sogout_inverted = ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSOUT_LOW),
        .vsync_inverted = !ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_VSOUT_TRUE),
    };

    if (new_input && chip->signal->ops) {
        vidadc_sampler_connect(
            &chip->sampler, chip->signal,
            (VidadcFrontEnd){ .noise_uv = ad9883_flaws(adc).noise_uv });
    }
    genlock_sync_derive(&adc->genlock, sync, new_input);
    genlock_pll_derive(&adc->genlock, pll_setup(adc));
    ad9883_video_derive(adc);
}

void ad9883_update(Ad9883 *adc, bool new_input, int64_t now_ns)
{
    GenlockReference old = genlock_reference(&adc->genlock);
    int old_count = ad9883_true_line_count(adc), count;

    ad9883_line_count_freeze(adc, now_ns);
    derive_all(adc, new_input);
    genlock_start_delays(&adc->genlock, &old, now_ns);
    count = ad9883_true_line_count(adc);
    if (count != old_count || adc->genlock.sync.timing.line_fs != old.line_fs) {
        adc->state.count_start_ns = now_ns;
    }
    if (count == CAT9883_LINES_NO_SIGNAL) {
        adc->state.count_frozen = false;
    }
}

static void reset(VidadcChip *chip, int64_t now_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;

    genlock_reset(&adc->genlock, &design);
    adc->state = (Ad9883State){ .count_start_ns = now_ns };
    derive_all(adc, true);
    genlock_start_delays(&adc->genlock, NULL, now_ns);
}

static void input_changed(VidadcChip *chip, int64_t now_ns)
{
    ad9883_update((Ad9883 *)chip, true, now_ns);
}

static void derive(VidadcChip *chip)
{
    derive_all((Ad9883 *)chip, true);
}

static void drive(void *chip, const VidadcTimingPins *pins, int64_t now_ns)
{
    Ad9883 *adc = chip;

    adc->genlock.state.timing_pins = *pins;
    ad9883_update(adc, false, now_ns);
}

const VidadcChipOps ad9883_ops = {
    .size = sizeof(Ad9883),
    .reset = reset,
    .input_changed = input_changed,
    .i2c_start = genlock_i2c_start,
    .i2c_write = ad9883_i2c_write,
    .i2c_read = ad9883_i2c_read,
    .i2c_stop = genlock_i2c_stop,
    .i2c_target = genlock_i2c_target,
    .walk_state = ad9883_walk_state,
    .derive = derive,
    .peek = ad9883_peek,
    .poke = ad9883_poke,
    .scope = &ad9883_scope_ops,
    .port_format = ad9883_port_format,
    .sync_pin_level = genlock_sync_pin_level,
    .mark_line = genlock_mark_line,
    .pins = { .field_at = genlock_field_at,
              .read_row = ad9883_read_row,
              .drive = drive },
    .diagnose = ad9883_diagnose,
};
