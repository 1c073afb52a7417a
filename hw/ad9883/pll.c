/* SPDX-License-Identifier: MIT */
/*
 * The clock generator. Locked, it puts out divider + 1 clocks from each line
 * sync on. Every phase error, whatever its cause, decays with one time
 * constant, which the charge pump sets.
 */
#include "ad9883/ad9883.h"

#include <string.h>

#define VCO_MARGIN_PERCENT 30
#define LOCK_TIME_CONSTANTS 12
#define COAST_GRACE_LINES 3
/* Drift goes with the square of the time, and equals the jitter after these. */
#define DRIFT_LINES 64
/* Phase errors, as parts of a line. */
#define KICK_PARTS 16
#define MOST_KICKED_PARTS 8
#define PULL_IN_PARTS 4
#define FREE_RUN_PARTS 2048
#define AT_REST_PARTS_OF_CLOCK 64

/* By charge pump code: 50, 100, 150, 250, 350, 500, 750 and 1500 uA. */
static const struct {
    int time_constant_lines; /* goes as 1 / sqrt(current) */
    int jitter_percent; /* too weak lets the VCO wander, too strong rings */
} pumps[] = {
    { 38, 250 }, { 27, 180 }, { 22, 140 }, { 17, 110 },
    { 14, 100 }, { 12, 100 }, { 10, 110 }, { 7, 150 },
};

const int *ad9883_vco_range_mhz(const Ad9883 *adc, int range)
{
    return &ad9883_variant(adc)->vco_mhz[adc->chip.settings.grade][range];
}

static int64_t limit_to_vco(const Ad9883 *adc, int64_t clock_hz)
{
    int lowest = ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE);
    int highest = lowest;
    int64_t low_hz, high_hz;

    if (adc->state.written[CAT9883_PLL_SETUP]) {
        lowest = 0;
        highest = AD9883_VCO_RANGES - 1;
    }
    low_hz = ad9883_vco_range_mhz(adc, lowest)[0] * INT64_C(10000) *
             (100 - VCO_MARGIN_PERCENT);
    high_hz = ad9883_vco_range_mhz(adc, highest)[1] * INT64_C(10000) *
              (100 + VCO_MARGIN_PERCENT);
    return CLAMP(clock_hz, low_hz, high_hz);
}

static bool is_powered(const Ad9883 *adc)
{
    const Ad9883Sync *sync = &adc->sync;
    bool any_sync =
        sync->hsync_pin.count || sync->vsync_pin.count || sync->sog.count;

    return ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_POWER_ON) &&
           (any_sync ||
            !ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_ALLOW_SEEK));
}

static int64_t line_of(const Ad9883Sync *sync, int64_t time_fs)
{
    return vidadc_div_floor(time_fs - sync->timing.origin_fs,
                            sync->timing.line_fs);
}

/* Marks the lines that Vsync touches, and so many before and after. */
static int mark_vsync(const Ad9883Sync *sync, int before, int after,
                      bool marks[VIDADC_MAX_LINES])
{
    int count = 0;

    memset(marks, 0, (size_t)sync->lines);
    for (int i = 0; i < sync->field.count && count < sync->lines; i++) {
        const VidadcPulse *pulse = &sync->field.pulses[i];
        int64_t last = line_of(sync, pulse->start_fs + pulse->width_fs) + after;

        for (int64_t line = line_of(sync, pulse->start_fs) - before;
             line <= last; line++) {
            bool *mark = &marks[vidadc_mod(line, sync->lines)];

            count += !*mark;
            *mark = true;
        }
    }
    return count;
}

/* The level of the COAST pin in each line; returns for how many it is high. */
static int read_coast_pin(const Ad9883 *adc, bool high[VIDADC_MAX_LINES])
{
    const VidadcTimingPin *pin = &adc->state.timing_pins.coast;
    int lines = adc->sync.lines, count;

    if (!pin->driven) {
        memset(high, (int)adc->chip.settings.coast_pin_high, (size_t)lines);
        return adc->chip.settings.coast_pin_high ? lines : 0;
    }
    count = mark_vsync(&adc->sync, pin->first, pin->second, high);
    for (int line = 0; line < lines; line++) {
        high[line] ^= pin->active_low;
    }
    return pin->active_low ? lines - count : count;
}

bool ad9883_coast_pin_active_high(const Ad9883 *adc)
{
    const VidadcTimingPin *pin = &adc->state.timing_pins.coast;
    bool high[VIDADC_MAX_LINES];

    if (!adc->sync.lines) {
        return pin->driven ? !pin->active_low
                           : !adc->chip.settings.coast_pin_high;
    }
    return 2 * read_coast_pin(adc, high) <= adc->sync.lines;
}

/* Returns the number of lines that coast. */
static int find_coast(Ad9883 *adc)
{
    bool *coasting = adc->pll.coasting;
    int lines = adc->sync.lines, high_lines;
    bool active_high;

    if (ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_COAST_ON_VSYNC)) {
        return mark_vsync(&adc->sync, adc->state.regs[AD9883_PRE_COAST],
                          adc->state.regs[AD9883_POST_COAST], coasting);
    }
    high_lines = read_coast_pin(adc, coasting);
    active_high =
        ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_COAST_OVERRIDE)
            ? ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_COAST_HIGH)
            : ad9883_coast_pin_active_high(adc);
    for (int line = 0; line < lines; line++) {
        coasting[line] ^= !active_high;
    }
    return active_high ? high_lines : lines - high_lines;
}

/* Counts each line's false edges, and its own edge if that is missing. */
static void find_kicks(Ad9883 *adc)
{
    const Ad9883Sync *sync = &adc->sync;
    Ad9883Pll *pll = &adc->pll;
    int64_t whole_sync_line = INT64_MIN;

    memset(pll->kicks, 1, (size_t)sync->lines);
    memcpy(pll->clamp_held, pll->coasting, (size_t)sync->lines);
    for (int i = 0; i < sync->line.count; i++) {
        const VidadcPulse *pulse = &sync->line.pulses[i];
        int64_t line = line_of(sync, pulse->start_fs);
        int64_t index = vidadc_mod(line, sync->lines);

        if (pulse->start_fs ==
            sync->timing.origin_fs + line * sync->timing.line_fs) {
            pll->kicks[index]--;
            if (pulse->width_fs == sync->timing.width_fs) {
                whole_sync_line = line;
            }
        } else if (ad9883_variant(adc)->ignores_copy_protection &&
                   line == whole_sync_line &&
                   pulse->width_fs < sync->timing.width_fs) {
            /* Narrow pulses after a whole Hsync are no part of any standard. */
            pll->clamp_held[index] = true;
        } else if (pll->kicks[index] < UINT8_MAX) {
            pll->kicks[index]++;
        }
    }
}

static int64_t decay_per_line_q30(const Ad9883Pll *pll)
{
    return vidadc_decay_q30(pll->line_fs / VIDADC_FS_PER_PS,
                            pll->time_constant_fs / VIDADC_FS_PER_PS);
}

/* Runs the frame twice, so that the second run starts as the first ended. */
static void find_errors(Ad9883 *adc)
{
    Ad9883Pll *pll = &adc->pll;
    int64_t left_q30 = decay_per_line_q30(pll), error_fs = 0;
    int64_t at_rest_fs = pll->line_fs / pll->clocks / AT_REST_PARTS_OF_CLOCK;
    int grace = 0, coasted = 0;

    for (int pass = 0; pass < 2; pass++) {
        pll->uncovered_kicks = 0;
        for (int line = 0; line < adc->sync.lines; line++) {
            int kicks = pll->coasting[line] || grace ? 0 : pll->kicks[line];

            grace = pll->coasting[line] ? COAST_GRACE_LINES : MAX(grace - 1, 0);
            coasted = pll->coasting[line] ? coasted + 1 : 0;
            if (coasted) {
                error_fs += pll->jitter_fs * (2 * coasted - 1) /
                            (DRIFT_LINES * DRIFT_LINES);
            } else {
                error_fs = error_fs > at_rest_fs
                               ? vidadc_scale_q30(error_fs, left_q30)
                               : 0;
            }
            error_fs = MIN(error_fs + kicks * pll->line_fs / KICK_PARTS,
                           pll->line_fs / MOST_KICKED_PARTS);
            pll->uncovered_kicks += kicks;
            pll->error_fs[line] = error_fs;
        }
    }
}

static Ad9883Lock find_lock(const Ad9883 *adc, int coasting_lines)
{
    if (!is_powered(adc)) {
        return AD9883_STOPPED;
    }
    if (!adc->sync.lines) {
        return AD9883_NO_REFERENCE;
    }
    if (limit_to_vco(adc, adc->pll.wanted_hz) != adc->pll.wanted_hz) {
        return AD9883_OUT_OF_RANGE;
    }
    return coasting_lines == adc->sync.lines ? AD9883_ALWAYS_COASTING
                                             : AD9883_LOCKED;
}

void ad9883_pll_derive(Ad9883 *adc)
{
    Ad9883Pll *pll = &adc->pll;
    int64_t line_fs = adc->sync.timing.line_fs;
    int pump = ad9883_get(adc, AD9883_PLL, AD9883_PLL_CURRENT);
    int64_t own_jitter_fs = ad9883_flaws(adc).jitter_ps * VIDADC_FS_PER_PS;
    int64_t source_jitter_fs = adc->chip.signal->jitter_fs;

    pll->clocks = adc->state.divider + 1;
    pll->wanted_hz =
        adc->sync.line.count
            ? vidadc_div_round(pll->clocks * VIDADC_FS_PER_S, line_fs)
            : 0;
    pll->lock = find_lock(adc, adc->sync.lines ? find_coast(adc) : 0);
    if (pll->lock != AD9883_LOCKED) {
        /* Left to itself, the VCO is never quite on frequency. */
        int64_t clock_hz =
            limit_to_vco(adc, pll->wanted_hz - pll->wanted_hz / FREE_RUN_PARTS);

        line_fs = pll->clocks * (VIDADC_FS_PER_S / MAX(clock_hz, 1));
    }
    pll->line_fs = line_fs;
    pll->time_constant_fs = pumps[pump].time_constant_lines * line_fs;
    pll->jitter_fs = vidadc_sqrt(own_jitter_fs * own_jitter_fs +
                                 source_jitter_fs * source_jitter_fs) *
                     pumps[pump].jitter_percent / 100;
    pll->lag_computed = false;
    pll->uncovered_kicks = 0;
    if (adc->sync.lines) {
        find_kicks(adc);
    }
    if (pll->lock == AD9883_LOCKED) {
        find_errors(adc);
    }
}

bool ad9883_pll_locked(const Ad9883 *adc, int64_t now_ns)
{
    return adc->pll.lock == AD9883_LOCKED &&
           now_ns - adc->state.pll_start_ns >= LOCK_TIME_CONSTANTS *
                                                   adc->pll.time_constant_fs /
                                                   VIDADC_FS_PER_NS;
}

int64_t ad9883_pll_origin_fs(const Ad9883 *adc, int64_t frame)
{
    int64_t line_fs = adc->pll.line_fs;

    if (adc->pll.lock == AD9883_LOCKED) {
        return adc->sync.timing.origin_fs;
    }
    /* Unlocked, the lines slip against the frames; 16 bits keep that in range.
     */
    return -((uint16_t)frame * (adc->chip.signal->frame_fs % line_fs) %
             line_fs);
}

int64_t ad9883_pll_line_lag_fs(Ad9883 *adc, int64_t frame, int64_t index)
{
    const VidadcSignal *signal = adc->chip.signal;
    Ad9883Pll *pll = &adc->pll;

    if (!pll->lag_computed || pll->lag_frame != frame) {
        int64_t left_q30 = decay_per_line_q30(pll);
        int64_t clock_delay_fs =
            signal->ops->delay_fs(signal, frame, -signal->frame_fs);

        for (int line = -adc->sync.lines; line < adc->sync.lines; line++) {
            int64_t delay_fs =
                signal->ops->delay_fs(signal, frame, line * pll->line_fs);
            int64_t lag = clock_delay_fs - delay_fs;

            if (!pll->coasting[vidadc_mod(line, adc->sync.lines)]) {
                lag = vidadc_scale_q30(lag, left_q30);
            }
            clock_delay_fs = delay_fs + lag;
            pll->lag_fs[MAX(line, 0)] = lag;
        }
        pll->lag_computed = true;
        pll->lag_frame = frame;
    }
    return pll->lag_fs[index];
}

int64_t ad9883_pll_error_fs(Ad9883 *adc, int64_t frame, int64_t line)
{
    const VidadcSignal *signal = adc->chip.signal;
    const Ad9883Pll *pll = &adc->pll;
    int64_t time_ns = vidadc_signal_time_ns(signal, frame, line * pll->line_fs);
    int64_t error_fs = vidadc_sampler_jitter_fs(&adc->chip.sampler, frame, line,
                                                pll->jitter_fs);
    int64_t index;

    if (pll->lock != AD9883_LOCKED) {
        return error_fs;
    }
    index = vidadc_mod(line, adc->sync.lines);
    if (!ad9883_pll_locked(adc, time_ns)) {
        error_fs += vidadc_scale_q30(
            pll->line_fs / PULL_IN_PARTS,
            vidadc_decay_q30(time_ns - adc->state.pll_start_ns,
                             pll->time_constant_fs / VIDADC_FS_PER_NS));
    }
    if (signal->unsteady) {
        error_fs += ad9883_pll_line_lag_fs(adc, frame, index);
    }
    return error_fs + pll->error_fs[index];
}

int64_t ad9883_pll_lag_fs(Ad9883 *adc, int64_t start_ns, int64_t end_ns)
{
    const VidadcSignal *signal = adc->chip.signal;
    int64_t worst_fs = 0;

    for (int eighth = 4; eighth < 8 && adc->pll.lock == AD9883_LOCKED;
         eighth++) {
        int64_t time_ns = start_ns + (end_ns - start_ns) * eighth / 8;
        int64_t frame = vidadc_signal_frame_at(signal, time_ns);
        int64_t line = (time_ns - vidadc_signal_time_ns(signal, frame, 0)) *
                       VIDADC_FS_PER_NS / adc->pll.line_fs;
        int64_t error_fs = ad9883_pll_error_fs(adc, frame, line);

        worst_fs = MAX(worst_fs, ABS(error_fs));
    }
    return worst_fs;
}
