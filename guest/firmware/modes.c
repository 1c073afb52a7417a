/* SPDX-License-Identifier: MIT */
#include "modes.h"

#include <stddef.h>

#define HP MODE_HSYNC_HIGH
#define VP MODE_VSYNC_HIGH
#define I MODE_INTERLACED
#define EVEN MODE_EVEN_TOTAL

#define MAX_LINE_CLOCKS 4096
#define MAX_LINE_ERROR_PERMILLE 15
#define MAX_HSYNC_ERROR_PERMILLE 50
/* What a wrong polarity or a line of Vsync counts, in permille of error. */
#define MISMATCH_PERMILLE 20

static const Mode modes[] = {
#include "source/mode-rows.inc"
};

static uint32_t distance(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

static uint32_t error_permille(uint32_t measured_ns, const Mode *mode,
                               uint32_t clocks)
{
    uint32_t nominal_ns = clocks * 1000000 / (mode->clock_hz / 1000);

    return distance(measured_ns, nominal_ns) * 1000 / nominal_ns;
}

static uint32_t field_half_lines(const Mode *mode)
{
    return 2 * (mode->height / mode_fields(mode) + mode->vfront + mode->vsync +
                mode->vback) +
           ((mode->flags & (I | EVEN)) == I);
}

/* UINT32_MAX if the signal cannot be this mode. */
static uint32_t misfit(const SyncTiming *timing, const Mode *mode)
{
    uint8_t wrong = timing->polarities ^ mode->flags;
    uint32_t line_error, mismatches;

    if (mode_line_clocks(mode) > MAX_LINE_CLOCKS ||
        field_half_lines(mode) != timing->field_half_lines) {
        return UINT32_MAX;
    }
    line_error = error_permille(timing->line_ns, mode, mode_line_clocks(mode));
    if (line_error > MAX_LINE_ERROR_PERMILLE) {
        return UINT32_MAX;
    }
    mismatches = !!(wrong & HP) + !!(wrong & VP) +
                 distance(timing->vsync_half_lines, 2 * mode->vsync) / 2;
    return line_error + error_permille(timing->hsync_ns, mode, mode->hsync) +
           mismatches * MISMATCH_PERMILLE;
}

const Mode *mode_find(const SyncTiming *timing, uint32_t max_clock_hz)
{
    const Mode *best = NULL;
    uint32_t best_misfit = UINT32_MAX;

    /* Of modes with the very same syncs, the narrowest comes first. */
    for (size_t i = 0; i < sizeof(modes) / sizeof(modes[0]); i++) {
        uint32_t this_misfit = misfit(timing, &modes[i]);

        if (modes[i].clock_hz <= max_clock_hz && this_misfit < best_misfit) {
            best = &modes[i];
            best_misfit = this_misfit;
        }
    }
    return best;
}

bool mode_has_hsync(const Mode *mode, const SyncTiming *timing)
{
    return error_permille(timing->hsync_ns, mode, mode->hsync) <=
           MAX_HSYNC_ERROR_PERMILLE;
}
