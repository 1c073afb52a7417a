/* SPDX-License-Identifier: MIT */
/* The order of the checks, and those that need no source. */
#include "ad9883/findings.h"

static void check_power(VidadcDiagnosis *diagnosis)
{
    VidadcCure cure = vidadc_cure_field(diagnosis, AD9883_CONTROL,
                                        AD9883_CONTROL_POWER_ON, 1);

    if (cure.count) {
        vidadc_report(diagnosis, FINDING_POWERED_DOWN, VIDADC_SEVERITY_ERROR,
                      cure, "the clock and the converters are off");
    }
}

static void check_line_count(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const Ad9883State *state = &adc->state;
    /* A count of 0 says "not yet", but an old one passes for the truth. */
    bool stale = state->count_frozen &&
                 state->frozen_count != ad9883_true_line_count(adc);

    if (state->count_misread) {
        vidadc_report(diagnosis, FINDING_LINE_COUNT_INVALID,
                      vidadc_error_if(stale),
                      vidadc_cure_write(CAT9883_REFRESH, CAT9883_REFRESH_VALUE),
                      "ab and ac were last read without a valid count; wait "
                      "three fields after a change of signal, and refresh "
                      "before reading");
    }
}

static void check_outputs(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    int width = adc->state.regs[AD9883_HSOUT_WIDTH], clocks = adc->pll.clocks;

    if (!ad9883_ports_enabled(adc)) {
        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, CAT9883_OUTPUT,
                                        CAT9883_OUTPUT_ENABLE, 1),
                      "the data ports are tri-stated");
    }
    if (!width || width >= clocks) {
        int usual =
            vidadc_register_find(adc->chip.model, AD9883_HSOUT_WIDTH)->reset;

        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, AD9883_HSOUT_WIDTH,
                                        UINT8_MAX, CLAMP(clocks / 2, 1, usual)),
                      "HSOUT never moves, being %d clocks wide in a line of %d",
                      width, clocks);
    }
}

static void check_registers(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const Ad9883State *state = &adc->state;

    if (state->divider != ad9883_written_divider(adc)) {
        ad9883_report_unlatched(
            diagnosis, VIDADC_SEVERITY_WARNING,
            diagnosis->source ? state->divider : ad9883_written_divider(adc));
    }
    for (int address = 0; address < AD9883_REGISTERS; address++) {
        vidadc_check_reserved(diagnosis, address);
        if (state->written[address] &&
            vidadc_chip_register_kind(&adc->chip, (uint8_t)address) ==
                VIDADC_REGISTER_READ_ONLY) {
            vidadc_report(diagnosis, FINDING_READ_ONLY, VIDADC_SEVERITY_WARNING,
                          vidadc_cure_advice("leave it out"),
                          "%02x was written, to no effect", address);
        }
    }
    if (state->refused_address) {
        vidadc_report(diagnosis, FINDING_NO_REGISTER, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_advice("leave it out, unless it is a probe "
                                         "for another chip"),
                      "%02x was not acknowledged, as the registers end at %02x",
                      state->refused_address, AD9883_LAST_COMMON);
    }
}

void ad9883_diagnose(VidadcDiagnosis *diagnosis)
{
    /* Until there is a picture, nothing is said about it. */
    bool locked = ad9883_of(diagnosis)->pll.lock == AD9883_LOCKED;

    check_line_count(diagnosis);
    check_power(diagnosis);
    if (diagnosis->source && ad9883_check_sync(diagnosis) &&
        ad9883_check_clock(diagnosis) && ad9883_check_coast(diagnosis) &&
        locked) {
        ad9883_check_video(diagnosis);
        ad9883_check_short_line(diagnosis);
        ad9883_check_clock_choices(diagnosis);
    }
    check_outputs(diagnosis);
    check_registers(diagnosis);
}
