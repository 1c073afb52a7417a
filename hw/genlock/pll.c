/* SPDX-License-Identifier: MIT */
/*
 * The clock generator. Locked, it puts out so many clocks from each line
 * sync on. Every phase error, whatever its cause, decays with one time
 * constant, which the charge pump sets.
 */
#include "genlock/genlock.h"

#include <string.h>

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

/* By charge pump code; in a 9883 that is 50, 100, 150, 250, 350, 500, 750 and
 * 1500 uA. */
static const struct {
    int time_constant_lines; /* goes as 1 / sqrt(current) */
    int jitter_percent; /* too weak lets the VCO wander, too strong rings */
} pumps[] = {
    { 38, 250 }, { 27, 180 }, { 22, 140 }, { 17, 110 },
    { 14, 100 }, { 12, 100 }, { 10, 110 }, { 7, 150 },
};

static int64_t line_of(const GenlockSync *sync, int64_t time_fs)
{
    return vidadc_div_floor(time_fs - sync->timing.origin_fs,
                            sync->timing.line_fs);
}

/* Marks the lines that Vsync touches, and so many before and after. */
static int mark_vsync(const GenlockSync *sync, int before, int after,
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
static int read_coast_pin(const Genlock *genlock, bool high[VIDADC_MAX_LINES])
{
    const VidadcTimingPin *pin = &genlock->state.timing_pins.coast;
    int lines = genlock->sync.lines, count;

    if (!pin->driven) {
        memset(high, (int)genlock->chip.settings.coast_pin_high, (size_t)lines);
        return genlock->chip.settings.coast_pin_high ? lines : 0;
    }
    count = mark_vsync(&genlock->sync, pin->first, pin->second, high);
    for (int line = 0; line < lines; line++) {
        high[line] ^= pin->active_low;
    }
    return pin->active_low ? lines - count : count;
}

bool genlock_coast_pin_active_high(const Genlock *genlock)
{
    const VidadcTimingPin *pin = &genlock->state.timing_pins.coast;
    bool high[VIDADC_MAX_LINES];

    if (!genlock->sync.lines) {
        return pin->driven ? !pin->active_low
                           : !genlock->chip.settings.coast_pin_high;
    }
    return 2 * read_coast_pin(genlock, high) <= genlock->sync.lines;
}

/* Returns the number of lines that coast. */
static int find_coast(Genlock *genlock)
{
    bool *coasting = genlock->pll.coasting;
    int lines = genlock->sync.lines, high_lines;
    bool active_high;

    if (genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_ON_VSYNC)) {
        VidadcBits off = genlock->design->coast_off;

        if (genlock->state.regs[off.address] & off.mask) {
            memset(coasting, 0, (size_t)lines);
            return 0;
        }
        return mark_vsync(&genlock->sync,
                          genlock->state.regs[GENLOCK_PRE_COAST],
                          genlock->state.regs[GENLOCK_POST_COAST], coasting);
    }
    high_lines = read_coast_pin(genlock, coasting);
    active_high =
        genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_OVERRIDE)
            ? genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_HIGH)
            : genlock_coast_pin_active_high(genlock);
    for (int line = 0; line < lines; line++) {
        coasting[line] ^= !active_high;
    }
    return active_high ? high_lines : lines - high_lines;
}

/* Counts each line's false edges, and its own edge if that is missing. */
static void find_kicks(Genlock *genlock)
{
    const GenlockSync *sync = &genlock->sync;
    GenlockPll *pll = &genlock->pll;
    int64_t whole_sync_line = INT64_MIN;

    memset(pll->kicks, 1, (size_t)sync->lines);
    memcpy(pll->clamp_held, pll->coasting, (size_t)sync->lines);
    for (int i = 0; i < sync->line.count; i++) {
        const VidadcPulse *pulse = &sync->line.pulses[i];
        int64_t line = line_of(sync, pulse->start_fs);
        int64_t index = vidadc_mod(line, sync->lines);
        int64_t late_fs = pulse->start_fs - sync->timing.origin_fs -
                          line * sync->timing.line_fs;
        /* Narrow pulses after a whole Hsync are no part of any standard. */
        bool is_copy_protection = pll->setup.ignores_copy_protection &&
                                  line == whole_sync_line &&
                                  pulse->width_fs < sync->timing.width_fs;
        bool is_stripped =
            pll->setup.strips && MIN(late_fs, sync->timing.line_fs - late_fs) >
                                     pll->setup.stripper_fs;

        if (!late_fs) {
            pll->kicks[index]--;
            if (pulse->width_fs == sync->timing.width_fs) {
                whole_sync_line = line;
            }
        } else if (is_copy_protection || is_stripped) {
            pll->clamp_held[index] = true;
        } else if (pll->kicks[index] < UINT8_MAX) {
            pll->kicks[index]++;
        }
    }
}

static int64_t decay_per_line_q30(const GenlockPll *pll)
{
    return vidadc_decay_q30(pll->line_fs / VIDADC_FS_PER_PS,
                            pll->time_constant_fs / VIDADC_FS_PER_PS);
}

/* Runs the frame twice, so that the second run starts as the first ended. */
static void find_errors(Genlock *genlock)
{
    GenlockPll *pll = &genlock->pll;
    int64_t left_q30 = decay_per_line_q30(pll), error_fs = 0;
    int64_t at_rest_fs = pll->line_fs / pll->clocks / AT_REST_PARTS_OF_CLOCK;
    int grace = 0, coasted = 0;

    for (int pass = 0; pass < 2; pass++) {
        pll->uncovered_kicks = 0;
        for (int line = 0; line < genlock->sync.lines; line++) {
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

static int64_t limit_to_vco(const GenlockPll *pll, int64_t clock_hz)
{
    return CLAMP(clock_hz, pll->setup.lowest_hz, pll->setup.highest_hz);
}

static GenlockLock find_lock(const Genlock *genlock, int coasting_lines)
{
    if (genlock->pll.setup.stopped) {
        return GENLOCK_STOPPED;
    }
    if (!genlock->sync.lines || genlock->pll.setup.free_running) {
        return GENLOCK_NO_REFERENCE;
    }
    if (limit_to_vco(&genlock->pll, genlock->pll.wanted_hz) !=
        genlock->pll.wanted_hz) {
        return GENLOCK_OUT_OF_RANGE;
    }
    return coasting_lines == genlock->sync.lines ? GENLOCK_ALWAYS_COASTING
                                                 : GENLOCK_LOCKED;
}

int64_t genlock_clock_hz(const Genlock *genlock, int clocks)
{
    return genlock->sync.line.count
               ? vidadc_div_round(clocks * VIDADC_FS_PER_S,
                                  genlock->sync.timing.line_fs)
               : 0;
}

void genlock_pll_derive(Genlock *genlock, GenlockPllSetup setup)
{
    GenlockPll *pll = &genlock->pll;
    int64_t line_fs = genlock->sync.timing.line_fs;
    int pump = genlock_get(genlock, GENLOCK_PLL, GENLOCK_PLL_CURRENT);
    int64_t source_jitter_fs = genlock->chip.signal->jitter_fs;

    pll->setup = setup;
    pll->clocks = setup.clocks;
    pll->wanted_hz = genlock_clock_hz(genlock, setup.clocks);
    pll->lock =
        find_lock(genlock, genlock->sync.lines ? find_coast(genlock) : 0);
    if (pll->lock != GENLOCK_LOCKED) {
        /* Left to itself, the VCO is never quite on frequency. */
        int64_t clock_hz =
            pll->wanted_hz && !setup.free_running
                ? limit_to_vco(pll,
                               pll->wanted_hz - pll->wanted_hz / FREE_RUN_PARTS)
                : setup.idle_hz;

        line_fs = pll->clocks * (VIDADC_FS_PER_S / MAX(clock_hz, 1));
    }
    pll->line_fs = line_fs;
    pll->time_constant_fs = pumps[pump].time_constant_lines * line_fs;
    pll->jitter_fs = vidadc_sqrt(setup.jitter_fs * setup.jitter_fs +
                                 source_jitter_fs * source_jitter_fs) *
                     pumps[pump].jitter_percent / 100;
    pll->lag_computed = false;
    pll->uncovered_kicks = 0;
    if (genlock->sync.lines) {
        find_kicks(genlock);
    }
    if (pll->lock == GENLOCK_LOCKED) {
        find_errors(genlock);
    }
}

bool genlock_pll_locked(const Genlock *genlock, int64_t now_ns)
{
    return genlock->pll.lock == GENLOCK_LOCKED &&
           now_ns - genlock->state.pll_start_ns >=
               LOCK_TIME_CONSTANTS * genlock->pll.time_constant_fs /
                   VIDADC_FS_PER_NS;
}

int64_t genlock_pll_origin_fs(const Genlock *genlock, int64_t frame)
{
    int64_t line_fs = genlock->pll.line_fs;

    if (genlock->pll.lock == GENLOCK_LOCKED) {
        return genlock->sync.timing.origin_fs;
    }
    /* Unlocked, the lines slip against the frames; 16 bits keep that in range.
     */
    return -((uint16_t)frame * (genlock->chip.signal->frame_fs % line_fs) %
             line_fs);
}

int64_t genlock_pll_line_lag_fs(Genlock *genlock, int64_t frame, int64_t index)
{
    const VidadcSignal *signal = genlock->chip.signal;
    GenlockPll *pll = &genlock->pll;

    if (!pll->lag_computed || pll->lag_frame != frame) {
        int64_t left_q30 = decay_per_line_q30(pll);
        int64_t clock_delay_fs =
            signal->ops->delay_fs(signal, frame, -signal->frame_fs);

        for (int line = -genlock->sync.lines; line < genlock->sync.lines;
             line++) {
            int64_t delay_fs =
                signal->ops->delay_fs(signal, frame, line * pll->line_fs);
            int64_t lag = clock_delay_fs - delay_fs;

            if (!pll->coasting[vidadc_mod(line, genlock->sync.lines)]) {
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

int64_t genlock_pll_error_fs(Genlock *genlock, int64_t frame, int64_t line)
{
    const VidadcSignal *signal = genlock->chip.signal;
    const GenlockPll *pll = &genlock->pll;
    int64_t time_ns = vidadc_signal_time_ns(signal, frame, line * pll->line_fs);
    int64_t error_fs = vidadc_sampler_jitter_fs(&genlock->chip.sampler, frame,
                                                line, pll->jitter_fs);
    int64_t index;

    if (pll->lock != GENLOCK_LOCKED) {
        return error_fs;
    }
    index = vidadc_mod(line, genlock->sync.lines);
    if (!genlock_pll_locked(genlock, time_ns)) {
        error_fs += vidadc_scale_q30(
            pll->line_fs / PULL_IN_PARTS,
            vidadc_decay_q30(time_ns - genlock->state.pll_start_ns,
                             pll->time_constant_fs / VIDADC_FS_PER_NS));
    }
    if (signal->unsteady) {
        error_fs += genlock_pll_line_lag_fs(genlock, frame, index);
    }
    return error_fs + pll->error_fs[index];
}

int64_t genlock_pll_lag_fs(Genlock *genlock, int64_t start_ns, int64_t end_ns)
{
    const VidadcSignal *signal = genlock->chip.signal;
    int64_t worst_fs = 0;

    for (int eighth = 4; eighth < 8 && genlock->pll.lock == GENLOCK_LOCKED;
         eighth++) {
        int64_t time_ns = start_ns + (end_ns - start_ns) * eighth / 8;
        int64_t frame = vidadc_signal_frame_at(signal, time_ns);
        int64_t line = (time_ns - vidadc_signal_time_ns(signal, frame, 0)) *
                       VIDADC_FS_PER_NS / genlock->pll.line_fs;
        int64_t error_fs = genlock_pll_error_fs(genlock, frame, line);

        worst_fs = MAX(worst_fs, ABS(error_fs));
    }
    return worst_fs;
}
