/* SPDX-License-Identifier: MIT */
/* A converter's transfer function, from a level to a code. */
#ifndef VIDADC_TRANSFER_H
#define VIDADC_TRANSFER_H

#include "analog/kernels.h"
#include "core/arith.h"

/* code = round((level - black) * gain) + black_code */
typedef struct VidadcTransfer {
    int32_t black;
    int32_t black_code;
    int64_t gain_q24; /* codes per level: at least 1/256, and below 1 */
} VidadcTransfer;

/* The code before it is clipped to 0 to 255. */
static inline int64_t vidadc_transfer_code(const VidadcTransfer *transfer,
                                           int32_t level)
{
    return (((level - transfer->black) * transfer->gain_q24 + (1 << 23)) >>
            24) +
           transfer->black_code;
}

typedef struct VidadcSwing {
    int32_t lowest, highest; /* levels */
} VidadcSwing;

/* Makes @swing take in @count more levels. */
void vidadc_swing_widen(VidadcSwing *swing, const VidadcLevel *levels,
                        int count);

typedef struct VidadcCodeRange {
    int64_t lowest, highest;
} VidadcCodeRange;

/* The unclipped codes that @count levels span. */
VidadcCodeRange vidadc_transfer_range(const VidadcTransfer *transfer,
                                      const VidadcLevel *levels, int count);

/* The same function with clipping, in the form that the kernel takes. */
VidadcConverter vidadc_transfer_converter(const VidadcTransfer *transfer);

#endif
