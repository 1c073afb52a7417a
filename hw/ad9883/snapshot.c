/* SPDX-License-Identifier: MIT */
/* Ad9883State in a snapshot. The order is part of the format. */
#include "ad9883/ad9883.h"

void ad9883_walk_state(VidadcArchive *archive, VidadcChip *chip)
{
    Ad9883State *state = &((Ad9883 *)chip)->state;
    bool extended = ad9883_variant((Ad9883 *)chip)->extended;

    genlock_walk_state(archive, (Genlock *)chip,
                       chip->model->details->last_register);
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
