/* SPDX-License-Identifier: MIT */
#include "analog/prefetch.h"

static _Thread_local struct {
    VidadcPrefetch shares[VIDADC_CHANNELS];
    unsigned next;
} notes;

void vidadc_prefetch_picture(int channel, const uint8_t *row, ptrdiff_t bytes)
{
    notes.shares[channel].picture = row;
    notes.shares[channel].picture_bytes = bytes;
}

void vidadc_prefetch_frame(const uint8_t *row, ptrdiff_t bytes)
{
    ptrdiff_t share_bytes = bytes / VIDADC_CHANNELS;

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        notes.shares[channel].frame = row + channel * share_bytes;
        notes.shares[channel].frame_bytes = share_bytes;
    }
    notes.next = 0;
}

VidadcPrefetch vidadc_prefetch_take(void)
{
    VidadcPrefetch *share = &notes.shares[notes.next], taken = *share;

    share->picture_bytes = share->frame_bytes = 0;
    notes.next = (notes.next + 1) % VIDADC_CHANNELS;
    return taken;
}
