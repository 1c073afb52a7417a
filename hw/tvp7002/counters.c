/* SPDX-License-Identifier: MIT */
/* Registers 37 to 3C, which measure the syncs without the PLL. */
#include "tvp7002/tvp7002.h"

#include <string.h>

#define TWELVE_BITS 0xfff
/* No standard has so many pulses in a line. */
#define MACROVISION_PULSES 5
/* A source's times are rounded to femtoseconds, which must not cost a count. */
#define ROUNDING_FS 10000

static const Tvp7002Counts no_signal = { { 1 } };

static int periods(const Tvp7002 *adc, int64_t time_fs, int most)
{
    return (int)MIN((time_fs + ROUNDING_FS) / VIDADC_FS_PER_PS *
                        tvp7002_reference_hz(adc) /
                        (VIDADC_FS_PER_S / VIDADC_FS_PER_PS),
                    most);
}

static bool has_macrovision(const GenlockSync *sync)
{
    const VidadcPulse *pulses = sync->line.pulses;

    for (int i = 0; sync->lines && i + MACROVISION_PULSES <= sync->line.count;
         i++) {
        if (pulses[i + MACROVISION_PULSES - 1].start_fs - pulses[i].start_fs <
            sync->timing.line_fs) {
            return true;
        }
    }
    return false;
}

static int count_lines(const Tvp7002 *adc)
{
    const GenlockSync *sync = &adc->genlock.sync;
    int lines = sync->lines ? sync->lines : sync->line.count;

    if (!sync->field.count) {
        return TWELVE_BITS;
    }
    return CLAMP(tvp7002_is_interlaced(adc) ? lines : lines / sync->field.count,
                 1, TWELVE_BITS);
}

static Tvp7002Counts count(const Tvp7002 *adc)
{
    const GenlockSync *sync = &adc->genlock.sync;
    int64_t vsync_fs = sync->field.count ? sync->field.pulses[0].width_fs : 0;
    int lines = count_lines(adc);
    int clocks = periods(adc, sync->timing.line_fs, TWELVE_BITS);

    if (!sync->line.count) {
        return no_signal;
    }
    return (Tvp7002Counts){ {
        (uint8_t)lines,
        (uint8_t)(lines >> 8 |
                  !tvp7002_is_interlaced(adc) * TVP7002_LINES_MSB_PROGRESSIVE |
                  has_macrovision(sync) * TVP7002_LINES_MSB_MACROVISION),
        (uint8_t)clocks,
        (uint8_t)(clocks >> 8),
        (uint8_t)periods(adc, sync->timing.width_fs, UINT8_MAX),
        (uint8_t)MIN(vidadc_div_round(vsync_fs, sync->timing.line_fs),
                     TVP7002_VSYNC_WIDTH_LINES),
    } };
}

const Tvp7002Counts *tvp7002_counts(const Tvp7002 *adc, int64_t now_ns)
{
    return now_ns >= adc->state.counted_ns ? &adc->state.counts
                                           : &adc->state.old_counts;
}

void tvp7002_counters_reset(Tvp7002 *adc)
{
    adc->state.old_counts = adc->state.counts = no_signal;
}

/* New counts come at the end of the first whole frame. */
void tvp7002_counters_update(Tvp7002 *adc, int64_t now_ns)
{
    const VidadcSignal *signal = adc->genlock.chip.signal;
    const GenlockSync *sync = &adc->genlock.sync;
    Tvp7002State *state = &adc->state;
    Tvp7002Counts fresh = count(adc);

    if (!memcmp(&fresh, &state->counts, sizeof(fresh))) {
        return;
    }
    state->old_counts = *tvp7002_counts(adc, now_ns);
    state->counts = fresh;
    state->counted_ns =
        sync->line.count
            ? vidadc_signal_time_ns(
                  signal, vidadc_signal_frame_at(signal, now_ns - 1) + 2, 0)
            : now_ns + genlock_field_ns(&sync->line);
}
