/* SPDX-License-Identifier: MIT */
/* From the analog inputs to the output pins: clamp, conversion and format. */
#include "ad9883/ad9883.h"

#include <string.h>

#include "core/random.h"

#define MIDSCALE_CODE 128
#define NEUTRAL_OFFSET 63
#define NEUTRAL_FINE_OFFSET 128
#define FINE_OFFSET_MILLICODES 615
#define AGC_SYNC_MV 300
#define AGC_MAX_FACTOR 16

int ad9883_offset_codes(const Ad9883 *adc, int channel)
{
    int address = AD9883_OFFSET + channel;

    if (ad9883_variant(adc)->fine_offset) {
        return (int)vidadc_div_round(
            (int64_t)FINE_OFFSET_MILLICODES *
                (NEUTRAL_FINE_OFFSET - adc->genlock.state.regs[address]),
            1000);
    }
    return NEUTRAL_OFFSET - ad9883_get(adc, address, AD9883_OFFSET_STEPS);
}

uint8_t ad9883_offset_register(const Ad9883 *adc, int codes)
{
    if (ad9883_variant(adc)->fine_offset) {
        return (uint8_t)CLAMP(
            NEUTRAL_FINE_OFFSET -
                vidadc_div_round(1000 * codes, FINE_OFFSET_MILLICODES),
            0, UINT8_MAX);
    }
    return (uint8_t)vidadc_field_make(
        (uint32_t)CLAMP(NEUTRAL_OFFSET - codes, 0, 2 * NEUTRAL_OFFSET + 1),
        AD9883_OFFSET_STEPS);
}

/* From the clamp's black down to the middle of a sync pulse in mid-field. */
static int32_t measure_sync_depth(Ad9883 *adc)
{
    const VidadcLineTiming *timing = &adc->genlock.sync.timing;
    VidadcSampler *sampler = &adc->genlock.chip.sampler;
    int line = adc->genlock.sync.lines * 3 / 8;
    int32_t black[VIDADC_CHANNELS], tip_q8[VIDADC_CHANNELS];

    vidadc_clamp_quiet_black(&adc->genlock.chip.clamp, sampler,
                             VIDADC_USUAL_FRAME, line, black);
    vidadc_sampler_mean(sampler, VIDADC_USUAL_FRAME,
                        timing->origin_fs + line * timing->line_fs +
                            timing->width_fs / 4,
                        timing->width_fs / 2, tip_q8);
    return black[VIDADC_GREEN] - tip_q8[VIDADC_GREEN] / 256;
}

bool ad9883_agc_runs(const Ad9883 *adc)
{
    return adc->genlock.sync.from_sog && adc->genlock.sync.lines &&
           ad9883_get(adc, CAT9883_CALIBRATION, CAT9883_CALIBRATION_MODE) ==
               CAT9883_CALIBRATE_AGC;
}

/* What the CAT9883C's AGC multiplies the gain by. */
static int64_t agc_ppm(Ad9883 *adc)
{
    int32_t depth;

    if (!ad9883_agc_runs(adc)) {
        return VIDADC_PPM;
    }
    depth = measure_sync_depth(adc);
    return CLAMP(VIDADC_PPM * vidadc_level_from_mv(AGC_SYNC_MV) / MAX(depth, 1),
                 VIDADC_PPM / AGC_MAX_FACTOR, VIDADC_PPM * AGC_MAX_FACTOR);
}

static VidadcTransfer make_transfer(const Ad9883 *adc, int channel,
                                    int64_t gain_ppm)
{
    VidadcPartFlaws flaws = ad9883_flaws(adc);
    /* Full scale is 500 mV x (255 + gain) / 255. Up, so that halves round up.
     */
    int64_t gain_q24 = vidadc_div_ceil(
        (INT64_C(255) * 255 * 700) << 24,
        INT64_C(500) * (255 + adc->genlock.state.regs[AD9883_GAIN + channel]) *
            (int64_t)VIDADC_LEVELS_PER_700_MV);
    int64_t offset_uv = 0;

    if (adc->state.calibrated < CAT9883_CALIBRATE_OFFSET) {
        offset_uv = vidadc_chip_part_error(&adc->genlock.chip,
                                           VIDADC_RANDOM_PART_OFFSET, channel,
                                           flaws.offset_uv);
    }
    if (adc->state.calibrated < CAT9883_CALIBRATE_BALANCE) {
        gain_ppm +=
            gain_ppm *
            vidadc_chip_part_error(&adc->genlock.chip, VIDADC_RANDOM_PART_GAIN,
                                   channel, flaws.gain_error_ppm) /
            VIDADC_PPM;
    }
    return (VidadcTransfer){
        .black = vidadc_level_from_uv(offset_uv),
        .black_code = ad9883_offset_codes(adc, channel) +
                      MIDSCALE_CODE * ad9883_get(adc, AD9883_SOG,
                                                 AD9883_SOG_MIDSCALE(channel)),
        .gain_q24 = gain_q24 * gain_ppm / VIDADC_PPM,
    };
}

void ad9883_video_derive(Ad9883 *adc)
{
    int64_t gain_ppm;

    genlock_configure_clamp(&adc->genlock, adc->genlock.sync.timing.width_fs);
    gain_ppm = agc_ppm(adc);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        adc->transfers[channel] = make_transfer(adc, channel, gain_ppm);
    }
}

bool ad9883_ports_enabled(const Ad9883 *adc)
{
    return !ad9883_variant(adc)->extended ||
           ad9883_get(adc, CAT9883_OUTPUT, CAT9883_OUTPUT_ENABLE);
}

void ad9883_convert_row(Ad9883 *adc, const VidadcField *field, int row,
                        int first, int count,
                        uint8_t *const codes[VIDADC_CHANNELS])
{
    VidadcSampler *sampler = &adc->genlock.chip.sampler;
    GenlockLine line =
        genlock_line(&adc->genlock, field->frame,
                     field->row0_fs + row * adc->genlock.pll.line_fs);
    const VidadcLevel *noise[VIDADC_CHANNELS];
    VidadcSamples samples;
    int32_t black[VIDADC_CHANNELS];

    /* The clamp keeps time by the input's lines, even if the clock does not. */
    vidadc_clamp_black(&adc->genlock.chip.clamp, sampler, field->frame,
                       line.input_number, black);
    vidadc_sampler_run(sampler, &line.sweep, first - AD9883_LATENCY_CLOCKS,
                       count, &samples);
    vidadc_sampler_noise(sampler, field->frame, line.number, noise);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        VidadcTransfer transfer = adc->transfers[channel];
        VidadcConverter converter;

        transfer.black += black[channel];
        converter = vidadc_transfer_converter(&transfer);
        sampler->kernels->convert(codes[channel], samples.in[channel], count,
                                  &samples.filter, noise[channel] + first,
                                  &converter);
        if (adc->genlock.chip.scope) {
            vidadc_scope_take(
                adc->genlock.chip.scope, channel,
                &(VidadcConversion){ &line.sweep, first - AD9883_LATENCY_CLOCKS,
                                     &samples, noise[channel] + first,
                                     &transfer, codes[channel] });
        }
    }
}

bool ad9883_v_first(const Ad9883 *adc)
{
    return ad9883_variant(adc)->has_lock_bit &&
           ad9883_get(adc, AD9883_FORMAT, AD9883_FORMAT_V_FIRST);
}

/* For clocks @first up to @end: the even samples of @a and of @b, in turn. */
static void multiplex(uint8_t *restrict out, const uint8_t *a, const uint8_t *b,
                      ptrdiff_t first, ptrdiff_t end)
{
    if (first % 2) {
        *out++ = b[first - 1];
    }
    for (ptrdiff_t pair = (first + 1) / 2; pair < end / 2; pair++) {
        *out++ = a[2 * pair];
        *out++ = b[2 * pair];
    }
    if (end % 2) {
        *out = a[end - 1];
    }
}

/* Red carries U and V in turn, both from the even sample; blue is undriven. */
static void read_row_422(Ad9883 *adc, const VidadcField *field, int row,
                         int first, int count,
                         uint8_t *const lanes[VIDADC_LANES])
{
    bool v_first = ad9883_v_first(adc);
    uint8_t *u = adc->chroma[0], *v = adc->chroma[1];

    if (first % 2) {
        ad9883_convert_row(adc, field, row, first - 1, 1,
                           (uint8_t *const[]){ v + first - 1,
                                               lanes[VIDADC_GREEN],
                                               u + first - 1 });
    }
    ad9883_convert_row(
        adc, field, row, first, count,
        (uint8_t *const[]){ v + first, lanes[VIDADC_GREEN], u + first });
    multiplex(lanes[VIDADC_RED], adc->chroma[v_first], adc->chroma[!v_first],
              first, first + count);
    memset(lanes[VIDADC_BLUE], 0, (size_t)count);
}

void ad9883_read_row(void *chip, const VidadcField *field, int row, int first,
                     int count, uint8_t *const lanes[VIDADC_LANES])
{
    Ad9883 *adc = chip;

    if (!adc->genlock.chip.signal->ops || !ad9883_ports_enabled(adc)) {
        for (int lane = 0; lane < VIDADC_LANES; lane++) {
            memset(lanes[lane], 0, (size_t)count);
        }
    } else if (ad9883_get(adc, AD9883_FORMAT, AD9883_FORMAT_444)) {
        ad9883_convert_row(adc, field, row, first, count, lanes);
    } else {
        read_row_422(adc, field, row, first, count, lanes);
    }
}

VidadcPortFormat ad9883_port_format(const VidadcChip *chip)
{
    const Ad9883 *adc = (const Ad9883 *)chip;
    VidadcPortFormat format = {
        .first_sample_fs =
            genlock_first_sample_fs(&adc->genlock, AD9883_LATENCY_CLOCKS),
        .output_delay_fs = genlock_phase_delay_fs(&adc->genlock),
        .span_decicodes = UINT8_MAX * 10,
    };

    if (!ad9883_get(adc, AD9883_FORMAT, AD9883_FORMAT_444)) {
        format.lanes.layout = VIDADC_LANES_422;
        format.lanes.v_first = ad9883_v_first(adc);
    }
    return format;
}
