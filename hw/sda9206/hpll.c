/* SPDX-License-Identifier: MIT */
/* The horizontal PLL: a PI filter that steers a discrete timing oscillator. */
#include "sda9206/sda9206.h"

#include <string.h>

#define CRYSTAL_HZ 24576000
#define INC_SCALE 110592     /* half of it in 2fh mode */
#define INC_BASE_EIGHTHS 517 /* 64.625 */
#define LOCK_RANGE_PERMILLE 48
#define LOCK_TIME_CONSTANTS 12
#define CON_CLOCKS 32
#define THRELIM_CLOCKS 8
#define THRELIM_LINES 8
#define SYSTEM_CLOCK_FS INT64_C(37037037)
/* Sync edges, as they leave the 1 MHz filter. */
#define EDGE_FS (400 * VIDADC_FS_PER_NS)
#define BLACK_WINDOW_FS (1000 * VIDADC_FS_PER_NS)

/* Critically damped: the integral gain is a quarter of the square of this. */
typedef struct Loop {
    int proportional_divisor;
    int jitter_percent;
} Loop;

static Loop loop_of(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_TV) ? (Loop){ 32, 35 }
                                                           : (Loop){ 4, 100 };
}

int64_t sda9206_centre_line_fs(int inc, bool two_fh)
{
    int64_t line_millihz = vidadc_div_round(INT64_C(1000) * CRYSTAL_HZ *
                                                (8 * inc + INC_BASE_EIGHTHS),
                                            8 * INC_SCALE / (1 + two_fh));

    return vidadc_div_round(1000 * VIDADC_FS_PER_S, line_millihz);
}

int64_t sda9206_nearest_line_fs(uint8_t rate, int64_t line_fs)
{
    int64_t centre_fs = sda9206_centre_line_fs(rate & SDA9206_RATE_INC,
                                               rate & SDA9206_RATE_2FH);

    return CLAMP(line_fs, centre_fs * 1000 / (1000 + LOCK_RANGE_PERMILLE),
                 centre_fs * 1000 / (1000 - LOCK_RANGE_PERMILLE));
}

static int64_t line_index(const Sda9206Hpll *hpll, int64_t time_fs)
{
    return vidadc_mod(vidadc_div_floor(time_fs - hpll->timing.origin_fs,
                                       hpll->timing.line_fs),
                      hpll->lines);
}

/* Only a pulse of the right width at the expected time steers the loop. */
static void classify_lines(Sda9206 *sda)
{
    Sda9206Hpll *hpll = &sda->hpll;

    memset(hpll->has_hsync, 0, (size_t)hpll->lines);
    memset(hpll->plain, true, (size_t)hpll->lines);
    for (int i = 0; i < hpll->sync.count; i++) {
        const VidadcPulse *pulse = &hpll->sync.pulses[i];
        int64_t line = line_index(hpll, pulse->start_fs);
        bool on_time =
            (pulse->start_fs - hpll->timing.origin_fs) % hpll->timing.line_fs ==
            0;

        hpll->has_hsync[line] |=
            on_time &&
            sda9206_width_fits(sda->state.regs[SDA9206_RATE], pulse->width_fs);
        hpll->plain[line] &=
            on_time && pulse->width_fs == hpll->timing.width_fs;
    }
}

static void mark_frozen(Sda9206 *sda)
{
    Sda9206Hpll *hpll = &sda->hpll;
    int before = sda9206_get(sda, SDA9206_FREEZE, SDA9206_FREEZE_FION);
    int length =
        before ? sda9206_get(sda, SDA9206_FREEZE, SDA9206_FREEZE_FILE) : 0;

    memset(hpll->frozen, 0, (size_t)hpll->lines);
    for (int i = 0; i < hpll->triggers.count; i++) {
        int64_t first = line_index(hpll, hpll->triggers.time_fs[i]) - before;

        for (int line = 0; line < length; line++) {
            hpll->frozen[vidadc_mod(first + line, hpll->lines)] = true;
        }
    }
}

/*
 * The slicer sits halfway between sync tip and back porch. A porch that copy
 * protection has lifted raises it, and a falling edge then crosses it sooner.
 */
static void find_slicer_shifts(Sda9206 *sda)
{
    static const int limit_mv[] = { INT16_MAX, 27, 14, 7 };
    Sda9206Hpll *hpll = &sda->hpll;
    int32_t depth = sda->chip.signal->sync_depth;
    int32_t limit = vidadc_level_from_mv(
        limit_mv[sda9206_get(sda, SDA9206_WINDOW, SDA9206_WINDOW_CGSUP)]);

    for (int line = 0; line < hpll->lines; line++) {
        int32_t porch_q8[VIDADC_CHANNELS] = { 0 };
        int64_t lift;

        if (depth && hpll->has_hsync[line] && !hpll->plain[line]) {
            vidadc_sampler_mean(&sda->chip.sampler, VIDADC_USUAL_FRAME,
                                hpll->timing.origin_fs + line * hpll->line_fs +
                                    hpll->timing.width_fs + BLACK_WINDOW_FS,
                                BLACK_WINDOW_FS, porch_q8);
        }
        lift = CLAMP(porch_q8[VIDADC_GREEN] / 256, 0, MIN(limit, depth));
        hpll->slicer_shift_fs[line] = depth ? EDGE_FS * lift / (2 * depth) : 0;
        hpll->misled |= lift > 0;
    }
}

static Sda9206Lock find_lock(const Sda9206 *sda, int64_t reachable_fs)
{
    const Sda9206Hpll *hpll = &sda->hpll;

    if (sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_GENMOD)) {
        return SDA9206_GENERATOR;
    }
    if (!hpll->lines) {
        return SDA9206_NO_SYNC;
    }
    if (!sda9206_width_fits(sda->state.regs[SDA9206_RATE],
                            hpll->timing.width_fs)) {
        return SDA9206_BAD_WIDTH;
    }
    return reachable_fs == hpll->timing.line_fs ? SDA9206_LOCKED
                                                : SDA9206_OUT_OF_RANGE;
}

void sda9206_hpll_derive(Sda9206 *sda)
{
    Sda9206Hpll *hpll = &sda->hpll;
    int64_t centre_fs = sda9206_centre_line_fs(
        sda9206_get(sda, SDA9206_RATE, SDA9206_RATE_INC), sda9206_is_2fh(sda));
    int64_t reachable_fs = sda9206_nearest_line_fs(
        sda->state.regs[SDA9206_RATE], hpll->timing.line_fs);

    hpll->lock = find_lock(sda, reachable_fs);
    hpll->ticks = sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_HPLL)
                      ? SDA9206_TICKS_525
                      : SDA9206_TICKS_625;
    hpll->line_fs = reachable_fs;
    if (hpll->lock != SDA9206_LOCKED) {
        /* Half lines of whole nanoseconds can be counted from time 0 exactly.
         */
        hpll->line_fs =
            2 * VIDADC_FS_PER_NS *
            vidadc_div_round(hpll->lock == SDA9206_OUT_OF_RANGE ? reachable_fs
                                                                : centre_fs,
                             2 * VIDADC_FS_PER_NS);
    }
    hpll->errors_computed = false;
    hpll->misled = false;
    if (hpll->lines) {
        classify_lines(sda);
    }
    if (hpll->lock == SDA9206_LOCKED) {
        mark_frozen(sda);
        find_slicer_shifts(sda);
    }
}

/* Starts two frames early, so that no frame depends on which were looked at. */
static void run_loop(Sda9206 *sda, int64_t frame)
{
    const VidadcSignal *signal = sda->chip.signal;
    Sda9206Hpll *hpll = &sda->hpll;
    int64_t divisor = loop_of(sda).proportional_divisor;
    int64_t clock_fs =
        signal->ops->delay_fs(signal, frame, -2 * signal->frame_fs);
    int64_t drift_fs = 0;

    for (int line = -2 * hpll->lines; line < hpll->lines; line++) {
        int64_t index = vidadc_mod(line, hpll->lines);
        int64_t video_fs =
            signal->ops->delay_fs(signal, frame, line * hpll->line_fs);
        int64_t seen_fs = video_fs - hpll->slicer_shift_fs[index] - clock_fs;

        hpll->error_fs[index] = clock_fs - video_fs;
        if (hpll->has_hsync[index] && !hpll->frozen[index]) {
            drift_fs += seen_fs / (4 * divisor * divisor);
            clock_fs += seen_fs / divisor;
        }
        clock_fs += drift_fs;
    }
    hpll->errors_computed = true;
    hpll->errors_frame = frame;
}

int64_t sda9206_hpll_lag_fs(Sda9206 *sda, int64_t frame, int64_t index)
{
    const Sda9206Hpll *hpll = &sda->hpll;
    bool unsteady = sda->chip.signal->unsteady;

    if (!unsteady && !hpll->misled) {
        return 0;
    }
    if (!hpll->errors_computed || (unsteady && hpll->errors_frame != frame)) {
        run_loop(sda, frame);
    }
    return hpll->error_fs[index];
}

static int64_t pull_in_error_fs(const Sda9206 *sda, int64_t time_ns)
{
    int64_t time_constant_ns = 2 * loop_of(sda).proportional_divisor *
                               sda->hpll.line_fs / VIDADC_FS_PER_NS;
    int64_t since_ns = time_ns - sda->state.pll_start_ns;

    if (since_ns >= LOCK_TIME_CONSTANTS * time_constant_ns) {
        return 0;
    }
    return vidadc_scale_q30(sda->hpll.line_fs / 2,
                            vidadc_decay_q30(since_ns, time_constant_ns));
}

int64_t sda9206_hpll_error_fs(Sda9206 *sda, int64_t frame, int64_t line)
{
    const VidadcSignal *signal = sda->chip.signal;
    Sda9206Hpll *hpll = &sda->hpll;
    int64_t error_fs;

    frame += vidadc_div_floor(line, hpll->lines);
    line = vidadc_mod(line, hpll->lines);
    error_fs = pull_in_error_fs(sda, vidadc_signal_time_ns(
                                         signal, frame, line * hpll->line_fs)) +
               vidadc_sampler_jitter_fs(&sda->chip.sampler, frame, line,
                                        signal->jitter_fs *
                                            loop_of(sda).jitter_percent / 100);
    return error_fs + sda9206_hpll_lag_fs(sda, frame, line);
}

uint8_t sda9206_lock_status(Sda9206 *sda, int64_t now_ns)
{
    const VidadcSignal *signal = sda->chip.signal;
    uint8_t status = SDA9206_STATUS0_CON | SDA9206_STATUS0_THRELIM;
    int64_t frame, line;

    if (sda->hpll.lock != SDA9206_LOCKED) {
        return 0;
    }
    frame = vidadc_signal_frame_at(signal, now_ns);
    line = (now_ns - vidadc_signal_time_ns(signal, frame, 0)) *
           VIDADC_FS_PER_NS / sda->hpll.line_fs;
    for (int back = THRELIM_LINES - 1; back >= 0; back--) {
        int64_t error_fs = sda9206_hpll_error_fs(sda, frame, line - back);

        if (ABS(error_fs) >= THRELIM_CLOCKS * SYSTEM_CLOCK_FS) {
            status &= ~SDA9206_STATUS0_THRELIM;
        }
        if (!back && ABS(error_fs) >= CON_CLOCKS * SYSTEM_CLOCK_FS) {
            status &= ~SDA9206_STATUS0_CON;
        }
    }
    return status;
}
