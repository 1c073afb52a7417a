/* SPDX-License-Identifier: MIT */
/* Findings about the divider, the VCO, the charge pump and the ratings. */
#include "ad9883/findings.h"

#define SLOW_GRADE_HZ 110000000
/* A source's clock error must not push a recommended setting over a limit. */
#define TOLERANCE_PERCENT 1
/* How far a row of the data sheet's table reaches, and may be strayed from. */
#define RECOMMENDED_REACH_PERCENT 25
#define PUMP_TOLERANCE_STEPS 2

static bool exceeds(int64_t value, int64_t limit)
{
    return value * 100 > limit * (100 + TOLERANCE_PERCENT);
}

static double mhz(int64_t hertz)
{
    return (double)hertz / 1e6;
}

static int64_t pixel_hz(const VidadcDiagnosis *diagnosis)
{
    return VIDADC_FS_PER_S / diagnosis->chip->signal->step_fs;
}

static int64_t rated_hz(const Ad9883 *adc)
{
    return adc->chip.settings.speed_grade ? SLOW_GRADE_HZ
                                          : adc->chip.model->max_clock_hz;
}

static int64_t lowest_hz(const Ad9883 *adc)
{
    return ad9883_vco_range_mhz(adc, 0)[0] * VIDADC_PPM;
}

/* The fewest samples a pixel that bring the clock up to the lowest range. */
static int least_multiple(const VidadcDiagnosis *diagnosis)
{
    int multiple = 1;

    while (exceeds(lowest_hz(ad9883_of(diagnosis)),
                   multiple * pixel_hz(diagnosis)) &&
           (multiple + 1) * diagnosis->source->htotal <= VIDADC_MAX_CLOCKS) {
        multiple++;
    }
    return multiple;
}

static void cure_divider(VidadcCure *cure, int divider)
{
    vidadc_cure_add(cure, AD9883_DIVIDER_MSB, divider >> 4);
    vidadc_cure_add(
        cure, AD9883_DIVIDER_LSB,
        (int)vidadc_field_make((uint32_t)divider, AD9883_DIVIDER_LSB_BITS));
}

void ad9883_report_unlatched(VidadcDiagnosis *diagnosis,
                             VidadcSeverity severity, int divider)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    VidadcCure cure = { 0 };

    cure_divider(&cure, divider);
    vidadc_report(diagnosis, FINDING_DIVIDER_NOT_LATCHED, severity, cure,
                  "01 and 02 say %d, but the PLL still has %d, as 02 must be "
                  "written after 01",
                  ad9883_written_divider(adc), adc->state.divider);
}

static bool check_divider(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int htotal = diagnosis->source->htotal;
    int multiple = least_multiple(diagnosis);
    VidadcCure cure = { .has_number = true,
                        .number = multiple * htotal - 1,
                        .otherwise = "no divider reaches that" };

    if (adc->pll.clocks % htotal == 0) {
        return true;
    }
    if (ad9883_written_divider(adc) == cure.number) {
        ad9883_report_unlatched(diagnosis, VIDADC_SEVERITY_ERROR, cure.number);
        return true;
    }
    if (htotal <= VIDADC_MAX_CLOCKS) {
        cure_divider(&cure, cure.number);
    }
    return vidadc_report(
        diagnosis, FINDING_DIVIDER_MISMATCH, VIDADC_SEVERITY_ERROR, cure,
        "%d samples a line, but the source has %d%s", adc->pll.clocks, htotal,
        multiple > 1 ? ", and is so slow that the VCO needs a multiple" : "");
}

/* The data sheet's charge pump for a clock in a range, or -1 if it has none. */
static int recommended_pump(const Ad9883 *adc, int range, int64_t clock_hz)
{
    int64_t nearest_hz = clock_hz * RECOMMENDED_REACH_PERCENT / 100;
    int pump = -1;

    for (const Ad9883Recommended *row =
             ad9883_variant(adc)->recommended[adc->chip.settings.grade];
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
    int64_t clock_hz = multiple * pixel_hz(diagnosis);
    VidadcCure cure = { 0 };
    int range = 0, pump;

    if (multiple != ad9883_multiple(diagnosis)) {
        cure_divider(&cure, multiple * diagnosis->source->htotal - 1);
    }
    while (range + 1 < AD9883_VCO_RANGES &&
           clock_hz > ad9883_vco_range_mhz(adc, range)[1] * VIDADC_PPM) {
        range++;
    }
    if (adc->state.written[CAT9883_PLL_SETUP] ||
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
    bool fits = !exceeds(lowest_hz(adc), adc->pll.wanted_hz) &&
                !exceeds(adc->pll.wanted_hz, rated_hz(adc));

    return clock_cure(diagnosis, fits ? ad9883_multiple(diagnosis)
                                      : least_multiple(diagnosis));
}

static void check_range(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int64_t clock_hz = adc->pll.wanted_hz;
    int range = ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE);
    const int *edges_mhz = ad9883_vco_range_mhz(adc, range);
    bool below = exceeds(edges_mhz[0] * VIDADC_PPM, clock_hz);
    bool above = exceeds(clock_hz, edges_mhz[1] * VIDADC_PPM);
    VidadcCure cure = rate_cure(diagnosis);

    cure.otherwise = "no range has it";
    if (adc->pll.lock == AD9883_OUT_OF_RANGE) {
        vidadc_report(
            diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR, cure,
            "in range %d the VCO stops at %.2f MHz, but the divider "
            "asks for %.2f",
            range, mhz(adc->pll.clocks * VIDADC_FS_PER_S / adc->pll.line_fs),
            mhz(clock_hz));
    } else if (!adc->state.written[CAT9883_PLL_SETUP] &&
               /* Above the highest range, speed-grade says it all. */
               (below || (above && cure.count))) {
        vidadc_report(diagnosis, FINDING_VCO_RANGE, VIDADC_SEVERITY_WARNING,
                      cure, "%.2f MHz is outside range %d, %d to %d MHz",
                      mhz(clock_hz), range, edges_mhz[0], edges_mhz[1]);
    }
}

static void check_ratings(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const VidadcChipModel *model = adc->chip.model;
    int64_t line_hz = adc->pll.wanted_hz / adc->pll.clocks;

    if (exceeds(adc->pll.wanted_hz, rated_hz(adc))) {
        VidadcCure cure =
            vidadc_cure_advice("use a faster part or a slower mode");

        if (ad9883_multiple(diagnosis) > 1) {
            cure = rate_cure(diagnosis);
        }
        vidadc_report(diagnosis, FINDING_SPEED_GRADE, VIDADC_SEVERITY_WARNING,
                      cure, "%.2f MHz is over this part's %.0f MSPS",
                      mhz(adc->pll.wanted_hz), mhz(rated_hz(adc)));
    }
    if (exceeds(model->min_line_hz, line_hz) ||
        exceeds(line_hz, model->max_line_hz)) {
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
    if (ad9883_of(diagnosis)->pll.lock == AD9883_OUT_OF_RANGE) {
        return false;
    }
    check_ratings(diagnosis);
    return true;
}

void ad9883_check_clock_choices(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int pump, recommended;

    if (ad9883_multiple(diagnosis) > least_multiple(diagnosis)) {
        vidadc_report(diagnosis, FINDING_OVERSAMPLING, VIDADC_SEVERITY_NOTE,
                      clock_cure(diagnosis, least_multiple(diagnosis)),
                      "each pixel is sampled %d times, where %d would do",
                      ad9883_multiple(diagnosis), least_multiple(diagnosis));
    }
    pump = ad9883_get(adc, AD9883_PLL, AD9883_PLL_CURRENT);
    recommended =
        recommended_pump(adc, ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE),
                         adc->pll.wanted_hz);
    /* A short line calls for a faster loop than the data sheet has in mind. */
    if (recommended >= 0 && !diagnosis->source->settings->short_line_ns &&
        ABS(pump - recommended) > PUMP_TOLERANCE_STEPS) {
        vidadc_report(diagnosis, FINDING_CHARGE_PUMP, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_field(diagnosis, AD9883_PLL,
                                        AD9883_PLL_CURRENT, recommended),
                      "the charge pump is at %d, but near %.0f MHz the data "
                      "sheet has %d",
                      pump, mhz(adc->pll.wanted_hz), recommended);
    }
}
