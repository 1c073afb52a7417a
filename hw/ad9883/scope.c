/* SPDX-License-Identifier: MIT */
/* Where a scope's probes go on a 9883; see instruments/scope.h. */
#include "ad9883/ad9883.h"

static void convert_line(VidadcChip *chip, int64_t frame, int64_t start_fs)
{
    Ad9883 *adc = (Ad9883 *)chip;
    uint8_t codes[VIDADC_CHANNELS][VIDADC_MAX_CLOCKS];

    ad9883_convert_row(adc,
                       &(VidadcField){ .frame = frame, .row0_fs = start_fs }, 0,
                       0, adc->genlock.pll.clocks,
                       (uint8_t *const[]){ codes[0], codes[1], codes[2] });
}

const VidadcScopeOps ad9883_scope_ops = { genlock_scope_timing, convert_line,
                                          genlock_lamps };
