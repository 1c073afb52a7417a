/* SPDX-License-Identifier: MIT */
/* From the analog inputs to the ports: conversion, the matrix and 4:2:2. */
#include "tvp7002/tvp7002.h"

#include <string.h>

#define VIDEO_BLACK_BYTE 16
#define VIDEO_LUMA_DECICODES 2190
#define VIDEO_CHROMA_DECICODES 2240

/* The input that each column of the matrix multiplies */
static const int column_channels[] = { VIDADC_GREEN, VIDADC_BLUE, VIDADC_RED };

/* The matrix's second row is Cb in 4:2:2, and drives the red port in 4:4:4. */
static int channel_of_row(const Tvp7002 *adc, int row)
{
    return TVP7002_FIELD(adc, FORMAT, 422) || !row
               ? column_channels[row]
               : column_channels[VIDADC_CHANNELS - row];
}

void tvp7002_video_derive(Tvp7002 *adc)
{
    bool takes_rgb =
        !adc->channels[VIDADC_RED].base && !adc->channels[VIDADC_BLUE].base;

    for (int row = 0; row < VIDADC_CHANNELS; row++) {
        VidadcRange range = tvp7002_port_range(adc, channel_of_row(adc, row));
        VidadcMatrixRow *out = &adc->matrix[channel_of_row(adc, row)];

        *out = (VidadcMatrixRow){
            .bias_q13 = TVP7002_MATRIX_ONE / 2 + (row && takes_rgb) *
                                                     TVP7002_MID_CODE *
                                                     TVP7002_MATRIX_ONE,
            .lowest = (int16_t)range.min,
            .highest = (int16_t)range.max,
        };
        for (int column = 0; column < VIDADC_CHANNELS; column++) {
            int channel = column_channels[column];

            out->weights_q13[channel] =
                (int16_t)tvp7002_word(adc, TVP7002_MATRIX(row, column));
            out->bias_q13 -=
                out->weights_q13[channel] * adc->channels[channel].base;
        }
    }
}

/* Of a channel that has no signal, or no power. */
static void fill(const Tvp7002 *adc, int channel,
                 const VidadcWideConverter *converter, uint16_t *codes,
                 int count)
{
    int32_t code =
        adc->channels[channel].powered ? vidadc_wide_code(converter, 0) : 0;

    for (int i = 0; i < count; i++) {
        codes[i] =
            (uint16_t)vidadc_limit(code, converter->lowest, converter->highest);
    }
}

/* The scope shows the highest 8 bits. */
static void show(VidadcScope *scope, int channel, VidadcConversion run,
                 const VidadcWideConverter *converter, const uint16_t *codes)
{
    int64_t gain_q25 = converter->gain_q17 * (256 + converter->fine_gain_q8);
    int64_t zero_q8 = (converter->zero_adc - converter->black_adc) *
                          (256 + converter->fine_gain_q8) +
                      256 * converter->black_code;
    VidadcTransfer transfer = {
        .black = converter->black -
                 (int32_t)vidadc_div_round(zero_q8 * (1 << 17), gain_q25),
        .gain_q24 = gain_q25 / 8,
    };
    uint8_t bytes[VIDADC_MAX_CLOCKS];

    vidadc_kernels_c.narrow(bytes, codes, run.samples->count,
                            VIDADC_WIDE_BITS - CHAR_BIT);
    run.transfer = &transfer;
    run.codes = bytes;
    vidadc_scope_take(scope, channel, &run);
}

/* @run may begin one sample before the line. */
static void convert(Tvp7002 *adc, const GenlockLine *line, Tvp7002Stretch run,
                    uint16_t *const codes[VIDADC_CHANNELS])
{
    VidadcChip *chip = &adc->genlock.chip;
    int64_t frame = line->sweep.frame;
    int64_t time_ns =
        vidadc_signal_time_ns(chip->signal, frame, line->sweep.start_fs);
    int32_t black[VIDADC_CHANNELS] = { 0 }, estimates_q8[VIDADC_CHANNELS];
    const VidadcLevel *noise[VIDADC_CHANNELS] = { 0 };
    VidadcSamples samples;

    tvp7002_alc_settled(adc, frame, line->input_number, estimates_q8);
    if (chip->signal->ops) {
        tvp7002_clamp_black(adc, frame, line->input_number, true, black);
        vidadc_sampler_run(&chip->sampler, &line->sweep, run.first, run.count,
                           &samples);
        vidadc_sampler_noise(&chip->sampler, frame, line->number, noise);
    }
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        int32_t excess_q8 =
            chip->signal->ops ? tvp7002_alc_excess_q8(adc, i, time_ns) : 0;
        VidadcWideConverter converter =
            tvp7002_converter(adc, i, black[i], estimates_q8[i] + excess_q8);

        if (chip->signal->ops && adc->channels[i].connected &&
            adc->channels[i].powered) {
            chip->sampler.kernels->convert_wide(
                codes[i], samples.in[i], run.count, &samples.filter,
                noise[i] + run.first + 1, &converter);
        } else {
            fill(adc, i, &converter, codes[i], run.count);
        }
        if (chip->signal->ops && chip->scope) {
            show(chip->scope, i,
                 (VidadcConversion){ .sweep = &line->sweep,
                                     .first = run.first,
                                     .samples = &samples,
                                     .noise = noise[i] + run.first + 1 },
                 &converter, codes[i]);
        }
    }
}

static void convert_and_mix(Tvp7002 *adc, const GenlockLine *line,
                            Tvp7002Stretch run,
                            uint16_t *const out[VIDADC_CHANNELS])
{
    uint16_t *const codes[] = { adc->codes[0][0], adc->codes[0][1],
                                adc->codes[0][2] };

    if (!TVP7002_FIELD(adc, MISC3, MATRIX)) {
        convert(adc, line, run, out);
        return;
    }
    convert(adc, line, run, codes);
    vidadc_kernels()->transform(out, (const uint16_t *const *)codes, run.count,
                                adc->matrix);
}

/* The even samples of @a and of @b, in turn. */
static void multiplex(uint16_t *restrict out, const uint16_t *a,
                      const uint16_t *b, ptrdiff_t count)
{
    for (ptrdiff_t pair = 0; pair < count / 2; pair++) {
        out[2 * pair] = a[2 * pair];
        out[2 * pair + 1] = b[2 * pair];
    }
    if (count % 2) {
        out[count - 1] = a[count - 1];
    }
}

/* The sample of a line that begins a pair. */
static int paired_sample(const Tvp7002 *adc)
{
    return tvp7002_embeds_syncs(adc) ? tvp7002_embedded_stretch(adc).first : 0;
}

/* @run begins with the first sample of a pair. */
static void make_pairs(Tvp7002 *adc, const GenlockLine *line,
                       Tvp7002Stretch run, uint16_t *luma, uint16_t *chroma)
{
    uint16_t *cr = adc->codes[1][VIDADC_RED], *cb = adc->codes[1][VIDADC_BLUE];
    bool cb_first = TVP7002_FIELD(adc, FORMAT, CB_FIRST);

    convert_and_mix(adc, line, run, (uint16_t *const[]){ cr, luma, cb });
    multiplex(chroma, cb_first ? cb : cr, cb_first ? cr : cb, run.count);
}

static void read_422(Tvp7002 *adc, const GenlockLine *line, Tvp7002Stretch run,
                     uint16_t *const lanes[VIDADC_LANES])
{
    int odd = (run.first - paired_sample(adc)) & 1;

    if (odd) {
        uint16_t luma[2], chroma[2];

        make_pairs(adc, line, (Tvp7002Stretch){ run.first - 1, 2 }, luma,
                   chroma);
        lanes[VIDADC_GREEN][0] = luma[1];
        lanes[VIDADC_BLUE][0] = chroma[1];
    }
    if (run.count > odd) {
        make_pairs(adc, line,
                   (Tvp7002Stretch){ run.first + odd, run.count - odd },
                   lanes[VIDADC_GREEN] + odd, lanes[VIDADC_BLUE] + odd);
    }
    memset(lanes[VIDADC_RED], 0, (size_t)run.count * sizeof(uint16_t));
    if (tvp7002_embeds_syncs(adc)) {
        tvp7002_embed_syncs(adc, line->input_number, run, lanes);
    }
}

/* A row begins with HSOUT, so it can hold samples of two lines. */
void tvp7002_read_row(void *chip, const VidadcField *field, int row, int first,
                      int count, uint16_t *const lanes[VIDADC_LANES])
{
    Tvp7002 *adc = chip;
    const GenlockPll *pll = &adc->genlock.pll;
    int64_t line0_fs = field->row0_fs - genlock_hsout_delay_fs(&adc->genlock);
    int sample =
        first + pll->setup.hsout_delay_clocks - tvp7002_latency_clocks(adc);

    for (int done = 0; done < count;) {
        int64_t number = row + vidadc_div_floor(sample + done, pll->clocks);
        Tvp7002Stretch run = { .first = (int)vidadc_mod(sample + done,
                                                        pll->clocks) };
        uint16_t *const out[] = { lanes[0] + done, lanes[1] + done,
                                  lanes[2] + done };
        GenlockLine line = { 0 };

        if (adc->genlock.chip.signal->ops) {
            line = genlock_line(&adc->genlock, field->frame,
                                line0_fs + number * pll->line_fs);
        }
        run.count = MIN(count - done, pll->clocks - run.first);
        (TVP7002_FIELD(adc, FORMAT, 422) ? read_422 : convert_and_mix)(
            adc, &line, run, out);
        done += run.count;
    }
}

VidadcPortFormat tvp7002_port_format(const VidadcChip *chip)
{
    const Tvp7002 *adc = (const Tvp7002 *)chip;
    int latency =
        tvp7002_latency_clocks(adc) - adc->genlock.pll.setup.hsout_delay_clocks;
    VidadcPortFormat format = {
        .first_sample_fs =
            genlock_first_sample_fs(&adc->genlock, tvp7002_latency_clocks(adc)),
        .output_delay_fs = genlock_phase_delay_fs(&adc->genlock),
        .span_decicodes = UINT8_MAX * 10,
        .converts = TVP7002_FIELD(adc, MISC3, MATRIX),
    };

    if (TVP7002_FIELD(adc, FORMAT, RANGE) == TVP7002_RANGE_VIDEO) {
        format.black_code = VIDEO_BLACK_BYTE;
        format.span_decicodes = VIDEO_LUMA_DECICODES;
        format.chroma_span_decicodes =
            format.converts ? 0 : VIDEO_CHROMA_DECICODES;
    }
    if (TVP7002_FIELD(adc, FORMAT, 422)) {
        format.lanes = (VidadcLaneFormat){
            .layout = VIDADC_LANES_422,
            .v_first = !TVP7002_FIELD(adc, FORMAT, CB_FIRST),
            .chroma_on_lane_2 = true,
            .odd_pairs =
                (paired_sample(adc) + latency - tvp7002_enable_clock(adc)) & 1,
        };
    } else {
        /* From RGB, the red port gets Cb. */
        format.lanes.v_first =
            format.converts && !adc->channels[VIDADC_RED].base;
    }
    return format;
}

static void convert_line(VidadcChip *chip, int64_t frame, int64_t start_fs)
{
    Tvp7002 *adc = (Tvp7002 *)chip;
    GenlockLine line = genlock_line(&adc->genlock, frame, start_fs);

    convert(adc, &line, (Tvp7002Stretch){ 0, adc->genlock.pll.clocks },
            (uint16_t *const[]){ adc->codes[0][0], adc->codes[0][1],
                                 adc->codes[0][2] });
}

const VidadcScopeOps tvp7002_scope_ops = { genlock_scope_timing, convert_line,
                                           genlock_lamps };
