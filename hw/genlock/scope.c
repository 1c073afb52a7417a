/* SPDX-License-Identifier: MIT */
/* Where a scope's probes go; see instruments/scope.h. */
#include "genlock/genlock.h"

VidadcScopeTiming genlock_scope_timing(VidadcChip *chip, int64_t frame)
{
    Genlock *genlock = (Genlock *)chip;
    VidadcScopeTiming timing = { .sliced = genlock_line_wire(genlock, frame),
                                 .separating = genlock->sync.from_separator,
                                 .input = &genlock->sync.timing };

    if (genlock->pll.lock != GENLOCK_STOPPED) {
        timing.origin_fs = genlock_pll_origin_fs(genlock, frame);
        timing.line_fs = genlock->pll.line_fs;
        timing.samples = genlock->pll.clocks;
        timing.coasting = genlock->sync.lines ? genlock->pll.coasting : NULL;
    }
    return timing;
}

VidadcLamps genlock_lamps(VidadcChip *chip, int64_t now_ns)
{
    const Genlock *genlock = (const Genlock *)chip;
    uint8_t status = genlock_status(genlock, now_ns);

    return (VidadcLamps){ {
        { "Hsync", status & GENLOCK_STATUS_HSYNC },
        { "Vsync", status & GENLOCK_STATUS_VSYNC },
        { "SOG", status & GENLOCK_STATUS_SOG },
        { "Lock", genlock_pll_locked(genlock, now_ns) },
    } };
}
