/* SPDX-License-Identifier: MIT */
/*
 * A chip's analog inputs: the signal's voltages at given instants, with the
 * edges, echo, skew, jitter and noise that it has.
 */
#ifndef VIDADC_SAMPLER_H
#define VIDADC_SAMPLER_H

#include "analog/kernels.h"
#include "core/pins.h"
#include "core/signal.h"

#define VIDADC_MAX_SAMPLES VIDADC_MAX_CLOCKS
#define VIDADC_SAMPLER_STEPS 8192
#define VIDADC_SAMPLER_STAGGER 448
#define VIDADC_NOISE_STARTS 8192
#define VIDADC_MAX_RAMP_STEPS (VIDADC_MAX_TAPS / 4)
#define VIDADC_PHASES 32

/* What the chip itself adds to the signal's flaws. */
typedef struct VidadcFrontEnd {
    int64_t noise_uv;
    int64_t ramp_fs; /* of its input filter */
} VidadcFrontEnd;

/* Sample k is taken at start_fs + (k + phase / 32) * line_fs / clocks. */
typedef struct VidadcSweep {
    int64_t frame;
    int64_t start_fs, line_fs;
    int clocks, phase;
} VidadcSweep;

/* One straight edge, no wider than a step; a slow or echoed edge is several. */
typedef struct VidadcPath {
    int64_t offset_q32; /* in steps */
    int64_t weight;
} VidadcPath;

typedef struct VidadcSampler {
    const VidadcKernels *kernels;
    const VidadcSignal *signal;
    int64_t ramp_q32;
    int path_count;
    VidadcPath paths[VIDADC_MAX_TAPS / 2];
    int64_t earliest_q32, latest_q32;

    int64_t noise_uv;
    uint64_t noise_seed;
    VidadcLevel noise[VIDADC_NOISE_STARTS + VIDADC_MAX_SAMPLES];

    VidadcLevel steps[VIDADC_CHANNELS][VIDADC_SAMPLER_STEPS];
    /* With room to move them; see walked_samples(). */
    VidadcLevel samples[VIDADC_CHANNELS][VIDADC_SAMPLER_STAGGER +
                                         VIDADC_MAX_SAMPLES +
                                         VIDADC_CACHE_LINE_BYTES];
} VidadcSampler;

/* Samples that are still to be filtered; good until the sampler's next use. */
typedef struct VidadcSamples {
    int count;
    const VidadcLevel *in[VIDADC_CHANNELS];
    VidadcFilter filter;
} VidadcSamples;

/* Call on a zeroed sampler, and again when the connected @signal changes. */
void vidadc_sampler_connect(VidadcSampler *sampler, const VidadcSignal *signal,
                            VidadcFrontEnd front_end);

/* Samples @first on, without noise. */
void vidadc_sampler_run(VidadcSampler *sampler, const VidadcSweep *sweep,
                        int first, int count, VidadcSamples *out);

/* The mean of each channel over the steps nearest to a stretch of time. */
void vidadc_sampler_mean(VidadcSampler *sampler, int64_t frame,
                         int64_t start_fs, int64_t length_fs,
                         int32_t mean_q8[VIDADC_CHANNELS]);

/* Fetches steps into sampler->steps; @count is at most VIDADC_SAMPLER_STEPS. */
void vidadc_sampler_fetch(VidadcSampler *sampler, int64_t frame, int64_t first,
                          int count);

/* VIDADC_MAX_SAMPLES of noise for each channel of a line. */
void vidadc_sampler_noise(const VidadcSampler *sampler, int64_t frame,
                          int64_t line,
                          const VidadcLevel *noise[VIDADC_CHANNELS]);

/* One line's share of a jitter of @span_fs peak to peak. */
int64_t vidadc_sampler_jitter_fs(const VidadcSampler *sampler, int64_t frame,
                                 int64_t line, int64_t span_fs);

#endif
