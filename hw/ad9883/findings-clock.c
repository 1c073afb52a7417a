/* SPDX-License-Identifier: MIT */
/* Findings about the divider, the VCO, the charge pump and the ratings. */
#include "ad9883/findings.h"

#define SLOW_GRADE_HZ 110000000
/* How far a row of the data sheet's table reaches, and may be strayed from. */
#define RECOMMENDED_REACH_PERCENT 25
#define PUMP_TOLERANCE_STEPS 2

static int64_t rated_hz(const Ad9883 *adc)
{
    return adc->genlock.chip.settings.speed_grade
               ? SLOW_GRADE_HZ
               : adc->genlock.chip.model->max_clock_hz;
}

static int64_t lowest_hz(const Ad9883 *adc)
{
    return ad9883_vco_range_mhz(adc, 0)[0] * VIDADC_PPM;
}

static int least_multiple(const VidadcDiagnosis *diagnosis)
{
    return genlock_least_multiple(diagnosis, lowest_hz(ad9883_of(diagnosis)));
}

static bool check_divider(VidadcDiagnosis *diagnosis)
{
    int htotal = diagnosis->source->htotal;
    int multiple = least_multiple(diagnosis);
    VidadcCure cure = { .has_number = true, .number = multiple * htotal - 1 };

    if (htotal <= VIDADC_MAX_CLOCKS) {
        genlock_cure_divider(&cure, cure.number);
    }
    return genlock_of(diagnosis)->pll.clocks % htotal == 0 ||
           genlock_report_divider(diagnosis, cure, multiple);
}

/* The data sheet's charge pump for a clock in a range, or -1 if it has none. */
static int recommended_pump(const Ad9883 *adc, int range, int64_t clock_hz)
{
    int64_t nearest_hz = clock_hz * RECOMMENDED_REACH_PERCENT / 100;
    int pump = -1;

    for (const Ad9883Recommended *row =
             ad9883_variant(adc)->recommended[adc->genlock.chip.settings.grade];
         row->clock_mhz; row++) {
        int64_t distance_hz = ABS(row->clock_mhz * VIDADC_PPM - clock_hz);

        if (row->vco_range == range && distance_hz < nearest_hz) {
            nearest_hz = distance_hz;
            pump = row->pump;
        }
    }
    return pump;
}

/* The divider for so many samples a pixel, and the range and pump to suit. */
static VidadcCure clock_cure(const VidadcDiagnosis *diagnosis, int multiple)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int64_t clock_hz = multiple * genlock_pixel_hz(diagnosis);
    VidadcCure cure = { 0 };
    int range = 0, pump;

    if (multiple != genlock_multiple(diagnosis)) {
        genlock_cure_divider(&cure, multiple * diagnosis->source->htotal - 1);
    }
    while (range + 1 < GENLOCK_VCO_RANGES &&
           clock_hz > ad9883_vco_range_mhz(adc, range)[1] * VIDADC_PPM) {
        range++;
    }
    if (adc->genlock.state.written[CAT9883_PLL_SETUP] ||
        range == ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE)) {
        return cure;
    }
    vidadc_cure_set(&cure, diagnosis, AD9883_PLL, AD9883_PLL_VCO_RANGE, range);
    pump = recommended_pump(adc, range, clock_hz);
    if (pump >= 0) {
        vidadc_cure_set(&cure, diagnosis, AD9883_PLL, AD9883_PLL_CURRENT, pump);
    }
    return cure;
}

/* Keeps the driver's choice of multiple, if the part is good for that clock. */
static VidadcCure rate_cure(const VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    bool fits = !genlock_exceeds(lowest_hz(adc), adc->genlock.pll.wanted_hz) &&
                !genlock_exceeds(adc->genlock.pll.wanted_hz, rated_hz(adc));

    return clock_cure(diagnosis, fits ? genlock_multiple(diagnosis)
                                      : least_multiple(diagnosis));
}

static void check_range(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int64_t clock_hz = adc->genlock.pll.wanted_hz;
    int range = ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE);
    const int *edges_mhz = ad9883_vco_range_mhz(adc, range);
    bool below = genlock_exceeds(edges_mhz[0] * VIDADC_PPM, clock_hz);
    bool above = genlock_exceeds(clock_hz, edges_mhz[1] * VIDADC_PPM);
    VidadcCure cure = rate_cure(diagnosis);

    cure.otherwise = "no range has it";
    if (adc->genlock.pll.lock == GENLOCK_OUT_OF_RANGE) {
        vidadc_report(diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR,
                      cure,
                      "in range %d the VCO stops at %.2f MHz, but the divider "
                      "asks for %.2f",
                      range,
                      genlock_mhz(adc->genlock.pll.clocks * VIDADC_FS_PER_S /
                                  adc->genlock.pll.line_fs),
                      genlock_mhz(clock_hz));
    } else if (!adc->genlock.state.written[CAT9883_PLL_SETUP] &&
               /* Above the highest range, speed-grade says it all. */
               (below || (above && cure.count))) {
        vidadc_report(diagnosis, FINDING_VCO_RANGE, VIDADC_SEVERITY_WARNING,
                      cure, "%.2f MHz is outside range %d, %d to %d MHz",
                      genlock_mhz(clock_hz), range, edges_mhz[0], edges_mhz[1]);
    }
}

static void check_ratings(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcChipModel *model = adc->genlock.chip.model;
    int64_t line_hz = adc->genlock.pll.wanted_hz / adc->genlock.pll.clocks;

    if (genlock_exceeds(adc->genlock.pll.wanted_hz, rated_hz(adc))) {
        VidadcCure cure =
            vidadc_cure_advice("use a faster part or a slower mode");

        if (genlock_multiple(diagnosis) > 1) {
            cure = rate_cure(diagnosis);
        }
        vidadc_report(diagnosis, FINDING_SPEED_GRADE, VIDADC_SEVERITY_WARNING,
                      cure, "%.2f MHz is over this part's %.0f MSPS",
                      genlock_mhz(adc->genlock.pll.wanted_hz),
                      genlock_mhz(rated_hz(adc)));
    }
    if (genlock_exceeds(model->min_line_hz, line_hz) ||
        genlock_exceeds(line_hz, model->max_line_hz)) {
        vidadc_report(diagnosis, FINDING_LINE_RATE, VIDADC_SEVERITY_WARNING,
                      vidadc_cure_advice("use another mode"),
                      "Hsync at %.1f kHz is outside the part's 15 to 110 kHz",
                      (double)line_hz / 1e3);
    }
}

bool ad9883_check_clock(VidadcDiagnosis *diagnosis)
{
    if (!check_divider(diagnosis)) {
        return false;
    }
    check_range(diagnosis);
    if (genlock_of(diagnosis)->pll.lock == GENLOCK_OUT_OF_RANGE) {
        return false;
    }
    check_ratings(diagnosis);
    return true;
}

void ad9883_check_clock_choices(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int least = least_multiple(diagnosis), pump, recommended;

    genlock_check_oversampling(diagnosis, least, clock_cure(diagnosis, least));
    pump = ad9883_get(adc, AD9883_PLL, AD9883_PLL_CURRENT);
    recommended =
        recommended_pump(adc, ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE),
                         adc->genlock.pll.wanted_hz);
    /* A short line calls for a faster loop than the data sheet has in mind. */
    if (recommended >= 0 && !diagnosis->source->settings->short_line_ns &&
        ABS(pump - recommended) > PUMP_TOLERANCE_STEPS) {
        vidadc_report(diagnosis, FINDING_CHARGE_PUMP, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_field(diagnosis, AD9883_PLL,
                                        AD9883_PLL_CURRENT, recommended),
                      "the charge pump is at %d, but near %.0f MHz the data "
                      "sheet has %d",
                      pump, genlock_mhz(adc->genlock.pll.wanted_hz),
                      recommended);
    }
}
