/* SPDX-License-Identifier: MIT */
/* The order of the checks, and those that need no source. */
#include "ad9883/findings.h"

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

    if (!ad9883_ports_enabled(adc)) {
        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, CAT9883_OUTPUT,
                                        CAT9883_OUTPUT_ENABLE, 1),
                      "the data ports are tri-stated");
    }
    genlock_check_hsout_width(diagnosis);
}

static void check_registers(VidadcDiagnosis *diagnosis)
{
    const Ad9883 *adc = ad9883_of(diagnosis);
    const Ad9883State *state = &adc->state;

    genlock_check_registers(diagnosis, VIDADC_SEVERITY_WARNING);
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
    bool locked = genlock_of(diagnosis)->pll.lock == GENLOCK_LOCKED;

    check_line_count(diagnosis);
    genlock_check_power(diagnosis);
    if (diagnosis->source && genlock_check_sync(diagnosis) &&
        ad9883_check_clock(diagnosis) && genlock_check_coast(diagnosis) &&
        locked) {
        ad9883_check_video(diagnosis);
        genlock_check_short_line(diagnosis);
        ad9883_check_clock_choices(diagnosis);
    }
    check_outputs(diagnosis);
    check_registers(diagnosis);
}
