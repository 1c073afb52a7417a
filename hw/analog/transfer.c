/* SPDX-License-Identifier: MIT */
#include "analog/transfer.h"

#define CODE_Q24 (INT64_C(1) << 24)
#define FULL_SCALE_Q24 (256 * CODE_Q24 - 1)

VidadcConverter vidadc_transfer_converter(const VidadcTransfer *transfer)
{
    int64_t gain_q24 = transfer->gain_q24;
    int64_t at_zero_q24 = transfer->black_code * CODE_Q24 + CODE_Q24 / 2 -
                          transfer->black * gain_q24;
    int64_t low = vidadc_div_ceil(-at_zero_q24, gain_q24);
    int64_t high = vidadc_div_floor(FULL_SCALE_Q24 - at_zero_q24, gain_q24);

    low = CLAMP(low, INT16_MIN, INT16_MAX);
    high = CLAMP(high, INT16_MIN, INT16_MAX);
    return (VidadcConverter){
        .low = (VidadcLevel)low,
        .high = (VidadcLevel)high,
        .gain_q24 = (uint32_t)gain_q24,
        .bias_q24 =
            (uint32_t)CLAMP(at_zero_q24 + low * gain_q24, 0, FULL_SCALE_Q24),
    };
}

void vidadc_swing_widen(VidadcSwing *swing, const VidadcLevel *levels,
                        int count)
{
    VidadcLevel lowest = INT16_MAX, highest = INT16_MIN;

    for (int i = 0; i < count; i++) {
        lowest = MIN(lowest, levels[i]);
        highest = MAX(highest, levels[i]);
    }
    swing->lowest = MIN(swing->lowest, lowest);
    swing->highest = MAX(swing->highest, highest);
}

VidadcCodeRange vidadc_transfer_range(const VidadcTransfer *transfer,
                                      const VidadcLevel *levels, int count)
{
    VidadcSwing swing = { INT16_MAX, INT16_MIN };

    vidadc_swing_widen(&swing, levels, count);
    return (VidadcCodeRange){ vidadc_transfer_code(transfer, swing.lowest),
                              vidadc_transfer_code(transfer, swing.highest) };
}
