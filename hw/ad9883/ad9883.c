/* SPDX-License-Identifier: MIT */
/* Reset, and the one place that reacts to a change of register, pin or input.
 */
#include "ad9883/ad9883.h"

VidadcPartFlaws ad9883_flaws(const Ad9883 *adc)
{
    const VidadcChipSettings *settings = &adc->chip.settings;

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

void ad9883_derive(Ad9883 *adc, bool new_input)
{
    VidadcChip *chip = &adc->chip;

    if (new_input && chip->signal->ops) {
        vidadc_sampler_connect(
            &chip->sampler, chip->signal,
            (VidadcFrontEnd){ .noise_uv = ad9883_flaws(adc).noise_uv });
    }
    ad9883_sync_derive(adc, new_input);
    ad9883_pll_derive(adc);
    ad9883_video_derive(adc);
}

/* What the PLL and the line counter have settled on. */
typedef struct Reference {
    Ad9883Lock lock;
    int clocks, line_count;
    int64_t line_fs, origin_fs;
} Reference;

static Reference reference_of(const Ad9883 *adc)
{
    return (Reference){ adc->pll.lock, adc->pll.clocks,
                        ad9883_true_line_count(adc), adc->sync.timing.line_fs,
                        adc->sync.timing.origin_fs };
}

void ad9883_update(Ad9883 *adc, bool new_input, int64_t now_ns)
{
    Ad9883State *state = &adc->state;
    Reference old = reference_of(adc), fresh;

    ad9883_line_count_freeze(adc, now_ns);
    ad9883_derive(adc, new_input);
    ad9883_detectors_update(adc, now_ns);
    fresh = reference_of(adc);
    if (fresh.lock != old.lock || fresh.clocks != old.clocks ||
        fresh.line_fs != old.line_fs || fresh.origin_fs != old.origin_fs) {
        state->pll_start_ns = MAX(now_ns, ad9883_sync_found_ns(adc));
    }
    if (fresh.line_count != old.line_count || fresh.line_fs != old.line_fs) {
        state->count_start_ns = now_ns;
    }
    if (fresh.line_count == CAT9883_LINES_NO_SIGNAL) {
        state->count_frozen = false;
    }
}

static void reset(VidadcChip *chip, int64_t now_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;
    Ad9883State *state = &adc->state;

    /* The pins belong to the capture device, which has its own reset. */
    *state = (Ad9883State){ .timing_pins = state->timing_pins,
                            .count_start_ns = now_ns };
    vidadc_registers_reset(chip->model, state->regs);
    state->divider = (uint16_t)ad9883_written_divider(adc);
    ad9883_derive(adc, true);
    ad9883_detectors_update(adc, now_ns);
    state->pll_start_ns = MAX(now_ns, ad9883_sync_found_ns(adc));
}

static void input_changed(VidadcChip *chip, int64_t now_ns)
{
    ad9883_update((Ad9883 *)chip, true, now_ns);
}

static void derive(VidadcChip *chip)
{
    ad9883_derive((Ad9883 *)chip, true);
}

static void drive(void *chip, const VidadcTimingPins *pins, int64_t now_ns)
{
    Ad9883 *adc = chip;

    adc->state.timing_pins = *pins;
    ad9883_update(adc, false, now_ns);
}

const VidadcChipOps ad9883_ops = {
    .size = sizeof(Ad9883),
    .reset = reset,
    .input_changed = input_changed,
    .i2c_start = ad9883_i2c_start,
    .i2c_write = ad9883_i2c_write,
    .i2c_read = ad9883_i2c_read,
    .i2c_stop = ad9883_i2c_stop,
    .i2c_target = ad9883_i2c_target,
    .walk_state = ad9883_walk_state,
    .derive = derive,
    .peek = ad9883_peek,
    .poke = ad9883_poke,
    .scope = &ad9883_scope_ops,
    .port_format = ad9883_port_format,
    .sync_pin_level = ad9883_sync_pin_level,
    .mark_line = ad9883_mark_line,
    .pins = { .field_at = ad9883_field_at,
              .read_row = ad9883_read_row,
              .drive = drive },
    .diagnose = ad9883_diagnose,
};
