/* SPDX-License-Identifier: MIT */
/*
 * Automatic level control. Once a line it takes the mean of a few samples, and
 * moves its estimate of black by a part of the difference.
 *
 * That filter can be slower than a frame, so the estimate has two parts. The
 * settled one repeats from frame to frame, and is solved for. The excess is
 * what the last change has left over; it is state, and decays.
 */
#include "tvp7002/tvp7002.h"

#define SLOWEST_SHIFT 10
#define IDLE_LINE_NS 32000
/* After so many time constants nothing is left of any excess. */
#define SETTLED_TIME_CONSTANTS 16

static int filter_shift(const Tvp7002 *adc)
{
    return MIN(TVP7002_FIELD(adc, ALC_FILTER, LINES), SLOWEST_SHIFT);
}

int32_t tvp7002_alc_measure_q8(const Tvp7002 *adc, int channel,
                               int32_t level_q8)
{
    const Tvp7002Channel *own = &adc->channels[channel];
    int32_t level = own->connected ? (level_q8 + 128) >> 8 : 0;

    return 256 * (vidadc_limit(vidadc_wide_adc(&own->converter, level), 0,
                               VIDADC_WIDE_MAX) -
                  own->base);
}

/* In mid-field, where the clamp has settled on what lies in its own window. */
static void find_goal(Tvp7002 *adc)
{
    VidadcChip *chip = &adc->genlock.chip;
    const VidadcClampTiming *clamp = &chip->clamp.timing;
    Tvp7002Alc *alc = &adc->alc;
    int32_t seen_q8[VIDADC_CHANNELS] = { 0 }, black_q8[VIDADC_CHANNELS] = { 0 };
    int64_t line_fs = clamp->lines * 3 / 8 * clamp->line_fs;

    if (alc->measuring) {
        vidadc_sampler_mean(&chip->sampler, VIDADC_USUAL_FRAME,
                            line_fs + alc->start_fs, alc->length_fs, seen_q8);
        vidadc_sampler_mean(
            &chip->sampler, VIDADC_USUAL_FRAME, line_fs + clamp->start_fs,
            chip->clamp.floating ? clamp->line_fs : clamp->length_fs, black_q8);
    }
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        alc->goal_q8[i] =
            tvp7002_alc_measure_q8(adc, i, seen_q8[i] - black_q8[i]);
    }
}

void tvp7002_alc_derive(Tvp7002 *adc)
{
    const Genlock *genlock = &adc->genlock;
    Tvp7002Alc *alc = &adc->alc;
    int64_t line_fs = genlock->sync.timing.line_fs;

    alc->computed = false;
    alc->measuring = genlock->pll.lock == GENLOCK_LOCKED;
    alc->time_constant_ns =
        (alc->measuring ? line_fs / VIDADC_FS_PER_NS + 1 : IDLE_LINE_NS)
        << filter_shift(adc);
    if (alc->measuring) {
        alc->start_fs = genlock_window_start_fs(
            genlock,
            tvp7002_clamp_reference_fs(adc) +
                genlock_clocks_fs(genlock,
                                  tvp7002_byte(adc, TVP7002_ALC_PLACEMENT)));
        alc->length_fs =
            MIN(genlock_clocks_fs(genlock,
                                  2 << TVP7002_FIELD(adc, ALC_FILTER, SAMPLES)),
                line_fs);
    }
    find_goal(adc);
}

static void measure_lines(Tvp7002 *adc, int64_t frame)
{
    VidadcChip *chip = &adc->genlock.chip;
    const GenlockSync *sync = &adc->genlock.sync;
    Tvp7002Alc *alc = &adc->alc;
    int64_t line_steps =
        vidadc_div_round(sync->timing.line_fs, chip->signal->step_fs);

    vidadc_window_shape(&alc->window, chip->signal, frame, alc->start_fs,
                        alc->length_fs);
    for (int line = 0; line < sync->lines; line++) {
        int32_t black[VIDADC_CHANNELS], mean_q8[VIDADC_CHANNELS];

        tvp7002_clamp_black(adc, frame, line, false, black);
        vidadc_window_mean(&alc->window, &chip->sampler, frame,
                           line * line_steps, mean_q8);
        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            alc->estimates_q8[line][i] =
                tvp7002_alc_measure_q8(adc, i, mean_q8[i] - 256 * black[i]);
        }
    }
}

/*
 * Turns a channel's measurements into estimates. Run from 0, a frame ends on
 * some sum; run from e, it ends on that sum plus e times what a frame leaves.
 * The settled estimate is the e on which it also ends.
 */
static void settle(Tvp7002 *adc, int channel)
{
    const bool *held = adc->genlock.pll.clamp_held;
    int lines = adc->genlock.sync.lines, shift = filter_shift(adc);
    int64_t estimate_q28 = 0, taken_q38 = 0;

    for (int pass = 0; pass < 2; pass++) {
        for (int line = 0; line < lines; line++) {
            int32_t *own_q8 = &adc->alc.estimates_q8[line][channel];

            if (!held[line]) {
                estimate_q28 +=
                    (*own_q8 * (INT64_C(1) << 20) - estimate_q28) >> shift;
                taken_q38 += ((INT64_C(1) << 38) - taken_q38) >> shift;
            }
            if (pass) {
                *own_q8 = (int32_t)vidadc_div_round(estimate_q28, 1 << 20);
            }
        }
        if (!pass) {
            estimate_q28 = estimate_q28 * (1 << 24) / MAX(taken_q38 >> 14, 1);
        }
    }
}

void tvp7002_alc_settled(Tvp7002 *adc, int64_t frame, int64_t line,
                         int32_t estimate_q8[VIDADC_CHANNELS])
{
    Tvp7002Alc *alc = &adc->alc;
    const int32_t *found_q8 = alc->goal_q8;

    if (alc->measuring && TVP7002_FIELD(adc, ALC, ENABLE)) {
        if (adc->genlock.chip.signal->still) {
            frame = VIDADC_USUAL_FRAME;
        }
        if (!alc->computed || alc->frame != frame) {
            measure_lines(adc, frame);
            for (int i = 0; i < VIDADC_CHANNELS; i++) {
                settle(adc, i);
            }
            alc->computed = true;
            alc->frame = frame;
        }
        found_q8 = alc->estimates_q8[vidadc_mod(line, adc->genlock.sync.lines)];
    }
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        estimate_q8[i] = found_q8[i];
    }
}

int32_t tvp7002_alc_excess_q8(const Tvp7002 *adc, int channel, int64_t time_ns)
{
    int32_t excess_q8 = adc->state.alc_excess_q8[channel];
    int64_t since_ns = time_ns - adc->state.alc_start_ns;

    if (!excess_q8 ||
        since_ns > SETTLED_TIME_CONSTANTS * adc->alc.time_constant_ns) {
        return 0;
    }
    return (int32_t)vidadc_scale_q30(
        excess_q8, vidadc_decay_q30(since_ns, adc->alc.time_constant_ns));
}

int tvp7002_alc_result(const Tvp7002 *adc, int channel, int64_t now_ns)
{
    int32_t estimate_q8 =
        adc->alc.goal_q8[channel] + tvp7002_alc_excess_q8(adc, channel, now_ns);

    return vidadc_limit(TVP7002_MID_CODE + ((estimate_q8 + 128) >> 8), 0,
                        VIDADC_WIDE_MAX);
}
