/* SPDX-License-Identifier: MIT */
/* Checks that findings of every chip need. They see both ends of the cable. */
#ifndef VIDADC_INSPECT_H
#define VIDADC_INSPECT_H

#include "analog/transfer.h"
#include "chip/chip-impl.h"

/* Adds reserved-bits, unless a register's @value is @proper. */
void vidadc_report_reserved(int address, uint8_t value, uint8_t proper,
                            GString *findings);

/* Adds what is wrong with the clamp's window; returns whether it finds black.
 */
bool vidadc_report_clamp(const VidadcChip *chip, const VidadcSyncPlan *source,
                         const char *cure, GString *findings);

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
