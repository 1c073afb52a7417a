/* SPDX-License-Identifier: MIT */
/* Where a scope's probes go on a 9883; see instruments/scope.h. */
#include "ad9883/ad9883.h"

static VidadcScopeTiming timing(VidadcChip *chip, int64_t frame)
{
    Ad9883 *adc = (Ad9883 *)chip;
    VidadcScopeTiming timing = { .sliced = ad9883_line_wire(adc, frame),
                                 .separating = adc->sync.from_separator,
                                 .input = &adc->sync.timing };

    if (adc->pll.lock != AD9883_STOPPED) {
        timing.origin_fs = ad9883_pll_origin_fs(adc, frame);
        timing.line_fs = adc->pll.line_fs;
        timing.samples = adc->pll.clocks;
        timing.coasting = adc->sync.lines ? adc->pll.coasting : NULL;
    }
    return timing;
}

static void convert_line(VidadcChip *chip, int64_t frame, int64_t start_fs)
{
    Ad9883 *adc = (Ad9883 *)chip;
    uint8_t codes[VIDADC_CHANNELS][VIDADC_MAX_CLOCKS];

    ad9883_convert_row(
        adc, &(VidadcField){ .frame = frame, .row0_fs = start_fs }, 0, 0,
        adc->pll.clocks, (uint8_t *const[]){ codes[0], codes[1], codes[2] });
}

static VidadcLamps lamps(VidadcChip *chip, int64_t now_ns)
{
    const Ad9883 *adc = (const Ad9883 *)chip;
    uint8_t status = ad9883_status(adc, now_ns);

    return (VidadcLamps){ {
        { "Hsync", status & AD9883_STATUS_HSYNC },
        { "Vsync", status & AD9883_STATUS_VSYNC },
        { "SOG", status & AD9883_STATUS_SOG },
        { "Lock", ad9883_pll_locked(adc, now_ns) },
    } };
}

const VidadcScopeOps ad9883_scope_ops = { timing, convert_line, lamps };
