/* SPDX-License-Identifier: MIT */
/* Checks that findings of every chip need. They see both ends of the cable. */
#ifndef VIDADC_INSPECT_H
#define VIDADC_INSPECT_H

#include "analog/transfer.h"
#include "chip/chip-impl.h"

/* Where the clamp window lies, in source pixels from Hsync's leading edge. */
typedef struct VidadcClampPlace {
    int first, last;
    bool in_picture, in_sync;
    int porch_first, porch_length; /* where it belongs */
} VidadcClampPlace;

VidadcClampPlace vidadc_inspect_clamp(const VidadcChip *chip,
                                      const VidadcSyncPlan *source);

/* Adds clamp-in-picture and clamp-in-sync, if they apply. */
void vidadc_report_clamp(const VidadcClampPlace *place, const char *cure,
                         GString *findings);

/* Picture samples that are more than one code out of range, noise aside. */
typedef struct VidadcClipping {
    int64_t below, above;
    int64_t lowest_code, highest_code;
} VidadcClipping;

/* The transfers' black is taken as relative to the clamp's. */
void vidadc_inspect_clipping(VidadcChip *chip, const VidadcSyncPlan *source,
                             int64_t now_ns,
                             const VidadcTransfer transfers[VIDADC_CHANNELS],
                             VidadcClipping clipping[VIDADC_CHANNELS]);

/* Adds clipping, if it applies. */
void vidadc_report_clipping(const VidadcClipping *clipping, const char *channel,
                            const char *cure, GString *findings);

#endif
