/* SPDX-License-Identifier: MIT */
/* The output pins as an instrument meets them: sync edges, and the format. */
#include "ad9883/ad9883.h"

static int64_t phase_delay_fs(const Ad9883 *adc)
{
    return adc->pll.line_fs *
           ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS) /
           ((int64_t)adc->pll.clocks * VIDADC_PHASES);
}

static VidadcPinLevel hsout_level(const Ad9883 *adc, int64_t time_ns)
{
    const VidadcSignal *signal = adc->chip.signal;
    const Ad9883Pll *pll = &adc->pll;
    VidadcLinePulse line = {
        .line_fs = pll->line_fs,
        .pulse.start_fs = phase_delay_fs(adc),
        .pulse.width_fs =
            pll->line_fs * adc->state.regs[AD9883_HSOUT_WIDTH] / pll->clocks,
        .high = adc->sync.line.pulses_high,
    };

    if (signal->ops) {
        line.locked_to = signal;
        line.pulse.start_fs +=
            ad9883_pll_origin_fs(adc, vidadc_signal_frame_at(signal, time_ns));
    }
    return vidadc_line_pulse_level(&line, time_ns);
}

VidadcLineMark ad9883_mark_line(const VidadcChip *chip, int64_t time_ns)
{
    const Ad9883 *adc = (const Ad9883 *)chip;
    int64_t frame, origin_fs;

    if (!chip->signal->ops) {
        /* After line_fs nanoseconds, a million lines have passed exactly. */
        return (VidadcLineMark){ .base_ns =
                                     time_ns - time_ns % adc->pll.line_fs };
    }
    frame = vidadc_signal_frame_at(chip->signal, time_ns);
    origin_fs = ad9883_pll_origin_fs(adc, frame);
    return (VidadcLineMark){ frame, origin_fs,
                             vidadc_signal_time_ns(chip->signal, frame, 0),
                             origin_fs };
}

VidadcPinLevel ad9883_sync_pin_level(VidadcChip *chip, int pin, int64_t time_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;
    const VidadcSignal *signal = chip->signal;
    bool stopped = adc->pll.lock == AD9883_STOPPED;

    switch (pin) {
    case VIDADC_SYNC_PIN_LINE:
        return stopped ? vidadc_pin_at_rest(false) : hsout_level(adc, time_ns);
    case VIDADC_SYNC_PIN_FIELD:
        return stopped || !adc->sync.field.count
                   ? vidadc_pin_at_rest(false)
                   : vidadc_wire_level(
                         ad9883_field_wire(
                             adc, vidadc_signal_frame_at(signal, time_ns)),
                         signal, time_ns);
    default:
        return !adc->sync.line.count
                   ? vidadc_pin_at_rest(!adc->sync.line.pulses_high)
                   : vidadc_wire_level(
                         ad9883_line_wire(
                             adc, vidadc_signal_frame_at(signal, time_ns)),
                         signal, time_ns);
    }
}

VidadcPortFormat ad9883_port_format(const VidadcChip *chip)
{
    const Ad9883 *adc = (const Ad9883 *)chip;
    int phase = ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS);
    VidadcPortFormat format = {
        .first_sample_fs = adc->pll.line_fs *
                           (phase - AD9883_LATENCY_CLOCKS * VIDADC_PHASES) /
                           ((int64_t)adc->pll.clocks * VIDADC_PHASES),
        .output_delay_fs = phase_delay_fs(adc),
        .span_decicodes = UINT8_MAX * 10,
    };

    if (!ad9883_get(adc, AD9883_FORMAT, AD9883_FORMAT_444)) {
        format.lanes.layout = VIDADC_LANES_422;
        format.lanes.v_first = ad9883_v_first(adc);
    }
    return format;
}
