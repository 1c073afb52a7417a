/* SPDX-License-Identifier: MIT */
/* The output pins as an instrument meets them: sync edges, and the format. */
#include "sda9206/sda9206.h"

#define BLACK_CODE 16
/* 127.5 codes a volt, doubled by the amplifiers' 6 dB, over 700 mV */
#define SPAN_DECICODES 1785

enum {
    PIN_BLN = VIDADC_SYNC_PIN_FIELD + 1,
    PIN_H1,
    PIN_H2,
};

static VidadcPinLevel pulse_level(const Sda9206 *sda, Sda9206Pulse pulse,
                                  int64_t time_ns)
{
    VidadcLinePulse line = {
        .line_fs = sda->hpll.line_fs,
        .pulse = { sda9206_ticks_fs(sda, pulse.start),
                   sda9206_ticks_fs(sda, pulse.length) },
        .high = true,
    };

    if (sda->hpll.lock == SDA9206_LOCKED) {
        line.locked_to = sda->chip.signal;
        line.pulse.start_fs += sda->hpll.timing.origin_fs;
    } else {
        /* As vertical.c counts free lines, so that VS keeps its place. */
        line.line_fs -= line.line_fs % VIDADC_FS_PER_NS;
    }
    return vidadc_line_pulse_level(&line, time_ns);
}

static VidadcPinLevel vs_level(Sda9206 *sda, int64_t time_ns)
{
    VidadcField field;
    int64_t fall_ns;

    sda9206_field_at(sda, time_ns, &field);
    fall_ns = field.start_ns + field.vsync_width_fs / VIDADC_FS_PER_NS;
    return time_ns < fall_ns ? (VidadcPinLevel){ true, fall_ns }
                             : (VidadcPinLevel){ false, field.end_ns };
}

VidadcPinLevel sda9206_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;
    const Sda9206Pulses *pulses = &sda->pulses;

    if (pin >= PIN_H1) {
        int output = SDA9206_OUTPUT_H1I1 + pin - PIN_H1;

        return sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_SELECT_I(output))
                   ? vidadc_pin_at_rest(
                         sda9206_get(sda, SDA9206_PINS, SDA9206_PINS_I(output)))
                   : pulse_level(sda, pin == PIN_H1 ? pulses->h1 : pulses->h2,
                                 time_ns);
    }
    if (!sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB)) {
        return vidadc_pin_at_rest(false);
    }
    return pin == VIDADC_SYNC_PIN_FIELD
               ? vs_level(sda, time_ns)
               : pulse_level(sda, pin == PIN_BLN ? pulses->picture : pulses->hs,
                             time_ns);
}

VidadcPortFormat sda9206_port_format(const VidadcChip *chip)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    VidadcPortFormat format = {
        .lanes = sda9206_raster_lanes(chip),
        /* A pixel's filter is centred half a tick after its edge. */
        .first_sample_fs =
            sda9206_ticks_fs(sda, 2 * sda->pulses.hs.start + 1) / 2,
        .black_code = BLACK_CODE,
        .span_decicodes = SPAN_DECICODES,
    };

    format.lanes.luma_signed =
        sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_YCODE);
    format.lanes.chroma_signed =
        sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_UVCODE);
    return format;
}
