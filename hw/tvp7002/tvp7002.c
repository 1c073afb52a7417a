/* SPDX-License-Identifier: MIT */
/* The model, its reset and snapshot, and the one place that reacts to a change.
 */
#include "tvp7002/tvp7002.h"

#define MAX_EXCESS_Q8 (2 * VIDADC_WIDE_MAX * 256)

/* The AD9883A's figures, for want of this chip's. */
VidadcPartFlaws tvp7002_flaws(const Tvp7002 *adc)
{
    static const VidadcPartFlaws flaws[] = {
        [VIDADC_PART_TYPICAL] = { 7000, 7500, 1300, 400 },
        [VIDADC_PART_WORST] = { 70000, 40000, 1800, 1000 },
    };

    return flaws[adc->genlock.chip.settings.part];
}

/* With @new_input the signal is looked at afresh. */
static void derive_all(Tvp7002 *adc, bool new_input)
{
    VidadcChip *chip = &adc->genlock.chip;
    VidadcFrontEnd front_end = { .noise_uv = tvp7002_flaws(adc).noise_uv };

    if (new_input && chip->signal->ops) {
        vidadc_sampler_connect(&chip->sampler, chip->signal, front_end);
    }
    tvp7002_sync_derive(adc, new_input);
    tvp7002_levels_derive(adc);
    tvp7002_alc_derive(adc);
    tvp7002_video_derive(adc);
    tvp7002_framing_derive(adc);
    tvp7002_outputs_derive(adc);
}

void tvp7002_update(Tvp7002 *adc, bool new_input, int64_t now_ns)
{
    GenlockReference old = genlock_reference(&adc->genlock);
    int32_t estimates_q8[VIDADC_CHANNELS];

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        estimates_q8[i] =
            adc->alc.goal_q8[i] + tvp7002_alc_excess_q8(adc, i, now_ns);
    }
    derive_all(adc, new_input);
    genlock_start_delays(&adc->genlock, &old, now_ns);
    tvp7002_counters_update(adc, now_ns);
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        adc->state.alc_excess_q8[i] =
            CLAMP(estimates_q8[i] - adc->alc.goal_q8[i], -MAX_EXCESS_Q8,
                  MAX_EXCESS_Q8);
    }
    adc->state.alc_start_ns = now_ns;
}

static void reset(VidadcChip *chip, int64_t now_ns)
{
    Tvp7002 *adc = (Tvp7002 *)chip;

    genlock_reset(&adc->genlock, &tvp7002_design);
    adc->state = (Tvp7002State){ .alc_start_ns = now_ns };
    derive_all(adc, true);
    genlock_start_delays(&adc->genlock, NULL, now_ns);
    tvp7002_counters_reset(adc);
    tvp7002_counters_update(adc, now_ns);
}

static void input_changed(VidadcChip *chip, int64_t now_ns)
{
    tvp7002_update((Tvp7002 *)chip, true, now_ns);
}

static void derive(VidadcChip *chip)
{
    derive_all((Tvp7002 *)chip, true);
}

static void drive(void *chip, const VidadcTimingPins *pins, int64_t now_ns)
{
    ((Genlock *)chip)->state.timing_pins = *pins;
    tvp7002_update(chip, false, now_ns);
}

/* The order is part of the format. */
static void walk_state(VidadcArchive *archive, VidadcChip *chip)
{
    Tvp7002State *state = &((Tvp7002 *)chip)->state;

    genlock_walk_state(archive, (Genlock *)chip, UINT8_MAX);
    VIDADC_ARCHIVE(archive, state->stray_address, 0, UINT8_MAX);
    vidadc_archive_bytes(archive, state->old_counts.bytes, TVP7002_COUNT_BYTES);
    vidadc_archive_bytes(archive, state->counts.bytes, TVP7002_COUNT_BYTES);
    VIDADC_ARCHIVE_DUE(archive, state->counted_ns);
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        VIDADC_ARCHIVE(archive, state->alc_excess_q8[i], -MAX_EXCESS_Q8,
                       MAX_EXCESS_Q8);
    }
    VIDADC_ARCHIVE_PAST(archive, state->alc_start_ns);
}

static const VidadcChipOps ops = {
    .size = sizeof(Tvp7002),
    .defaults = { .reference_khz = 6500, .ext_clk_khz = 27000 },
    .reset = reset,
    .input_changed = input_changed,
    .i2c_start = genlock_i2c_start,
    .i2c_write = tvp7002_i2c_write,
    .i2c_read = tvp7002_i2c_read,
    .i2c_stop = genlock_i2c_stop,
    .i2c_target = genlock_i2c_target,
    .walk_state = walk_state,
    .derive = derive,
    .peek = tvp7002_peek,
    .poke = tvp7002_poke,
    .scope = &tvp7002_scope_ops,
    .port_format = tvp7002_port_format,
    .sync_pin_level = tvp7002_sync_pin_level,
    .mark_line = genlock_mark_line,
    .pins = { .field_at = tvp7002_field_at,
              .read_wide_row = tvp7002_read_row,
              .wide_bits = VIDADC_WIDE_BITS,
              .drive = drive },
    .diagnose = tvp7002_diagnose,
};

static const VidadcProperty properties[] = {
    VIDADC_CHIP_COMMON_PROPERTIES,
    GENLOCK_PIN_PROPERTIES,
    VIDADC_CHIP_INPUT_PROPERTY("1", "2", "3"),
    VIDADC_CHIP_CHOICE(
        "sync-input",
        "the HSYNC and VSYNC pins that the source is plugged into", sync_input,
        "all", "a", "b"),
    { "reference-khz",
      "the internal reference, which differs from chip to chip",
      VIDADC_PROPERTY_INT, offsetof(VidadcChipSettings, reference_khz), 5000,
      8000, NULL },
    { "ext-clk-khz", "the board's clock on EXT_CLK", VIDADC_PROPERTY_INT,
      offsetof(VidadcChipSettings, ext_clk_khz), 5000, 27000, NULL },
    { 0 },
};

const VidadcChipModel vidadc_tvp7002 = {
    .name = "tvp7002",
    .compatible = "ti,tvp7002",
    .description = "Texas Instruments TVP7002 video digitizer",
    .address = 0x5c,
    .max_clock_hz = 165000000,
    .min_line_hz = 15000,
    .max_line_hz = 110000,
    .properties = properties,
    .source_defaults = (const char *const[]){ NULL },
    .details =
        &(const VidadcChipDescription){
            .registers = tvp7002_registers,
            .last_register = TVP7002_LAST,
            .sync_pins = VIDADC_TEXTS("hsout", "vsout", "sogout", "fidout"),
            .lanes = { "red", "green", "blue" },
            .max_scl_hz = 400000,
            .linux_source = VIDADC_TEXTS("mode", "720p", "sync", "green",
                                         "encoding", "ypbpr"),
            .findings = tvp7002_findings,
            .sliders = tvp7002_sliders,
            .mistakes = tvp7002_mistakes,
        },
    .ops = &ops,
};
