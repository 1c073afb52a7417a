/* SPDX-License-Identifier: MIT */
/*
 * Finds the voltage that a chip's input has at the moment of each sample.
 *
 * The signal arrives as a staircase, with one step for each pixel of the
 * source's DAC. On a real cable the voltage takes time to get from one step to
 * the next, and a sample that falls on that ramp is a blend of both:
 *
 *                   ______________
 *                  /              \
 *     ____________/                \____________
 *           ^      ^
 *        exact    blended
 *
 * A "path" is one copy of the staircase, with a delay, a weight and ramps no
 * wider than a step. A slower edge is the mean of several paths side by side,
 * and the cable's echo is the same again, later and weaker. A sample is the
 * weighted mean of all paths, which vidadc_sampler_connect() lays out.
 *
 * vidadc_sampler_run() then samples a line in one of three ways:
 *
 * - With one sample for each step, all samples fall on the same part of their
 *   step, and the paths fold into one short filter. This is the usual case.
 * - With two for each step, as in the SDA 9206, the even and the odd samples
 *   get such a filter each.
 * - At any other rate the samples drift across the steps, and each path is
 *   walked sample by sample. The bars of a wrong divider come from here.
 *
 * The filters are only worked out here. The convert kernel applies them on its
 * way, which saves a pass over the line.
 *
 * Positions count steps, with 32 bits of fraction (_q32). Noise and jitter are
 * handed out separately for the caller to add. They are a hash of the seed and
 * the place, so they do not depend on which other lines were sampled.
 */
#include "analog/sampler.h"

#include "core/random.h"

#define MIN_RAMP_Q32 (VIDADC_Q32_ONE / 128)
/* Of a fetch, less the longest echo at the fastest clock and the widest edge.
 */
#define USABLE_STEPS (VIDADC_SAMPLER_STEPS - 128)
#define Q15_ONE 32768

/* The sum of eight random bytes is close to Gaussian. */
#define BYTE_SUM_MEAN 1020
#define BYTE_SUM_RMS 209

static void fill_noise(VidadcSampler *sampler)
{
    uint64_t key =
        vidadc_random(sampler->noise_seed, VIDADC_RANDOM_NOISE_TABLE, 0);

    for (size_t i = 0; i < G_N_ELEMENTS(sampler->noise); i++) {
        uint64_t bits = vidadc_mix(key + i);
        int64_t sum = -BYTE_SUM_MEAN;

        for (; bits; bits >>= 8) {
            sum += (uint8_t)bits;
        }
        sampler->noise[i] = (VidadcLevel)vidadc_level_from_uv(
            sum * sampler->noise_uv / BYTE_SUM_RMS);
    }
}

static int64_t root_sum_square(int64_t a, int64_t b)
{
    return a && b ? vidadc_sqrt(a * a + b * b) : a + b;
}

/* An edge of any width is the mean of a row of narrower ones. */
static void add_edge(VidadcSampler *sampler, int parts, int64_t delay_q32,
                     int64_t weight)
{
    for (int part = 0; part < parts; part++) {
        int64_t offset_q32 =
            sampler->ramp_q32 * (2 * part + 2 - parts) / 2 - delay_q32;

        sampler->paths[sampler->path_count++] =
            (VidadcPath){ offset_q32, weight };
        sampler->earliest_q32 = MIN(sampler->earliest_q32, offset_q32);
        sampler->latest_q32 = MAX(sampler->latest_q32, offset_q32);
    }
}

void vidadc_sampler_connect(VidadcSampler *sampler, const VidadcSignal *signal,
                            VidadcFrontEnd front_end)
{
    int64_t noise_uv = root_sum_square(signal->noise_uv, front_end.noise_uv);
    int64_t ramp_fs = root_sum_square(signal->ramp_fs, front_end.ramp_fs);
    int64_t ramp_q32 =
        CLAMP(vidadc_div_q32(ramp_fs, signal->step_fs), MIN_RAMP_Q32,
              VIDADC_MAX_RAMP_STEPS * VIDADC_Q32_ONE);
    int parts = (int)vidadc_div_ceil(ramp_q32, VIDADC_Q32_ONE);

    sampler->kernels = vidadc_kernels();
    sampler->signal = signal;
    sampler->ramp_q32 = ramp_q32 / parts;
    sampler->path_count = 0;
    sampler->earliest_q32 = sampler->latest_q32 = 0;
    add_edge(sampler, parts, 0, VIDADC_PPM);
    if (signal->echo_ppm) {
        add_edge(sampler, parts,
                 vidadc_div_q32(signal->echo_delay_fs, signal->step_fs),
                 signal->echo_ppm);
    }
    if (noise_uv != sampler->noise_uv || signal->seed != sampler->noise_seed) {
        sampler->noise_uv = noise_uv;
        sampler->noise_seed = signal->seed;
        fill_noise(sampler);
    }
}

void vidadc_sampler_fetch(VidadcSampler *sampler, int64_t frame, int64_t first,
                          int count)
{
    VidadcLevel *const steps[] = { sampler->steps[0], sampler->steps[1],
                                   sampler->steps[2] };

    sampler->signal->ops->steps(sampler->signal, frame, first, count, steps);
}

/* Adds @weight to the tap for @step. */
static void weigh_step(int steps[], int64_t weights[], int *count, int step,
                       int64_t weight)
{
    int tap = 0;

    while (tap < *count && steps[tap] != step) {
        tap++;
    }
    if (tap == *count) {
        steps[tap] = step;
        weights[tap] = 0;
        ++*count;
    }
    weights[tap] += weight;
}

/*
 * At the DAC's own rate every sample falls on the same part of its step, so
 * the paths become one short filter.
 */
static void make_taps(const VidadcSampler *sampler, int64_t position_q32,
                      VidadcTaps *taps)
{
    int steps[VIDADC_MAX_TAPS], count = 0, centre = 0;
    int64_t weights[VIDADC_MAX_TAPS], total = 0;

    steps[0] = 0; /* clearing the whole arrays would cost 2% of a frame */
    for (int i = 0; i < sampler->path_count; i++) {
        const VidadcPath *path = &sampler->paths[i];
        int64_t at_q32 = position_q32 + path->offset_q32;
        int64_t risen = path->weight *
                        MIN(at_q32 % VIDADC_Q32_ONE, sampler->ramp_q32) /
                        sampler->ramp_q32;
        int step = (int)(at_q32 >> 32);

        weigh_step(steps, weights, &count, step, risen);
        weigh_step(steps, weights, &count, step - 1, path->weight - risen);
        total += path->weight;
    }
    for (int i = 1; i < count; i++) {
        centre = weights[i] > weights[centre] ? i : centre;
    }
    taps->centre = steps[centre];
    taps->count = 0;
    for (int i = 0; i < count; i++) {
        int64_t weight_q15 = vidadc_div_round(weights[i] * Q15_ONE, total);

        if (i != centre && weight_q15) {
            taps->offsets[taps->count] = steps[i] - steps[centre];
            taps->weights_q15[taps->count++] = (int16_t)weight_q15;
        }
    }
}

/*
 * Each path loads and stores these again, so they are aligned. They also lie
 * about a quarter of a page from the steps and from each other, since a load
 * may wait for a store to the same place in another page.
 */
static VidadcLevel *walked_samples(VidadcSampler *sampler, int channel)
{
    VidadcLevel *room = sampler->samples[channel] + VIDADC_SAMPLER_STAGGER;

    return room + -(uintptr_t)room % VIDADC_CACHE_LINE_BYTES / sizeof(*room);
}

static void resample(VidadcSampler *sampler, int64_t position_q32,
                     int64_t stride_q32, int done, int count)
{
    VidadcLevel *const out[] = { walked_samples(sampler, 0) + done,
                                 walked_samples(sampler, 1) + done,
                                 walked_samples(sampler, 2) + done };
    const VidadcLevel *const in[] = { sampler->steps[0], sampler->steps[1],
                                      sampler->steps[2] };
    int64_t total = 0;

    for (int i = 0; i < sampler->path_count; i++) {
        const VidadcPath *path = &sampler->paths[i];
        VidadcWalk walk = {
            .position_q32 = position_q32 + path->offset_q32,
            .stride_q32 = stride_q32,
            .slope_q8 = (uint16_t)((VIDADC_Q32_ONE << 8) / sampler->ramp_q32),
        };

        /* A running mean; every later path has at least some weight in it. */
        total += path->weight;
        if (i) {
            walk.weight_q15 = (int16_t)MAX(path->weight * Q15_ONE / total, 1);
        }
        sampler->kernels->walk(out, in, count, &walk);
    }
}

/* Fetches what @count samples need; returns their start within the fetch. */
static int64_t fetch_for(VidadcSampler *sampler, int64_t frame,
                         int64_t position_q32, int64_t stride_q32, int count)
{
    int64_t first = ((position_q32 + sampler->earliest_q32) >> 32) - 2;
    int64_t last =
        (position_q32 + (count - 1) * stride_q32 + sampler->latest_q32) >> 32;

    vidadc_sampler_fetch(sampler, frame, first, (int)(last - first + 1));
    return position_q32 - first * VIDADC_Q32_ONE;
}

static void sample_in_step(VidadcSampler *sampler, int64_t frame,
                           int64_t position_q32, int64_t stride_q32,
                           VidadcSamples *out)
{
    VidadcFilter *filter = &out->filter;
    int64_t start_q32 =
        fetch_for(sampler, frame, position_q32, stride_q32, out->count);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        out->in[channel] = sampler->steps[channel];
    }
    filter->samples_per_step = stride_q32 == VIDADC_Q32_ONE ? 1 : 2;
    for (int i = 0; i < filter->samples_per_step; i++) {
        make_taps(sampler, start_q32 + i * stride_q32, &filter->taps[i]);
    }
}

static void sample_by_walking(VidadcSampler *sampler, int64_t frame,
                              int64_t position_q32, int64_t stride_q32,
                              VidadcSamples *out)
{
    for (int done = 0, part; done < out->count; done += part) {
        part = (int)MIN(out->count - done,
                        1 + USABLE_STEPS * VIDADC_Q32_ONE / stride_q32);
        resample(sampler,
                 fetch_for(sampler, frame, position_q32 + done * stride_q32,
                           stride_q32, part),
                 stride_q32, done, part);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        out->in[channel] = walked_samples(sampler, channel);
    }
    /* Nothing is left to filter. */
    out->filter.samples_per_step = 1;
    out->filter.taps[0].centre = out->filter.taps[0].count = 0;
}

void vidadc_sampler_run(VidadcSampler *sampler, const VidadcSweep *sweep,
                        int first, int count, VidadcSamples *out)
{
    const VidadcSignal *signal = sampler->signal;
    int64_t stride_q32 =
        vidadc_div_q32(sweep->line_fs, signal->step_fs) / sweep->clocks;
    int64_t skew_fs = vidadc_signal_skew_fs(signal, sweep->frame);
    int64_t position_q32 =
        vidadc_div_q32(sweep->start_fs - skew_fs, signal->step_fs) +
        first * stride_q32 + sweep->phase * stride_q32 / VIDADC_PHASES;

    out->count = count;
    if (stride_q32 == VIDADC_Q32_ONE || stride_q32 == VIDADC_Q32_ONE / 2) {
        sample_in_step(sampler, sweep->frame, position_q32, stride_q32, out);
    } else {
        sample_by_walking(sampler, sweep->frame, position_q32, stride_q32, out);
    }
}

void vidadc_sampler_mean(VidadcSampler *sampler, int64_t frame,
                         int64_t start_fs, int64_t length_fs,
                         int32_t mean_q8[VIDADC_CHANNELS])
{
    const VidadcSignal *signal = sampler->signal;
    int64_t first = vidadc_div_round(
        start_fs - vidadc_signal_skew_fs(signal, frame), signal->step_fs);
    int64_t count = MAX(vidadc_div_round(length_fs, signal->step_fs), 1);
    int64_t sums[VIDADC_CHANNELS] = { 0 };

    for (int64_t done = 0; done < count; done += VIDADC_SAMPLER_STEPS) {
        int part = (int)MIN(count - done, VIDADC_SAMPLER_STEPS);

        vidadc_sampler_fetch(sampler, frame, first + done, part);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            int32_t sum = 0;

            for (int i = 0; i < part; i++) {
                sum += sampler->steps[channel][i];
            }
            sums[channel] += sum;
        }
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        mean_q8[channel] = (int32_t)(sums[channel] * 256 / count);
    }
}

static uint64_t random_for_line(const VidadcSampler *sampler,
                                VidadcRandomUse use, int64_t frame,
                                int64_t line)
{
    return vidadc_random(sampler->signal->seed, use,
                         ((uint64_t)frame << 24) + (uint64_t)line);
}

void vidadc_sampler_noise(const VidadcSampler *sampler, int64_t frame,
                          int64_t line,
                          const VidadcLevel *noise[VIDADC_CHANNELS])
{
    uint64_t bits =
        random_for_line(sampler, VIDADC_RANDOM_NOISE_ROW, frame, line);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        /* Without noise the table is all 0, and one part of it stays cached. */
        noise[channel] =
            sampler->noise +
            (sampler->noise_uv ? (bits >> (16 * channel)) % VIDADC_NOISE_STARTS
                               : 0);
    }
}

int64_t vidadc_sampler_jitter_fs(const VidadcSampler *sampler, int64_t frame,
                                 int64_t line, int64_t span_fs)
{
    uint64_t bits;

    if (!span_fs) {
        return 0;
    }
    bits = random_for_line(sampler, VIDADC_RANDOM_JITTER, frame, line);
    /* Two even spreads make a triangle: bounded, and mostly small. */
    return vidadc_random_within(bits >> 32, span_fs / 4) +
           vidadc_random_within((uint32_t)bits, span_fs / 4);
}
