/* SPDX-License-Identifier: MIT */
/* Ad9883State in a snapshot. The order is part of the format. */
#include "ad9883/ad9883.h"

#define TWELVE_BITS 0xfff

static void walk_pin(VidadcArchive *archive, VidadcTimingPin *pin, int max)
{
    VIDADC_ARCHIVE(archive, pin->driven, 0, 1);
    VIDADC_ARCHIVE(archive, pin->active_low, 0, 1);
    VIDADC_ARCHIVE(archive, pin->first, 0, max);
    VIDADC_ARCHIVE(archive, pin->second, 0, max);
}

void ad9883_walk_state(VidadcArchive *archive, VidadcChip *chip)
{
    Ad9883State *state = &((Ad9883 *)chip)->state;
    bool extended = ad9883_variant((Ad9883 *)chip)->extended;
    int last = extended ? UINT8_MAX : AD9883_LAST_COMMON;

    vidadc_archive_bytes(archive, state->regs, (size_t)last + 1);
    for (int address = 0; address <= last; address++) {
        VIDADC_ARCHIVE(archive, state->written[address], 0, 1);
    }
    VIDADC_ARCHIVE(archive, state->bus, 0, AD9883_BUS_READING);
    VIDADC_ARCHIVE(archive, state->pointer, 0, last);
    VIDADC_ARCHIVE(archive, state->divider, 0, TWELVE_BITS);
    walk_pin(archive, &state->timing_pins.clamp, TWELVE_BITS);
    walk_pin(archive, &state->timing_pins.coast, UINT8_MAX);
    for (int i = 0; i < AD9883_DETECTORS; i++) {
        VIDADC_ARCHIVE(archive, state->detectors[i].before, 0, 1);
        VIDADC_ARCHIVE(archive, state->detectors[i].after, 0, 1);
        VIDADC_ARCHIVE_DUE(archive, state->detectors[i].change_ns);
    }
    VIDADC_ARCHIVE_DUE(archive, state->pll_start_ns);
    VIDADC_ARCHIVE(archive, state->calibrated, 0,
                   extended ? CAT9883_CALIBRATE_AGC : 0);
    VIDADC_ARCHIVE_PAST(archive, state->count_start_ns);
    VIDADC_ARCHIVE(archive, state->count_frozen, 0, 1);
    VIDADC_ARCHIVE(archive, state->frozen_count, 0, CAT9883_LINES_NO_SIGNAL);
    VIDADC_ARCHIVE(archive, state->count_misread, 0, extended);
    if (archive->version >= 2) {
        VIDADC_ARCHIVE(archive, state->refused_address, 0,
                       extended ? 0 : UINT8_MAX);
    } else {
        state->refused_address = 0;
    }
}
