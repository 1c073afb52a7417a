/* SPDX-License-Identifier: MIT */
#include "analog/window.h"

/* Times here are in these parts of a step. */
#define STEP INT64_C(4096)
#define Q14_ONE 16384
/*
 * What a switch loses at either end of its pulse. It is half of an ideal edge,
 * so that a window which only touches such an edge sees nothing of it.
 */
#define SWITCHING (STEP / 8)

typedef struct Cable {
    int64_t ramp, echo_delay, echo_ppm;
} Cable;

static int64_t from_fs(const VidadcSignal *signal, int64_t time_fs)
{
    return vidadc_div_round(time_fs * STEP, signal->step_fs);
}

/* The area under a straight edge of height 1, up to @time after its middle. */
static int64_t edge_area(int64_t ramp, int64_t time)
{
    int64_t risen = CLAMP(time + ramp / 2, 0, ramp);

    return risen < ramp ? risen * risen / (2 * ramp) : time;
}

static int64_t area_ppm(const Cable *cable, int64_t time)
{
    return VIDADC_PPM * edge_area(cable->ramp, time) +
           cable->echo_ppm * edge_area(cable->ramp, time - cable->echo_delay);
}

void vidadc_window_shape(VidadcWindow *window, const VidadcSignal *signal,
                         int64_t frame, int64_t start_fs, int64_t length_fs)
{
    const Cable cable = {
        .ramp = CLAMP(from_fs(signal, signal->ramp_fs), 2,
                      VIDADC_MAX_RAMP_STEPS * STEP),
        .echo_delay =
            signal->echo_ppm ? from_fs(signal, signal->echo_delay_fs) : 0,
        .echo_ppm = signal->echo_ppm,
    };
    int64_t start =
        from_fs(signal, start_fs - vidadc_signal_skew_fs(signal, frame)) +
        SWITCHING;
    int64_t length = CLAMP(from_fs(signal, length_fs) - 2 * SWITCHING,
                           SWITCHING, VIDADC_SAMPLER_STEPS * STEP);
    int64_t whole = length * (VIDADC_PPM + cable.echo_ppm), so_far_q14 = 0;

    window->first =
        vidadc_div_floor(start - cable.echo_delay - cable.ramp / 2, STEP);
    start -= window->first * STEP;
    window->count =
        (int)MIN(vidadc_div_ceil(start + length + cable.ramp / 2, STEP),
                 VIDADC_SAMPLER_STEPS);
    /* Rounding the running sum, and not each weight, keeps the total exact. */
    for (int i = 0; i < window->count; i++) {
        int64_t since = start - (i + 1) * STEP;
        int64_t later =
            i + 1 < window->count
                ? area_ppm(&cable, since + length) - area_ppm(&cable, since)
                : 0;
        int64_t sum_q14 = vidadc_div_round((whole - later) * Q14_ONE, whole);

        window->weights_q14[i] = (int16_t)(sum_q14 - so_far_q14);
        so_far_q14 = sum_q14;
    }
}

void vidadc_window_mean(const VidadcWindow *window, VidadcSampler *sampler,
                        int64_t frame, int64_t shift,
                        int32_t mean_q8[VIDADC_CHANNELS])
{
    vidadc_sampler_fetch(sampler, frame, window->first + shift, window->count);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        int32_t sum_q14 = 0;

        for (int i = 0; i < window->count; i++) {
            sum_q14 += sampler->steps[channel][i] * window->weights_q14[i];
        }
        mean_q8[channel] = sum_q14 / (Q14_ONE >> 8);
    }
}
