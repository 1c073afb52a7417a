/* SPDX-License-Identifier: MIT */
/* Sda9206State in a snapshot. The order is part of the format. */
#include "sda9206/sda9206.h"

void sda9206_walk_state(VidadcArchive *archive, VidadcChip *chip)
{
    Sda9206State *state = &((Sda9206 *)chip)->state;

    vidadc_archive_bytes(archive, state->regs, sizeof(state->regs));
    VIDADC_ARCHIVE(archive, state->bus, 0, SDA9206_BUS_READING);
    VIDADC_ARCHIVE(archive, state->subaddress, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, state->pointer, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, state->stray_address, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, state->por, 0, 1);
    VIDADC_ARCHIVE(archive, state->resin_low, 0, 1);
    VIDADC_ARCHIVE_PAST(archive, state->reset_end_ns);
    VIDADC_ARCHIVE_PAST(archive, state->pll_start_ns);
    VIDADC_ARCHIVE_PAST(archive, state->free_start_ns);
    VIDADC_ARCHIVE(archive, state->lines_before, 0, UINT16_MAX);
    VIDADC_ARCHIVE(archive, state->lines_after, 0, UINT16_MAX);
    VIDADC_ARCHIVE_DUE(archive, state->lines_change_ns);
    VIDADC_ARCHIVE(archive, state->range_bits, 0, 4 * SDA9206_STATUS1_UFLY - 1);
    VIDADC_ARCHIVE_PAST(archive, state->range_ns);
}
