/* SPDX-License-Identifier: MIT */
/* The TVP7002, on input 1 and the A pins, with 8 bits of each port in 4:4:4. */
#include "digitizer-model.h"

#include "tvp7002/regs.h"

#define RED 0
#define GREEN 1
#define BLUE 2
#define VCO_RANGES 4
#define STRONGEST_PUMP 7
#define SLOW_CONVERTER_HZ 110000000
#define SLICE_AT_80_MV 7
#define SEPARATE_AT_6400_NS 48
/* The internal reference counts, and the PLL's clock samples. */
#define MUX2_A_PINS (TVP7002_MUX2_SOG_FILTER | TVP7002_MUX2_PLL_CLOCK)
/* The data comes so long after Hsync, and HSOUT with it unless it is bypassed.
 */
#define LATENCY_CLOCKS 18
#define HSOUT_WITH_DATA 13
#define VSOUT_WITH_HSOUT 1
/* 8 samples of each line, and a time constant of 64 lines */
#define QUICK_ALC \
    (FIELD(TVP7002_ALC_FILTER_LINES, 6) | FIELD(TVP7002_ALC_FILTER_SAMPLES, 2))

#define LOWEST_GAIN_TENTHS 5
/* Of the converters' 1 V. The rest is room for a part's offset, either way. */
#define USED_MV 830
#define BLACK_AT_88_CODES 22
#define FINE_GAIN_ONE 256
/* 255 steps of 8 bits are 1020 of the 1023 codes in 1 V; this rounds up. */
#define FULL_SPAN_MV 999
#define NEUTRAL_OFFSET 0x80
/* Dropping two bits rounds down, so a value must lie amid its four codes. */
#define ROUNDING_CODES 1

static void want_levels(Digitizer *adc, const DigitizerLevels *levels)
{
    int coarse[DIGITIZER_CHANNELS];

    for (int i = 0; i < DIGITIZER_CHANNELS; i++) {
        int range_mv = levels->range_mv[i], tenths = LOWEST_GAIN_TENTHS;
        int fine = 0;

        /* By counting, since a Cortex-M0 cannot divide. */
        while ((tenths + 1) * range_mv <= 10 * USED_MV) {
            tenths++;
        }
        while (tenths * range_mv * (FINE_GAIN_ONE + fine + 1) <=
               10 * FINE_GAIN_ONE * FULL_SPAN_MV) {
            fine++;
        }
        coarse[i] = tenths - LOWEST_GAIN_TENTHS;
        digitizer_want(adc, TVP7002_FINE_GAIN(i), digitizer_limit(fine));
        digitizer_want(
            adc, TVP7002_FINE_OFFSET(i),
            digitizer_limit(NEUTRAL_OFFSET + levels->offset_codes[i]));
    }
    digitizer_want(adc, TVP7002_COARSE_GAIN_GREEN_BLUE,
                   FIELD(TVP7002_COARSE_GAIN_GREEN, coarse[GREEN]) |
                       FIELD(TVP7002_COARSE_GAIN_OTHER, coarse[BLUE]));
    digitizer_want(adc, TVP7002_COARSE_GAIN_RED, (uint8_t)coarse[RED]);
}

static bool set_levels(Digitizer *adc, const DigitizerLevels *levels)
{
    want_levels(adc, levels);
    return digitizer_commit(adc, TVP7002_FINE_GAIN(BLUE),
                            TVP7002_FINE_OFFSET(RED)) &&
           digitizer_commit(adc, TVP7002_COARSE_GAIN_GREEN_BLUE,
                            TVP7002_COARSE_GAIN_RED);
}

static bool start(Digitizer *adc)
{
    /* All that the picture rests on, but for what a mode sets */
    static const uint8_t fixed[][2] = {
        { GENLOCK_PHASE, FIELD(GENLOCK_PHASE_STEPS, DIGITIZER_PHASES / 2) },
        { GENLOCK_HSOUT_WIDTH, 32 },
        { GENLOCK_SYNC, TVP7002_SYNC_HSOUT_HIGH | TVP7002_SYNC_VSOUT_HIGH },
        { GENLOCK_CONTROL,
          GENLOCK_CONTROL_COAST_ON_VSYNC | GENLOCK_CONTROL_COAST_HIGH |
              TVP7002_CONTROL_STAY_AWAKE | GENLOCK_CONTROL_POWER_ON },
        { GENLOCK_SOG, FIELD(GENLOCK_SOG_THRESHOLD, SLICE_AT_80_MV) },
        { GENLOCK_SEPARATOR, SEPARATE_AT_6400_NS },
        { TVP7002_FORMAT, TVP7002_FORMAT_CB_FIRST },
        { TVP7002_MISC1, TVP7002_MISC1_CHROMA_ALIGN | TVP7002_MISC1_PLL_START },
        { TVP7002_MISC2, 0 },
        { TVP7002_MISC3, 0 },
        { TVP7002_MUX1, 0 },
        { TVP7002_MUX2, MUX2_A_PINS },
        { TVP7002_COARSE_OFFSET(BLUE), BLACK_AT_88_CODES },
        { TVP7002_COARSE_OFFSET(GREEN), BLACK_AT_88_CODES },
        { TVP7002_COARSE_OFFSET(RED), BLACK_AT_88_CODES },
        { TVP7002_HSOUT_START, HSOUT_WITH_DATA },
        { TVP7002_MISC4, 0 },
        { TVP7002_ALC, TVP7002_ALC_ENABLE },
        { TVP7002_ALC_FILTER, QUICK_ALC },
        { TVP7002_FINE_CLAMP, 0x07 }, /* all on, as at reset */
        { TVP7002_POWER, 0 },
        { TVP7002_VSOUT_ALIGN, VSOUT_WITH_HSOUT },
        { TVP7002_BYPASS, TVP7002_BYPASS_VSYNC | TVP7002_BYPASS_HSYNC },
    };

    adc->name = "tvp7002";
    adc->max_clock_hz = 165000000;
    adc->has_phase = true;
    for (size_t i = 0; i < sizeof(fixed) / sizeof(fixed[0]); i++) {
        digitizer_want(adc, fixed[i][0], fixed[i][1]);
    }
    want_levels(adc, &(DigitizerLevels){ .range_mv = { DIGITIZER_WHITE_MV,
                                                       DIGITIZER_WHITE_MV,
                                                       DIGITIZER_WHITE_MV } });
    return true;
}

static void want_pll(Digitizer *adc, const Mode *mode)
{
    static const uint8_t top_mhz[VCO_RANGES - 1] = { 36, 70, 135 };
    static const uint8_t vco_gains[VCO_RANGES] = { 75, 85, 150, 200 };
    uint32_t divider = mode_line_clocks(mode), pump = 1;
    int range = 0;

    while (range < VCO_RANGES - 1 &&
           mode->clock_hz >= top_mhz[range] * 1000000u) {
        range++;
    }
    /* TI advises 40 times the gain over the divider, rounded. */
    while (pump < STRONGEST_PUMP &&
           (2 * pump + 1) * divider <= 2 * 40u * vco_gains[range]) {
        pump++;
    }
    digitizer_want_pll(adc, mode, divider,
                       FIELD(GENLOCK_PLL_VCO_RANGE, range) |
                           FIELD(GENLOCK_PLL_CURRENT, pump));
    digitizer_want(adc, TVP7002_ADC_SETUP,
                   mode->clock_hz > SLOW_CONVERTER_HZ ? TVP7002_ADC_SETUP_FAST
                                                      : TVP7002_ADC_SETUP_SLOW);
}

/* Interlace on the VSYNC pin cannot even be measured until it is bypassed. */
static bool sense(Digitizer *adc, DigitizerInput *input)
{
    if (!digitizer_sense_genlock(adc, input)) {
        return false;
    }
    if (!input->has_vsync_pin || adc->wanted[TVP7002_BYPASS]) {
        return true;
    }
    digitizer_want(adc, TVP7002_BYPASS,
                   TVP7002_BYPASS_VSYNC | TVP7002_BYPASS_HSYNC);
    return digitizer_commit(adc, TVP7002_BYPASS, TVP7002_BYPASS);
}

static DigitizerOutput set_mode(Digitizer *adc, const Mode *mode,
                                const DigitizerInput *input)
{
    bool ypbpr = digitizer_is_ypbpr(mode, input);
    uint16_t lobe = digitizer_positive_lobe(mode, input);
    /* Only bypassed does the VSYNC pin give VSOUT a pulse for each field. */
    bool bypasses = input->has_vsync_pin;

    want_pll(adc, mode);
    /* The clamp has the porch's first half, and the ALC looks after that. */
    digitizer_want(adc, GENLOCK_CLAMP_PLACEMENT,
                   digitizer_limit(lobe + mode->hback / 8));
    digitizer_want(adc, GENLOCK_CLAMP_DURATION,
                   digitizer_limit(mode->hback * 3 / 8));
    digitizer_want(adc, TVP7002_ALC_PLACEMENT,
                   digitizer_limit(lobe + mode->hback / 2));
    digitizer_want(
        adc, GENLOCK_SOG,
        FIELD(GENLOCK_SOG_THRESHOLD, SLICE_AT_80_MV) |
            ypbpr * (TVP7002_SOG_MID_LEVEL(RED) | TVP7002_SOG_MID_LEVEL(BLUE)));
    digitizer_want(adc, TVP7002_OFFSET_LSBS,
                   FIELD(TVP7002_TWO_BITS(GREEN), ROUNDING_CODES) |
                       !ypbpr *
                           (FIELD(TVP7002_TWO_BITS(RED), ROUNDING_CODES) |
                            FIELD(TVP7002_TWO_BITS(BLUE), ROUNDING_CODES)));
    digitizer_want(adc, TVP7002_BYPASS,
                   bypasses * (TVP7002_BYPASS_VSYNC | TVP7002_BYPASS_HSYNC));
    return (DigitizerOutput){
        .first_clock =
            mode->hsync + lobe + mode->hback + bypasses * LATENCY_CLOCKS,
        .runs_on = bypasses,
        .ypbpr = ypbpr,
        .span_decicodes = UINT8_MAX * 10,
    };
}

const DigitizerModel tvp7002_model = {
    .address = 0x5c,
    .last_register = TVP7002_BYPASS,
    .start = start,
    .sense = sense,
    .set_mode = set_mode,
    .set_levels = set_levels,
};
