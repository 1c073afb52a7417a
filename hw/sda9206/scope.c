/* SPDX-License-Identifier: MIT */
/* Where a scope's probes go on the SDA 9206; see instruments/scope.h. */
#include "sda9206/sda9206.h"

static VidadcScopeTiming timing(VidadcChip *chip, int64_t frame)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    const Sda9206Hpll *hpll = &sda->hpll;

    return (VidadcScopeTiming){
        .origin_fs = hpll->timing.origin_fs,
        .line_fs = hpll->line_fs,
        .samples = sda9206_is_2fh(sda) ? 0 : 2 * hpll->ticks,
        .sliced = &hpll->sync,
        .separating = !sda9206_runs_free(sda),
        .input = &hpll->timing,
        .coasting = hpll->lock == SDA9206_LOCKED ? hpll->frozen : NULL,
    };
}

static void convert_line(VidadcChip *chip, int64_t frame, int64_t start_fs)
{
    sda9206_convert_line((Sda9206 *)chip, frame, start_fs);
}

static VidadcLamps lamps(VidadcChip *chip, int64_t now_ns)
{
    Sda9206 *sda = (Sda9206 *)chip;

    return (VidadcLamps){ {
        { "Sync", sda->hpll.sync.count > 0 },
        { "Vertical", sda->hpll.triggers.count > 0 },
        { "Lock", sda9206_lock_status(sda, now_ns) & SDA9206_STATUS0_CON },
    } };
}

const VidadcScopeOps sda9206_scope_ops = { timing, convert_line, lamps };
