/* SPDX-License-Identifier: MIT */
/* The order of the checks, and those of power, inputs and registers. */
#include "tvp7002/findings.h"

#define ALL_CONVERTERS                                                         \
    (TVP7002_POWER_REFERENCE_OFF | TVP7002_POWER_BIAS_OFF |                    \
     TVP7002_POWER_ADC_OFF(VIDADC_RED) | TVP7002_POWER_ADC_OFF(VIDADC_GREEN) | \
     TVP7002_POWER_ADC_OFF(VIDADC_BLUE))
#define SETTLED_CODES 2

/* clang-format off */
const VidadcFindingId tvp7002_findings[] = {
    FINDING_ALC_SETTLING, FINDING_ALC_WINDOW, FINDING_BLANKING,
    FINDING_CODE_RANGE, FINDING_COLOUR_MATRIX, FINDING_CONVERTER_SETUP,
    FINDING_FIELD_LOST, FINDING_HS_POSITION, FINDING_INPUT_SELECT,
    FINDING_NO_REGISTER, GENLOCK_FINDINGS, FINDING_IDS,
};
/* clang-format on */

/* An error unless the bits under @mask are 0. */
static void check_clear(VidadcDiagnosis *diagnosis, VidadcFindingId id,
                        int address, uint32_t mask, const char *text)
{
    VidadcCure cure = vidadc_cure_field(diagnosis, address, mask, 0);

    if (cure.count) {
        vidadc_report(diagnosis, id, VIDADC_SEVERITY_ERROR, cure, "%s", text);
    }
}

static void check_power(VidadcDiagnosis *diagnosis)
{
    genlock_check_power(diagnosis);
    check_clear(diagnosis, FINDING_POWERED_DOWN, TVP7002_MISC1,
                TVP7002_MISC1_PLL_OFF, "the PLL is off");
    check_clear(diagnosis, FINDING_POWERED_DOWN, TVP7002_MISC4,
                TVP7002_MISC4_SYNC_RESET,
                "the sync processor is held in reset");
    check_clear(diagnosis, FINDING_POWERED_DOWN, TVP7002_POWER, ALL_CONVERTERS,
                "not all converters have power");
    if (diagnosis->source &&
        diagnosis->source->settings->sync == VIDADC_SYNC_GREEN) {
        check_clear(diagnosis, FINDING_POWERED_DOWN, TVP7002_POWER,
                    TVP7002_POWER_SOG_OFF | TVP7002_POWER_SLICER_OFF,
                    "sync is on green, but the slicer is off");
    }
}

static void check_analog_inputs(VidadcDiagnosis *diagnosis)
{
    static const char *const names[] = { "red", "green", "blue", "the slicer" };
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    int input = (int)MAX(diagnosis->chip->settings.input, 1);
    bool on_green = diagnosis->source->settings->sync == VIDADC_SYNC_GREEN;
    g_autoptr(GString) open = g_string_new(NULL);
    VidadcCure cure = { 0 };

    for (int i = 0; i < VIDADC_CHANNELS + on_green; i++) {
        bool slicer = i == VIDADC_CHANNELS;

        if (slicer ? !tvp7002_wire_is_plugged(adc, VIDADC_WIRE_GREEN)
                   : !tvp7002_video_is_plugged(adc, i)) {
            g_string_append_printf(open, "%s%s", open->len ? ", " : "",
                                   names[i]);
            vidadc_cure_set(&cure, diagnosis, TVP7002_MUX1,
                            slicer ? TVP7002_MUX1_SOG : TVP7002_MUX1_VIDEO(i),
                            input - 1);
        }
    }
    if (cure.count) {
        vidadc_report(
            diagnosis, FINDING_INPUT_SELECT, VIDADC_SEVERITY_ERROR, cure,
            "the source is on input %d, but an open input is selected for %s",
            input, open->str);
    }
}

static void check_sync_inputs(VidadcDiagnosis *diagnosis)
{
    int64_t pins = diagnosis->chip->settings.sync_input;
    int64_t sync = diagnosis->source->settings->sync;
    VidadcCure cure = { 0 };

    if (pins && sync != VIDADC_SYNC_GREEN) {
        vidadc_cure_set(&cure, diagnosis, TVP7002_MUX2, TVP7002_MUX2_HSYNC_B,
                        (int)pins - 1);
    }
    if (pins && sync == VIDADC_SYNC_SEPARATE) {
        vidadc_cure_set(&cure, diagnosis, TVP7002_MUX2, TVP7002_MUX2_VSYNC_B,
                        (int)pins - 1);
    }
    if (cure.count) {
        vidadc_report(diagnosis, FINDING_INPUT_SELECT, VIDADC_SEVERITY_ERROR,
                      cure,
                      "the source's syncs are on the %s pins, but the others "
                      "are selected",
                      pins == 1 ? "A" : "B");
    }
}

/* Before any cure, since that would unsettle the copy. */
static void check_settling(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    int32_t worst_q8 = 0;

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        int32_t excess_q8 = tvp7002_alc_excess_q8(adc, i, diagnosis->now_ns);

        worst_q8 = MAX(worst_q8, ABS(excess_q8));
    }
    if (TVP7002_FIELD(adc, ALC, ENABLE) && worst_q8 >= SETTLED_CODES * 256) {
        vidadc_report(diagnosis, FINDING_ALC_SETTLING, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_advice(
                          "wait, or choose a faster filter in register 28"),
                      "black is still %d codes from where the ALC is taking "
                      "it, with a time constant of %.1f ms",
                      worst_q8 / 256, (double)adc->alc.time_constant_ns / 1e6);
    }
}

static void check_outputs(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    VidadcCure cure = vidadc_cure_field(
        diagnosis, TVP7002_MISC2,
        TVP7002_MISC2_OUTPUTS_OFF | TVP7002_MISC2_SOGOUT_OFF, 0);

    if (TVP7002_FIELD(adc, MISC2, OUTPUTS_OFF)) {
        vidadc_report(
            diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR, cure,
            "the data ports, the clock, HSOUT and VSOUT are tri-stated");
    } else if (cure.count) {
        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_NOTE,
                      cure,
                      "SOGOUT is tri-stated, and the capture device needs it");
    }
    if (!TVP7002_FIELD(adc, BYPASS, HSYNC)) {
        genlock_check_hsout_width(diagnosis);
    }
}

static void check_registers(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);

    genlock_check_registers(diagnosis, VIDADC_SEVERITY_NOTE);
    if (adc->state.stray_address) {
        vidadc_report(diagnosis, FINDING_NO_REGISTER, VIDADC_SEVERITY_WARNING,
                      vidadc_cure_advice("leave it out"),
                      "%02x was written, but the registers end at %02x",
                      adc->state.stray_address, TVP7002_LAST);
    }
}

static void check_picture(VidadcDiagnosis *diagnosis)
{
    tvp7002_check_timing_pins(diagnosis);
    tvp7002_check_format(diagnosis);
    tvp7002_check_black(diagnosis);
    genlock_check_phase(diagnosis);
    tvp7002_check_levels(diagnosis);
    tvp7002_check_framing(diagnosis);
    genlock_check_short_line(diagnosis);
    tvp7002_check_clock_choices(diagnosis);
    tvp7002_check_format_choices(diagnosis);
}

void tvp7002_diagnose(VidadcDiagnosis *diagnosis)
{
    /* Until there is a picture, nothing is said about it. */
    bool locked = genlock_of(diagnosis)->pll.lock == GENLOCK_LOCKED;

    if (locked) {
        check_settling(diagnosis);
    }
    check_power(diagnosis);
    if (diagnosis->source) {
        check_analog_inputs(diagnosis);
        check_sync_inputs(diagnosis);
        if (genlock_check_sync(diagnosis) && tvp7002_check_clock(diagnosis) &&
            genlock_check_coast(diagnosis) && locked) {
            check_picture(diagnosis);
        }
    }
    check_outputs(diagnosis);
    check_registers(diagnosis);
}
