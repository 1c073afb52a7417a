/* SPDX-License-Identifier: MIT */
/* The timing pins: their enables and bypasses, VSOUT and FIDOUT. */
#include "tvp7002/tvp7002.h"

enum {
    PIN_SOGOUT = VIDADC_SYNC_PIN_FIELD + 1,
    PIN_FIDOUT
};

/* When VSOUT's pulse for a field begins, if it is made from the PLL's clock. */
static int64_t vsout_start_fs(const Tvp7002 *adc, Tvp7002FieldStart start)
{
    const Genlock *genlock = &adc->genlock;
    int align_clocks = (int8_t)tvp7002_byte(adc, TVP7002_VSOUT_ALIGN) - 1;

    return genlock->sync.timing.origin_fs + genlock_hsout_delay_fs(genlock) +
           vidadc_div_ceil(start.half_line * genlock->pll.line_fs, 2) +
           genlock_clocks_fs(genlock, align_clocks);
}

const VidadcWire *tvp7002_vsout_wire(Genlock *genlock, int64_t frame)
{
    Tvp7002 *adc = (Tvp7002 *)genlock;
    const VidadcWire *vsync = genlock_field_wire(genlock, frame);
    bool timed =
        genlock->pll.lock == GENLOCK_LOCKED && !tvp7002_vsout_is_direct(adc);

    if (TVP7002_FIELD(adc, BYPASS, VSYNC)) {
        return vsync;
    }
    vidadc_wire_init(&adc->vsout, vsync->period_fs,
                     tvp7002_get(adc, GENLOCK_SYNC, TVP7002_SYNC_VSOUT_HIGH));
    for (int i = 0; i < vsync->count; i++) {
        VidadcPulse pulse = vsync->pulses[i];
        Tvp7002FieldStart start;

        if (!timed) {
            vidadc_wire_add(&adc->vsout, pulse.start_fs, pulse.width_fs);
        } else if (tvp7002_field_start(adc, pulse, &start)) {
            vidadc_wire_add(&adc->vsout, vsout_start_fs(adc, start),
                            start.half_lines_wide * genlock->pll.line_fs / 2);
        }
    }
    vidadc_wire_close(&adc->vsout);
    return &adc->vsout;
}

/* High from the second field's VSOUT to the first's. */
static void add_second_field(Tvp7002 *adc)
{
    const VidadcWire *vsync = &adc->genlock.sync.field;
    int64_t starts_fs[2] = { 0 };
    int found = 0;

    for (int i = 0; tvp7002_is_interlaced(adc) && i < vsync->count; i++) {
        Tvp7002FieldStart start;

        if (tvp7002_field_start(adc, vsync->pulses[i], &start)) {
            starts_fs[start.second] = tvp7002_vsout_is_direct(adc)
                                          ? vsync->pulses[i].start_fs
                                          : vsout_start_fs(adc, start);
            found |= 1 << start.second;
        }
    }
    if (found == 3) {
        vidadc_wire_add(
            &adc->fidout, starts_fs[1],
            vidadc_mod(starts_fs[0] - starts_fs[1], vsync->period_fs));
    }
}

/* The pulse that FIDOUT has in a line, counted as if that were line 0. */
static VidadcPulse fidout_pulse(const Tvp7002 *adc, int line)
{
    const Genlock *genlock = &adc->genlock;
    const VidadcClampTiming *clamp = &genlock->chip.clamp.timing;
    int64_t origin_fs = genlock->sync.timing.origin_fs;
    Tvp7002Stretch enabled;

    switch (TVP7002_FIELD(adc, MISC2, FIDOUT)) {
    case TVP7002_FIDOUT_DATA_ENABLE:
        enabled = tvp7002_enabled_stretch(adc);
        return (VidadcPulse){ origin_fs +
                                  genlock_clocks_fs(
                                      genlock, enabled.first +
                                                   tvp7002_latency_clocks(adc)),
                              adc->flags[line] & TVP7002_FLAG_V
                                  ? 0
                                  : genlock_clocks_fs(genlock, enabled.count) };
    case TVP7002_FIDOUT_COAST:
        return (VidadcPulse){ origin_fs, genlock->pll.coasting[line] *
                                             genlock->pll.line_fs };
    case TVP7002_FIDOUT_CLAMP:
        return (VidadcPulse){ clamp->start_fs, clamp->held && clamp->held[line]
                                                   ? 0
                                                   : clamp->length_fs };
    default:
        return (VidadcPulse){ 0 };
    }
}

void tvp7002_outputs_derive(Tvp7002 *adc)
{
    const Genlock *genlock = &adc->genlock;
    int64_t frame_fs = genlock->sync.line.period_fs;

    vidadc_wire_init(&adc->floating, frame_fs, true);
    vidadc_wire_init(&adc->fidout, frame_fs,
                     !TVP7002_FIELD(adc, MISC3, INVERT_FIDOUT));
    if (genlock->pll.lock != GENLOCK_LOCKED) {
        return;
    }
    if (TVP7002_FIELD(adc, MISC2, FIDOUT) == TVP7002_FIDOUT_FIELD) {
        add_second_field(adc);
        return;
    }
    for (int line = 0; line < genlock->sync.lines; line++) {
        VidadcPulse pulse = fidout_pulse(adc, line);

        vidadc_wire_add(&adc->fidout,
                        pulse.start_fs + line * genlock->pll.line_fs,
                        pulse.width_fs);
    }
    vidadc_wire_close(&adc->fidout);
}

static bool has_data_enable(const Tvp7002 *adc)
{
    return TVP7002_FIELD(adc, MISC2, FIDOUT) == TVP7002_FIDOUT_DATA_ENABLE;
}

int tvp7002_enable_clock(const Tvp7002 *adc)
{
    const GenlockPll *pll = &adc->genlock.pll;
    Tvp7002Stretch enabled = tvp7002_enabled_stretch(adc);
    int rise = enabled.first +
               TVP7002_FIELD(adc, MISC3, INVERT_FIDOUT) * enabled.count;

    return has_data_enable(adc)
               ? (int)vidadc_mod(rise + tvp7002_latency_clocks(adc) -
                                     pll->setup.hsout_delay_clocks,
                                 pll->clocks)
               : 0;
}

void tvp7002_field_at(void *chip, int64_t time_ns, VidadcField *field)
{
    Tvp7002 *adc = chip;

    if (TVP7002_FIELD(adc, MISC2, OUTPUTS_OFF)) {
        *field = (VidadcField){ .start_ns = time_ns,
                                .end_ns = time_ns + VIDADC_IDLE_FIELD_NS };
    } else {
        genlock_field_at(chip, time_ns, field);
        field->has_blank = has_data_enable(adc);
        field->blank_end_clock = tvp7002_enable_clock(adc);
    }
    field->raw_sync = TVP7002_FIELD(adc, MISC2, SOGOUT_OFF)
                          ? &adc->floating
                          : &adc->genlock.sync.line;
}

static VidadcPinLevel fidout_level(const Tvp7002 *adc, int64_t time_ns)
{
    const VidadcChip *chip = &adc->genlock.chip;
    int64_t period_fs = VIDADC_FS_PER_S / 1000 / chip->settings.reference_khz;
    VidadcLinePulse reference = { .line_fs = period_fs,
                                  .pulse.width_fs = period_fs / 2,
                                  .high = adc->fidout.pulses_high };

    if (TVP7002_FIELD(adc, MISC2, FIDOUT) == TVP7002_FIDOUT_REFERENCE) {
        return vidadc_line_pulse_level(&reference, time_ns);
    }
    return adc->fidout.count
               ? vidadc_wire_level(&adc->fidout, chip->signal, time_ns)
               : vidadc_pin_at_rest(!adc->fidout.pulses_high);
}

VidadcPinLevel tvp7002_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns)
{
    Tvp7002 *adc = (Tvp7002 *)chip;
    const GenlockSync *sync = &adc->genlock.sync;
    VidadcPinLevel level;

    if (tvp7002_get(adc, TVP7002_MISC2,
                    pin == PIN_SOGOUT ? TVP7002_MISC2_SOGOUT_OFF
                                      : TVP7002_MISC2_OUTPUTS_OFF)) {
        return vidadc_pin_at_rest(false);
    }
    if (pin == PIN_FIDOUT) {
        return fidout_level(adc, time_ns);
    }
    /* What is bypassed needs no clock. */
    if (pin == VIDADC_SYNC_PIN_LINE && TVP7002_FIELD(adc, BYPASS, HSYNC)) {
        level = genlock_sync_pin_level(chip, PIN_SOGOUT, time_ns);
        level.high ^= sync->setup.sogout_inverted;
        return level;
    }
    if (pin == VIDADC_SYNC_PIN_FIELD && tvp7002_vsout_is_direct(adc) &&
        sync->field.count) {
        return vidadc_wire_level(
            tvp7002_vsout_wire(&adc->genlock,
                               vidadc_signal_frame_at(chip->signal, time_ns)),
            chip->signal, time_ns);
    }
    return genlock_sync_pin_level(chip, pin, time_ns);
}
