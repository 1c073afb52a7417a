/* SPDX-License-Identifier: MIT */
/*
 * A picture and a frame are larger than a core's cache. To ask for a whole row
 * of either stalls the processor, so their owners only note the next row here.
 * The convert kernels, which do little but arithmetic, ask for it bit by bit.
 *
 * The notes belong to the thread, since the interfaces between them carry only
 * signals. Nothing is read through them, so a stale one changes no result.
 */
#ifndef VIDADC_PREFETCH_H
#define VIDADC_PREFETCH_H

#include <stddef.h>

#include "core/level.h"

/* The share of one call of a kernel, and so of one channel of a row. */
typedef struct VidadcPrefetch {
    const uint8_t *picture, *frame;
    ptrdiff_t picture_bytes, frame_bytes;
} VidadcPrefetch;

void vidadc_prefetch_picture(int channel, const uint8_t *row, ptrdiff_t bytes);
void vidadc_prefetch_frame(const uint8_t *row, ptrdiff_t bytes);

/* Each share is given out once; after that it has no bytes. */
VidadcPrefetch vidadc_prefetch_take(void);

#endif
