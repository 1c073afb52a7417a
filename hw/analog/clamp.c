/* SPDX-License-Identifier: MIT */
#include "analog/clamp.h"

#include <string.h>

#define LONGEST_RECOVERY_LINES 100000
/* A row of noise that no line uses; the clamp takes a sample of it a line. */
#define NOISE_ROW (2 * VIDADC_MAX_LINES)

static bool is_held(const VidadcClampTiming *timing, int line)
{
    return timing->held && timing->held[line];
}

void vidadc_clamp_configure(VidadcClamp *clamp, const VidadcClampTiming *timing)
{
    int line = 0;

    while (line < timing->lines && is_held(timing, line)) {
        line++;
    }
    clamp->timing = *timing;
    clamp->floating = timing->length_fs <= 0 || line == timing->lines;
    clamp->computed = clamp->noise_computed = false;
}

/*
 * Turns each line's mean into the capacitor's charge. The frame is run twice,
 * the first time standing in for the frame before, so that the result does not
 * depend on which frames were looked at.
 */
static void settle(VidadcClamp *clamp)
{
    const VidadcClampTiming *timing = &clamp->timing;
    int64_t left_q30 =
        vidadc_decay_q30(timing->length_fs, timing->time_constant_fs);
    int32_t charge_q8[VIDADC_CHANNELS] = { 0 };

    for (int pass = 0; pass < 2; pass++) {
        for (int line = 0; line < timing->lines; line++) {
            int32_t *mean_q8 = clamp->black_q8[line];

            for (int i = 0; i < VIDADC_CHANNELS && !is_held(timing, line);
                 i++) {
                charge_q8[i] =
                    mean_q8[i] + (int32_t)((charge_q8[i] - mean_q8[i]) *
                                           left_q30 / VIDADC_Q30_ONE);
            }
            if (pass) {
                memcpy(mean_q8, charge_q8, sizeof(charge_q8));
            }
        }
    }
}

static void compute(VidadcClamp *clamp, VidadcSampler *sampler, int64_t frame)
{
    const VidadcClampTiming *timing = &clamp->timing;
    bool shaped = clamp->computed && !sampler->signal->drift_fs;
    int64_t line_steps =
        vidadc_div_round(timing->line_fs, sampler->signal->step_fs);

    clamp->computed = true;
    clamp->frame = frame;
    if (clamp->floating) {
        vidadc_sampler_mean(sampler, frame, 0, sampler->signal->frame_fs,
                            clamp->black_q8[0]);
        return;
    }
    if (!shaped) {
        vidadc_window_shape(&clamp->window, sampler->signal, frame,
                            timing->start_fs, timing->length_fs);
    }
    for (int line = 0; line < timing->lines; line++) {
        if (!is_held(timing, line)) {
            vidadc_window_mean(&clamp->window, sampler, frame,
                               line * line_steps, clamp->black_q8[line]);
        }
    }
    settle(clamp);
}

/* How much of the source's last jump in DC level is still not clamped away. */
static int32_t unsettled(const VidadcClamp *clamp, const VidadcSignal *signal,
                         int64_t frame, int64_t line)
{
    const VidadcClampTiming *timing = &clamp->timing;
    int64_t since_ns =
        vidadc_signal_time_ns(signal, frame, line * timing->line_fs) -
        signal->dc_step_ns;
    int64_t line_ns = timing->line_fs / VIDADC_FS_PER_NS;

    if (!signal->dc_step || frame == VIDADC_USUAL_FRAME || since_ns < 0 ||
        since_ns > LONGEST_RECOVERY_LINES * line_ns) {
        return 0;
    }
    return (int32_t)vidadc_scale_q30(
        signal->dc_step,
        vidadc_decay_q30((since_ns / line_ns + 1) * timing->length_fs,
                         timing->time_constant_fs));
}

/* Returns the line's index within the frame. */
static int64_t find_black(VidadcClamp *clamp, VidadcSampler *sampler,
                          int64_t frame, int64_t line,
                          int32_t black[VIDADC_CHANNELS])
{
    int64_t index = 0;
    int32_t lift = 0;

    if (!clamp->computed ||
        (frame != clamp->frame && !sampler->signal->still)) {
        compute(clamp, sampler, frame);
    }
    if (!clamp->floating) {
        index = vidadc_mod(line, clamp->timing.lines);
        lift = unsettled(clamp, sampler->signal, frame, line);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        black[channel] =
            (int32_t)vidadc_div_round(clamp->black_q8[index][channel], 256) -
            lift;
    }
    return index;
}

void vidadc_clamp_quiet_black(VidadcClamp *clamp, VidadcSampler *sampler,
                              int64_t frame, int64_t line,
                              int32_t black[VIDADC_CHANNELS])
{
    find_black(clamp, sampler, frame, line, black);
}

/* Each step has its own noise, so the mean of n has 1 / sqrt(n) of it. */
static void compute_noise(VidadcClamp *clamp, const VidadcSampler *sampler,
                          int64_t frame)
{
    const VidadcClampTiming *timing = &clamp->timing;
    const VidadcSignal *signal = sampler->signal;
    int64_t left_q30 =
        vidadc_decay_q30(timing->length_fs, timing->time_constant_fs);
    int64_t root_q8 =
        vidadc_sqrt(MAX(timing->length_fs * 256 / signal->step_fs, 256) * 256);
    /* The sampler's noise includes the converter's, which comes after. */
    int64_t taken_q30 = (VIDADC_Q30_ONE - left_q30) * signal->noise_uv /
                        sampler->noise_uv * 256 / root_q8;
    const VidadcLevel *noise[VIDADC_CHANNELS];
    int64_t charge_q8[VIDADC_CHANNELS] = { 0 };

    vidadc_sampler_noise(sampler, frame, NOISE_ROW, noise);
    for (int line = 0; line < timing->lines; line++) {
        bool held = is_held(timing, line);

        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            if (!held) {
                charge_q8[i] = (charge_q8[i] * left_q30 +
                                noise[i][line] * taken_q30 * 256) >>
                               30;
            }
            clamp->noise[line][i] = (VidadcLevel)((charge_q8[i] + 128) >> 8);
        }
    }
    clamp->noise_computed = true;
    clamp->noise_frame = frame;
}

void vidadc_clamp_black(VidadcClamp *clamp, VidadcSampler *sampler,
                        int64_t frame, int64_t line,
                        int32_t black[VIDADC_CHANNELS])
{
    int64_t index = find_black(clamp, sampler, frame, line, black);

    if (clamp->floating || !sampler->signal->noise_uv) {
        return;
    }
    if (!clamp->noise_computed || frame != clamp->noise_frame) {
        compute_noise(clamp, sampler, frame);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        black[channel] += clamp->noise[index][channel];
    }
}
