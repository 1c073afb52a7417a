/* SPDX-License-Identifier: MIT */
/* Findings about the dividers, the VCO, the charge pump and the ratings. */
#include "tvp7002/findings.h"

#define MAX_DIVIDER 0xfff
#define TEN_BIT_RATING_HZ 110000000
#define STRONGEST_PUMP 7
#define PUMP_TOLERANCE_STEPS 2

/* Samples for each pixel, and periods of the VCO for each sample */
typedef struct Ratios {
    int multiple, post_divider;
} Ratios;

static int divider_for(const VidadcDiagnosis *diagnosis, Ratios ratios)
{
    return ratios.multiple * ratios.post_divider * diagnosis->source->htotal;
}

static bool fits(const VidadcDiagnosis *diagnosis, Ratios ratios)
{
    int64_t vco_hz =
        genlock_pixel_hz(diagnosis) * ratios.multiple * ratios.post_divider;

    return divider_for(diagnosis, ratios) <= MAX_DIVIDER &&
           !genlock_exceeds(tvp7002_vco_mhz[0] * VIDADC_PPM, vco_hz) &&
           !genlock_exceeds(vco_hz, diagnosis->chip->model->max_clock_hz);
}

/* The fewest samples, with the driver's post divider if that can be kept. */
static Ratios least_ratios(const VidadcDiagnosis *diagnosis)
{
    int64_t lowest_hz = tvp7002_vco_mhz[0] * VIDADC_PPM;
    int post_divider = tvp7002_post_divider(tvp7002_of(diagnosis));
    Ratios kept = { genlock_least_multiple(diagnosis, lowest_hz / post_divider),
                    post_divider };

    return fits(diagnosis, kept)
               ? kept
               : (Ratios){ genlock_least_multiple(diagnosis, lowest_hz), 1 };
}

/* TI's formula, from the VCO's gain in each range. */
static int advised_pump(int range, int divider)
{
    static const int vco_gains[] = { 75, 85, 150, 200 };

    return (int)CLAMP(
        vidadc_div_round(INT64_C(40) * vco_gains[range], MAX(divider, 1)), 1,
        STRONGEST_PUMP);
}

static VidadcCure divider_cure(const VidadcDiagnosis *diagnosis, Ratios ratios)
{
    int divider = divider_for(diagnosis, ratios);
    VidadcCure cure = { 0 };

    if (divider <= MAX_DIVIDER &&
        divider != genlock_of(diagnosis)->state.divider) {
        genlock_cure_divider(&cure, divider);
    }
    vidadc_cure_set(&cure, diagnosis, GENLOCK_PHASE, TVP7002_PHASE_HALVE,
                    ratios.post_divider - 1);
    return cure;
}

/* The dividers for @ratios, and the range and pump to suit. */
static VidadcCure clock_cure(const VidadcDiagnosis *diagnosis, Ratios ratios)
{
    int divider = divider_for(diagnosis, ratios), range = 0;
    int64_t vco_hz = genlock_clock_hz(genlock_of(diagnosis), divider);
    VidadcCure cure = divider_cure(diagnosis, ratios);

    while (range + 1 < GENLOCK_VCO_RANGES &&
           vco_hz >= tvp7002_vco_mhz[range + 1] * VIDADC_PPM) {
        range++;
    }
    if (range != tvp7002_get(tvp7002_of(diagnosis), GENLOCK_PLL,
                             GENLOCK_PLL_VCO_RANGE)) {
        vidadc_cure_set(&cure, diagnosis, GENLOCK_PLL, GENLOCK_PLL_VCO_RANGE,
                        range);
        vidadc_cure_set(&cure, diagnosis, GENLOCK_PLL, GENLOCK_PLL_CURRENT,
                        advised_pump(range, divider));
    }
    return cure;
}

static bool check_divider(VidadcDiagnosis *diagnosis)
{
    Ratios ratios = least_ratios(diagnosis);
    VidadcCure cure = divider_cure(diagnosis, ratios);

    cure.has_number = true;
    cure.number = divider_for(diagnosis, ratios);
    return genlock_of(diagnosis)->pll.clocks % diagnosis->source->htotal == 0 ||
           genlock_report_divider(diagnosis, cure, ratios.multiple);
}

static void check_rate(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    Ratios own = { genlock_multiple(diagnosis), tvp7002_post_divider(adc) };
    VidadcCure cure = clock_cure(
        diagnosis, fits(diagnosis, own) ? own : least_ratios(diagnosis));
    int range = tvp7002_get(adc, GENLOCK_PLL, GENLOCK_PLL_VCO_RANGE);
    double vco_mhz = genlock_mhz(tvp7002_vco_hz(adc));

    cure.otherwise = "use another mode";
    if (adc->genlock.pll.lock == GENLOCK_OUT_OF_RANGE) {
        vidadc_report(
            diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR, cure,
            "the divider asks for %.2f MHz, which is far outside the VCO's %d "
            "to %d",
            vco_mhz, tvp7002_vco_mhz[0], tvp7002_vco_mhz[GENLOCK_VCO_RANGES]);
    } else if (genlock_exceeds(tvp7002_vco_hz(adc),
                               diagnosis->chip->model->max_clock_hz)) {
        vidadc_report(diagnosis, FINDING_SPEED_GRADE, VIDADC_SEVERITY_WARNING,
                      cure, "%.2f MHz is over this part's %d", vco_mhz,
                      tvp7002_vco_mhz[GENLOCK_VCO_RANGES]);
    } else if (!tvp7002_range_suits(adc)) {
        vidadc_report(
            diagnosis, FINDING_VCO_RANGE, VIDADC_SEVERITY_WARNING, cure,
            "%.2f MHz is outside range %d, %d to %d MHz, so the clock jitters",
            vco_mhz, range, tvp7002_vco_mhz[range], tvp7002_vco_mhz[range + 1]);
    }
}

bool tvp7002_check_clock(VidadcDiagnosis *diagnosis)
{
    VidadcCure cure =
        vidadc_cure_field(diagnosis, TVP7002_MUX2, TVP7002_MUX2_PLL_CLOCK, 1);

    if (cure.count) {
        vidadc_report(
            diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR, cure,
            "the converters run on EXT_CLK, which does not follow the source");
    }
    if (!check_divider(diagnosis)) {
        return false;
    }
    check_rate(diagnosis);
    return genlock_of(diagnosis)->pll.lock != GENLOCK_OUT_OF_RANGE;
}

static void check_pump(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    int pump = tvp7002_get(adc, GENLOCK_PLL, GENLOCK_PLL_CURRENT);
    int advised =
        advised_pump(tvp7002_get(adc, GENLOCK_PLL, GENLOCK_PLL_VCO_RANGE),
                     adc->genlock.state.divider);

    /* A short line calls for a faster loop than TI has in mind. */
    if (!diagnosis->source->settings->short_line_ns &&
        (!pump || ABS(pump - advised) > PUMP_TOLERANCE_STEPS)) {
        vidadc_report(diagnosis, FINDING_CHARGE_PUMP, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_field(diagnosis, GENLOCK_PLL,
                                        GENLOCK_PLL_CURRENT, advised),
                      "the charge pump is at %d, but TI's formula gives %d",
                      pump, advised);
    }
}

static void check_pre_coast(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);

    if (adc->genlock.sync.from_separator &&
        !tvp7002_byte(adc, GENLOCK_PRE_COAST) &&
        tvp7002_get(adc, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_ON_VSYNC)) {
        vidadc_report(
            diagnosis, FINDING_NO_COAST, VIDADC_SEVERITY_NOTE,
            vidadc_cure_write(GENLOCK_PRE_COAST,
                              tvp7002_design.least_pre_coast),
            "with a pre-coast of 0, TI does not guarantee a coast pulse");
    }
}

static void check_converter_setup(VidadcDiagnosis *diagnosis)
{
    int64_t clock_hz = genlock_of(diagnosis)->pll.wanted_hz;
    bool fast = clock_hz > TEN_BIT_RATING_HZ;
    VidadcCure cure = vidadc_cure_field(diagnosis, TVP7002_ADC_SETUP, UINT8_MAX,
                                        fast ? TVP7002_ADC_SETUP_FAST
                                             : TVP7002_ADC_SETUP_SLOW);

    if (cure.count) {
        vidadc_report(diagnosis, FINDING_CONVERTER_SETUP, VIDADC_SEVERITY_NOTE,
                      cure,
                      "at %.2f MHz, the converters should be set up for %s 110",
                      genlock_mhz(clock_hz), fast ? "more than" : "up to");
    }
}

void tvp7002_check_clock_choices(VidadcDiagnosis *diagnosis)
{
    Ratios least = least_ratios(diagnosis);

    genlock_check_oversampling(diagnosis, least.multiple,
                               clock_cure(diagnosis, least));
    check_pump(diagnosis);
    check_pre_coast(diagnosis);
    check_converter_setup(diagnosis);
}
