/* SPDX-License-Identifier: MIT */
/* From a voltage to a code: the clamps, and both stages of gain and offset. */
#include "tvp7002/tvp7002.h"

#include "core/random.h"

#define EXTENDED_MARGIN_CODES 4

VidadcRange tvp7002_port_range(const Tvp7002 *adc, int lane)
{
    switch (TVP7002_FIELD(adc, FORMAT, RANGE)) {
    case TVP7002_RANGE_EXTENDED:
        return (VidadcRange){ EXTENDED_MARGIN_CODES,
                              VIDADC_WIDE_MAX - EXTENDED_MARGIN_CODES };
    case TVP7002_RANGE_VIDEO:
        return (VidadcRange){ TVP7002_VIDEO_BLACK,
                              lane == VIDADC_GREEN ? TVP7002_VIDEO_WHITE
                                                   : TVP7002_VIDEO_CHROMA_TOP };
    default:
        return (VidadcRange){ 0, VIDADC_WIDE_MAX };
    }
}

/* The converter's range is 1 V. */
static int16_t gain_q17(const Tvp7002 *adc, int channel)
{
    int tenths = TVP7002_LOWEST_GAIN_TENTHS +
                 tvp7002_get(adc, TVP7002_COARSE_GAIN(channel),
                             TVP7002_COARSE_GAIN_BITS(channel));
    int64_t ppm = VIDADC_PPM + vidadc_chip_part_error(
                                   &adc->genlock.chip, VIDADC_RANDOM_PART_GAIN,
                                   channel, tvp7002_flaws(adc).gain_error_ppm);

    return (int16_t)vidadc_div_round(
        (ppm * VIDADC_WIDE_MAX * tenths * 7) << 17,
        VIDADC_PPM * (int64_t)VIDADC_LEVELS_PER_700_MV * 100);
}

static int coarse_offset_codes(const Tvp7002 *adc, int channel)
{
    int address = TVP7002_COARSE_OFFSET(channel);
    int codes = TVP7002_COARSE_OFFSET_CODES *
                tvp7002_get(adc, address, TVP7002_COARSE_OFFSET_STEPS);

    return tvp7002_get(adc, address, TVP7002_COARSE_OFFSET_MINUS) ? -codes
                                                                  : codes;
}

static int fine_offset_codes(const Tvp7002 *adc, int channel)
{
    return (tvp7002_byte(adc, TVP7002_FINE_OFFSET(channel)) << 2 |
            tvp7002_get(adc, TVP7002_OFFSET_LSBS, TVP7002_TWO_BITS(channel))) -
           TVP7002_MID_CODE;
}

static Tvp7002Channel make_channel(const Tvp7002 *adc, int channel)
{
    int base = TVP7002_MID_CODE *
               tvp7002_get(adc, GENLOCK_SOG, TVP7002_SOG_MID_LEVEL(channel));
    int64_t offset_uv =
        vidadc_chip_part_error(&adc->genlock.chip, VIDADC_RANDOM_PART_OFFSET,
                               channel, tvp7002_flaws(adc).offset_uv);
    /* The ports' range comes after the matrix. */
    VidadcRange range = TVP7002_FIELD(adc, MISC3, MATRIX)
                            ? (VidadcRange){ 0, VIDADC_WIDE_MAX }
                            : tvp7002_port_range(adc, channel);

    return (Tvp7002Channel){
        .connected = tvp7002_video_is_plugged(adc, channel),
        .powered = !(tvp7002_byte(adc, TVP7002_POWER) & (TVP7002_POWER_ADC_OFF(channel) | TVP7002_POWER_REFERENCE_OFF | TVP7002_POWER_BIAS_OFF)),
        .clamped = tvp7002_get(adc, TVP7002_FINE_CLAMP, channel == VIDADC_RED ? TVP7002_FINE_CLAMP_RED : TVP7002_FINE_CLAMP_GREEN_BLUE),
        .base = base,
        .converter = {
            .black = (VidadcLevel)vidadc_level_from_uv(offset_uv),
            .gain_q17 = gain_q17(adc, channel),
            .zero_adc = (int16_t)(base + coarse_offset_codes(adc, channel)),
            .black_adc = (int16_t)base,
            .black_code = (int16_t)(base + fine_offset_codes(adc, channel)),
            .fine_gain_q8 = (uint8_t)tvp7002_byte(adc, TVP7002_FINE_GAIN(channel)),
            .lowest = (int16_t)range.min,
            .highest = (int16_t)range.max,
        },
    };
}

void tvp7002_levels_derive(Tvp7002 *adc)
{
    genlock_configure_clamp(&adc->genlock, tvp7002_clamp_reference_fs(adc));
    vidadc_clamp_configure(&adc->no_clamp, &(VidadcClampTiming){ 0 });
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        adc->channels[channel] = make_channel(adc, channel);
    }
}

void tvp7002_clamp_black(Tvp7002 *adc, int64_t frame, int64_t line, bool noisy,
                         int32_t black[VIDADC_CHANNELS])
{
    VidadcChip *chip = &adc->genlock.chip;

    (noisy ? vidadc_clamp_black : vidadc_clamp_quiet_black)(
        &chip->clamp, &chip->sampler, frame, line, black);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        int32_t mean[VIDADC_CHANNELS];

        if (!adc->channels[channel].connected) {
            black[channel] = 0;
        } else if (!adc->channels[channel].clamped) {
            vidadc_clamp_quiet_black(&adc->no_clamp, &chip->sampler, frame,
                                     line, mean);
            black[channel] = mean[channel];
        }
    }
}

VidadcWideConverter tvp7002_converter(const Tvp7002 *adc, int channel,
                                      int32_t black, int32_t estimate_q8)
{
    VidadcWideConverter converter = adc->channels[channel].converter;

    converter.black =
        (VidadcLevel)CLAMP(converter.black + black, -INT16_MAX, INT16_MAX);
    if (TVP7002_FIELD(adc, ALC, ENABLE)) {
        converter.black_adc = (int16_t)vidadc_limit(
            converter.black_adc + ((estimate_q8 + 128) >> 8), 0,
            VIDADC_WIDE_MAX);
    }
    return converter;
}
