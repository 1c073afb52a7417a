/* SPDX-License-Identifier: MIT */
/* The analog half: amplifiers, clamp, the converters and their range bits. */
#include "sda9206/sda9206.h"

#include <string.h>

#include "core/random.h"

#define CLAMP_TIME_CONSTANT_FS (1000 * VIDADC_FS_PER_NS)
/* 4.5 codes, which with the mismatch makes the data sheet's 6. */
#define WORST_COMMON_GAIN_ERROR_PPM 17650

static const struct {
    int gain_register;
    uint32_t gain_mask;
    int clamp_code;
    uint8_t underflow;
} channels[VIDADC_CHANNELS] = {
    [VIDADC_RED] = { SDA9206_GAIN_UV, SDA9206_GAIN_UV_VAMP, 128,
                     SDA9206_STATUS1_UFLV },
    [VIDADC_GREEN] = { SDA9206_GAIN_Y, SDA9206_GAIN_Y_YAMP, 16,
                       SDA9206_STATUS1_UFLY },
    [VIDADC_BLUE] = { SDA9206_GAIN_UV, SDA9206_GAIN_UV_UAMP, 128,
                      SDA9206_STATUS1_UFLU },
};

int64_t sda9206_gain_q16(int steps)
{
    static const int sixth_roots_of_2_q16[SDA9206_GAIN_6_DB] = {
        65536, 73562, 82570, 92682, 104032, 116772
    };

    return (int64_t)sixth_roots_of_2_q16[steps % SDA9206_GAIN_6_DB]
           << (steps / SDA9206_GAIN_6_DB);
}

int sda9206_gain_steps(const Sda9206 *sda, int channel)
{
    return sda9206_get(sda, channels[channel].gain_register,
                       channels[channel].gain_mask);
}

VidadcTransfer sda9206_transfer(const Sda9206 *sda, int channel, int steps)
{
    int64_t gain_q16 = sda9206_gain_q16(steps);
    /* 255 codes span 2 V. Up, so that halves round up. */
    int64_t gain_q24 = vidadc_div_ceil(
        (gain_q16 << 8) * 255 * 700, INT64_C(2000) * VIDADC_LEVELS_PER_700_MV);
    int64_t error_ppm =
        vidadc_chip_part_error(&sda->chip, VIDADC_RANDOM_PART_GAIN, channel,
                               sda9206_flaws(sda)->gain_error_ppm);

    if (sda->chip.settings.part == VIDADC_PART_WORST) {
        error_ppm += vidadc_chip_part_error(&sda->chip, VIDADC_RANDOM_PART_GAIN,
                                            VIDADC_CHANNELS,
                                            WORST_COMMON_GAIN_ERROR_PPM);
    }
    return (VidadcTransfer){
        .black = vidadc_level_from_uv(
            vidadc_chip_part_error(&sda->chip, VIDADC_RANDOM_PART_OFFSET,
                                   channel, sda9206_flaws(sda)->offset_uv)),
        .black_code = channels[channel].clamp_code,
        .gain_q24 = gain_q24 + gain_q24 * error_ppm / VIDADC_PPM,
    };
}

static void configure_clamp(Sda9206 *sda)
{
    const Sda9206Hpll *hpll = &sda->hpll;
    Sda9206Pulse h2 = sda->pulses.h2;

    /* Unlocked, H2 wanders over the whole line, which averages like no clamp.
     */
    vidadc_clamp_configure(
        &sda->chip.clamp,
        &(VidadcClampTiming){
            .lines = hpll->lock == SDA9206_LOCKED ? hpll->lines : 0,
            .line_fs = hpll->line_fs,
            .start_fs = hpll->timing.origin_fs +
                        sda9206_ticks_fs(sda, (int)vidadc_mod_centred(
                                                  h2.start, hpll->ticks)),
            .length_fs = sda9206_ticks_fs(sda, h2.length),
            .time_constant_fs = CLAMP_TIME_CONSTANT_FS,
        });
}

static void transfers_at(const Sda9206 *sda,
                         const int32_t black[VIDADC_CHANNELS],
                         VidadcTransfer transfers[VIDADC_CHANNELS])
{
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        transfers[channel] = sda->video.transfers[channel];
        transfers[channel].black += black[channel];
    }
}

static uint8_t range_of_line(Sda9206 *sda, int64_t frame, int line)
{
    const VidadcSignal *signal = sda->chip.signal;
    VidadcSampler *sampler = &sda->chip.sampler;
    Sda9206Pulse picture = sda->pulses.picture;
    int64_t start_fs = sda->hpll.timing.origin_fs +
                       line * sda->hpll.timing.line_fs +
                       sda9206_ticks_fs(sda, picture.start);
    int count =
        (int)CLAMP(vidadc_div_round(sda9206_ticks_fs(sda, picture.length),
                                    signal->step_fs),
                   1, VIDADC_SAMPLER_STEPS);
    VidadcTransfer transfers[VIDADC_CHANNELS];
    int32_t black[VIDADC_CHANNELS];
    uint8_t bits = 0;

    vidadc_clamp_quiet_black(&sda->chip.clamp, sampler, frame, line, black);
    transfers_at(sda, black, transfers);
    vidadc_sampler_fetch(sampler, frame,
                         vidadc_div_round(start_fs, signal->step_fs), count);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        VidadcCodeRange range = vidadc_transfer_range(
            &transfers[channel], sampler->steps[channel], count);

        bits |=
            (uint8_t)(channels[channel].underflow *
                      ((range.lowest < 0) + 2 * (range.highest > UINT8_MAX)));
    }
    return bits;
}

/* The vertical interval does not count: its broad pulses lie outside BLN. */
static void scan_range(Sda9206 *sda, int64_t frame)
{
    Sda9206Video *video = &sda->video;

    video->range_frame = frame;
    video->range_lines = sda9206_is_2fh(sda) ? 0 : sda->hpll.lines;
    video->range_epoch_ns = sda->chip.signal->epoch_ns;
    for (int line = 0; line < video->range_lines; line++) {
        video->range_bits[line] =
            sda->hpll.plain[line] ? range_of_line(sda, frame, line) : 0;
    }
}

void sda9206_latch_range(Sda9206 *sda, bool same_signal, int64_t now_ns)
{
    const VidadcSignal *signal = sda->chip.signal;
    Sda9206Video *video = &sda->video;
    int64_t from_ns = sda->state.range_ns, frame_ns, first, end;

    sda->state.range_ns = now_ns;
    if (!video->range_lines) {
        return;
    }
    if (same_signal && !signal->still &&
        vidadc_signal_frame_at(signal, now_ns) != video->range_frame) {
        scan_range(sda, vidadc_signal_frame_at(signal, now_ns));
    }
    /* The lines that have ended since the last time, and a frame at most. */
    frame_ns = vidadc_div_round(sda->hpll.sync.period_fs, VIDADC_FS_PER_NS);
    from_ns = MAX(from_ns, now_ns - frame_ns);
    first = vidadc_mod(from_ns - video->range_epoch_ns, frame_ns);
    end = (first + now_ns - from_ns) * video->range_lines / frame_ns;
    for (int64_t line = first * video->range_lines / frame_ns; line < end;
         line++) {
        sda->state.range_bits |= video->range_bits[line % video->range_lines];
    }
}

void sda9206_convert_derive(Sda9206 *sda)
{
    const VidadcSignal *signal = sda->chip.signal;

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        sda->video.transfers[channel] =
            sda9206_transfer(sda, channel, sda9206_gain_steps(sda, channel));
    }
    configure_clamp(sda);
    sda->video.line_valid = false;
    /* Now, since the signal will be gone when we hear that it has changed. */
    scan_range(sda, signal->ops ? vidadc_signal_settled_frame(
                                      signal, sda->state.range_ns)
                                : 0);
}

void sda9206_convert_line(Sda9206 *sda, int64_t frame, int64_t start_fs)
{
    VidadcSampler *sampler = &sda->chip.sampler;
    const Sda9206Hpll *hpll = &sda->hpll;
    int count = 2 * sda->pulses.picture.length + 2 * SDA9206_MARGIN;
    /* The margin ends at the middle of the first pixel, a sample after its
     * edge. */
    int first = 2 * sda->pulses.picture.start + 1 - SDA9206_MARGIN;
    int64_t line =
        vidadc_div_round(start_fs - hpll->timing.origin_fs, hpll->line_fs);
    VidadcSweep sweep = { .frame = frame,
                          .start_fs = start_fs,
                          .line_fs = hpll->line_fs,
                          .clocks = 2 * hpll->ticks };
    VidadcTransfer transfers[VIDADC_CHANNELS];
    const VidadcLevel *noise[VIDADC_CHANNELS];
    VidadcSamples samples;
    int32_t black[VIDADC_CHANNELS];

    if (!sda->chip.signal->ops) {
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            memset(sda->video.codes[channel], channels[channel].clamp_code,
                   (size_t)count);
        }
        return;
    }
    if (hpll->lock == SDA9206_LOCKED) {
        /* A field that runs free may reach into the source's next frame. */
        sweep.frame += vidadc_div_floor(line, hpll->lines);
        line = vidadc_mod(line, hpll->lines);
        sweep.start_fs += sda9206_hpll_error_fs(sda, sweep.frame, line);
    }
    vidadc_clamp_black(&sda->chip.clamp, sampler, sweep.frame, line, black);
    transfers_at(sda, black, transfers);
    vidadc_sampler_run(sampler, &sweep, first, count, &samples);
    vidadc_sampler_noise(sampler, sweep.frame, line, noise);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        VidadcConverter converter =
            vidadc_transfer_converter(&transfers[channel]);

        sampler->kernels->convert(sda->video.codes[channel],
                                  samples.in[channel], count, &samples.filter,
                                  noise[channel], &converter);
        if (sda->chip.scope) {
            vidadc_scope_take(sda->chip.scope, channel,
                              &(VidadcConversion){ &sweep, first, &samples,
                                                   noise[channel],
                                                   &transfers[channel],
                                                   sda->video.codes[channel] });
        }
    }
}
