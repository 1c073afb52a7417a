/* SPDX-License-Identifier: MIT */
/* The AD9883A, MST9883 and CAT9883C. */
#include "digitizer-model.h"

#include "ad9883/regs.h"

#define LATENCY_CLOCKS 4
#define VCO_RANGES 4
#define NARROWEST_MV 500
#define NEUTRAL_OFFSET 0x7e
#define MST_NEUTRAL_OFFSET 0x80
/* Fractions are in fixed point, since a Cortex-M0 cannot divide. */
#define ONE 65536
#define MST_STEPS_A_CODE ((int)(ONE / 0.615))
#define GAIN_STEPS_A_MV \
    (ONE * (int)UINT8_MAX / (DIGITIZER_WIDEST_MV - NARROWEST_MV))
/* Sync is 300 mV deep, but old sources give less than half. */
#define SLICE_AT_80_MV 25
#define SEPARATE_AT_6400_NS 32
/* Unused bits of FORMAT, which the AD9883A wants set and the MST9883 clear. */
#define FORMAT_AD_BITS 0xfd
#define FORMAT_AD_MARK 0x04

static bool is_mst(const Digitizer *adc)
{
    return !(adc->wanted[AD9883_FORMAT] & FORMAT_AD_MARK);
}

/* Rounded up, since too wide a range cuts nothing off. */
static uint8_t gain_register(int range_mv)
{
    return digitizer_limit(
        ((range_mv - NARROWEST_MV) * GAIN_STEPS_A_MV + ONE - 1) / ONE);
}

/* A larger value is darker. */
static uint8_t offset_register(const Digitizer *adc, int codes)
{
    if (is_mst(adc)) {
        return digitizer_limit(
            (MST_NEUTRAL_OFFSET * ONE - codes * MST_STEPS_A_CODE + ONE / 2) /
            ONE);
    }
    return digitizer_limit(NEUTRAL_OFFSET - 2 * codes) & AD9883_OFFSET_STEPS;
}

static void want_levels(Digitizer *adc, int channel, int range_mv, int codes)
{
    digitizer_want(adc, AD9883_GAIN + channel, gain_register(range_mv));
    digitizer_want(adc, AD9883_OFFSET + channel, offset_register(adc, codes));
}

/* None of the three has an ID register. */
static bool start(Digitizer *adc)
{
    static const uint8_t only_on_cat = CAT9883_CALIBRATION;
    bool cat = digitizer_send(adc, &only_on_cat, 1), mst;
    uint8_t format;

    if (!digitizer_read(adc, AD9883_FORMAT, &format)) {
        return false;
    }
    mst = !(format & FORMAT_AD_MARK);
    adc->name = cat ? "cat9883c" : mst ? "mst9883" : "ad9883a";
    adc->max_clock_hz = cat ? 150000000 : 140000000;
    adc->has_phase = true;

    /* No overrides: the chip picks the active sync and its polarity. */
    digitizer_want(adc, AD9883_SYNC,
                   AD9883_SYNC_HSYNC_HIGH | AD9883_SYNC_VSOUT_TRUE);
    digitizer_want(adc, AD9883_CONTROL,
                   AD9883_CONTROL_CLAMP_LOW | AD9883_CONTROL_COAST_ON_VSYNC |
                       AD9883_CONTROL_COAST_HIGH | AD9883_CONTROL_ALLOW_SEEK |
                       AD9883_CONTROL_POWER_ON);
    digitizer_want(adc, AD9883_SOG,
                   FIELD(AD9883_SOG_THRESHOLD, SLICE_AT_80_MV));
    digitizer_want(adc, AD9883_SEPARATOR, SEPARATE_AT_6400_NS);
    digitizer_want(adc, AD9883_FORMAT,
                   AD9883_FORMAT_444 | (mst ? 0 : FORMAT_AD_BITS));
    for (int channel = 0; channel < DIGITIZER_CHANNELS; channel++) {
        want_levels(adc, channel, DIGITIZER_WHITE_MV, 0);
    }
    return true;
}

static void want_pll(Digitizer *adc, const Mode *mode)
{
    static const uint8_t top_mhz[][VCO_RANGES - 1] = { { 32, 64, 110 },
                                                       { 36, 72, 110 } };
    /* The currents that the data sheets recommend most, range by range. */
    static const uint8_t pump[VCO_RANGES] = { 5, 5, 5, 6 };
    bool mst = is_mst(adc);
    uint32_t divider = mode_line_clocks(mode) - 1;
    int range = 0;

    while (range < VCO_RANGES - 1 &&
           mode->clock_hz > top_mhz[mst][range] * 1000000u) {
        range++;
    }
    digitizer_want_pll(adc, mode, divider,
                       FIELD(AD9883_PLL_VCO_RANGE, range) |
                           FIELD(AD9883_PLL_CURRENT, pump[range]));
}

static DigitizerOutput set_mode(Digitizer *adc, const Mode *mode,
                                const DigitizerInput *input)
{
    bool ypbpr = digitizer_is_ypbpr(mode, input);
    uint16_t lobe = digitizer_positive_lobe(mode, input);
    uint8_t midscale = AD9883_SOG_MIDSCALE(0) | AD9883_SOG_MIDSCALE(2);

    want_pll(adc, mode);
    digitizer_want(adc, AD9883_CLAMP_PLACEMENT,
                   digitizer_limit(lobe + mode->hback / 4));
    digitizer_want(adc, AD9883_CLAMP_DURATION,
                   digitizer_limit(mode->hback / 2));
    digitizer_want(adc, AD9883_HSOUT_WIDTH, digitizer_limit(mode->hsync));
    digitizer_want(adc, AD9883_SOG,
                   FIELD(AD9883_SOG_THRESHOLD, SLICE_AT_80_MV) |
                       (ypbpr ? midscale : 0));
    return (DigitizerOutput){
        .first_clock = mode->hsync + lobe + mode->hback + LATENCY_CLOCKS,
        .ypbpr = ypbpr,
        .span_decicodes = UINT8_MAX * 10,
    };
}

static bool set_levels(Digitizer *adc, const DigitizerLevels *levels)
{
    for (int channel = 0; channel < DIGITIZER_CHANNELS; channel++) {
        want_levels(adc, channel, levels->range_mv[channel],
                    levels->offset_codes[channel]);
    }
    return digitizer_commit(adc, AD9883_GAIN,
                            AD9883_OFFSET + DIGITIZER_CHANNELS - 1);
}

const DigitizerModel ad9883_model = {
    .address = 0x4c,
    .last_register = AD9883_FORMAT,
    .start = start,
    .sense = digitizer_sense_genlock,
    .set_mode = set_mode,
    .set_levels = set_levels,
};
