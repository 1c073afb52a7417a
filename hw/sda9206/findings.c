/* SPDX-License-Identifier: MIT */
/* The order of the checks, and those that need no source. */
#include "sda9206/findings.h"

#define BOTH_CLOCKS (SDA9206_CLOCKS_S1CL | SDA9206_CLOCKS_S2CL)

static bool is_656(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_OUTPUT, SDA9206_OUTPUT_FORMAT) ==
           SDA9206_FORMAT_656;
}

static void check_reserved(VidadcDiagnosis *diagnosis)
{
    const Sda9206State *state = &sda9206_of(diagnosis)->state;

    for (int address = 0; address < SDA9206_REGISTERS; address++) {
        vidadc_check_reserved(diagnosis, address);
    }
    if (state->stray_address) {
        vidadc_report(diagnosis, FINDING_NO_REGISTER, VIDADC_SEVERITY_WARNING,
                      vidadc_cure_advice("leave it out"),
                      "%02x was written, but the registers end at 17",
                      state->stray_address);
    }
}

static void check_allowed_values(VidadcDiagnosis *diagnosis)
{
    static const struct {
        const char *name;
        int address;
        uint32_t mask;
        int other; /* the one value besides 0 that is allowed */
    } fields[] = {
        { "SYNAMP", SDA9206_GAIN_Y, SDA9206_GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB },
        { "DATDEL", SDA9206_PADS, SDA9206_PADS_DATDEL, 1 },
        { "CLKSLOP", SDA9206_PADS, SDA9206_PADS_CLKSLOP, 2 },
    };
    const Sda9206 *sda = sda9206_of(diagnosis);
    uint8_t hson = sda->state.regs[SDA9206_HSON];

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        int value = sda9206_get(sda, fields[i].address, fields[i].mask);

        if (value && value != fields[i].other) {
            vidadc_report(diagnosis, FINDING_VALUE_NOT_ALLOWED,
                          VIDADC_SEVERITY_WARNING,
                          vidadc_cure_field(diagnosis, fields[i].address,
                                            fields[i].mask, fields[i].other),
                          "%s is %d, not 0 or %d", fields[i].name, value,
                          fields[i].other);
        }
    }
    if (sda9206_get(sda, SDA9206_PADS, SDA9206_PADS_DATSLOP) && !is_656(sda)) {
        vidadc_report(
            diagnosis, FINDING_VALUE_NOT_ALLOWED, VIDADC_SEVERITY_WARNING,
            vidadc_cure_field(diagnosis, SDA9206_PADS, SDA9206_PADS_DATSLOP, 0),
            "DATSLOP is for CCIR 656 only");
    }
    if (hson > SDA9206_HSON_EARLIEST && hson < SDA9206_HSON_LATEST) {
        vidadc_report(diagnosis, FINDING_VALUE_NOT_ALLOWED,
                      VIDADC_SEVERITY_WARNING,
                      vidadc_cure_write(SDA9206_HSON, 0),
                      "0e=%02x is no position of HS, which has 00 to 77 and a0 "
                      "to ff",
                      hson);
    }
}

static void check_clocks(VidadcDiagnosis *diagnosis)
{
    /* S1CL and S2CL together. The first of each is the cure. */
    static const int for_656[] = { 0xf, 0xc, -1 }, for_2fh[] = { 0xb, 0x7, -1 };
    static const int for_parallel[] = { 0x8, 0xf, 0xa /* as after reset */,
                                        -1 };
    const Sda9206 *sda = sda9206_of(diagnosis);
    const int *allowed = is_656(sda) ? for_656 : for_parallel;
    int clk1 = sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S1CL);
    bool misses_words =
        !sda9206_is_2fh(sda) &&
        clk1 < (is_656(sda) ? SDA9206_CLOCK_27 : SDA9206_CLOCK_13_5);

    allowed = sda9206_is_2fh(sda) ? for_2fh : allowed;
    for (const int *pair = allowed; *pair >= 0; pair++) {
        if (*pair == sda9206_get(sda, SDA9206_CLOCKS, BOTH_CLOCKS)) {
            return;
        }
    }
    vidadc_report(
        diagnosis, FINDING_CLOCK_SELECT, vidadc_error_if(misses_words),
        vidadc_cure_field(diagnosis, SDA9206_CLOCKS, BOTH_CLOCKS, allowed[0]),
        "S1CL=%d with S2CL=%d is not allowed for %s", clk1,
        sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_S2CL),
        sda9206_is_2fh(sda) ? "2FH" : "this FORMAT");
}

static void check_outputs(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    VidadcCure ports =
        vidadc_cure_field(diagnosis, SDA9206_OUTPUT, SDA9206_OUTPUT_OENA, 1);
    VidadcCure pulses =
        vidadc_cure_field(diagnosis, SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB, 1);

    if (!is_656(sda)) {
        vidadc_cure_set(&ports, diagnosis, SDA9206_OUTPUT, SDA9206_OUTPUT_OENB,
                        1);
    }
    if (sda9206_is_2fh(sda)) {
        vidadc_report(
            diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_NOTE,
            vidadc_cure_advice("only a 15 kHz source gives a picture"),
            "with 2FH the converters and VS are off");
    } else if (ports.count) {
        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      ports, "a data port is tri-stated");
    }
    if (pulses.count) {
        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      pulses, "BLN, HS and VS are tri-stated");
    }
}

void sda9206_diagnose(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    /* Until there is a picture, nothing is said about it. */
    bool converts = sda->hpll.lock == SDA9206_LOCKED && !sda9206_is_2fh(sda);

    if (sda->state.resin_low) {
        vidadc_report(diagnosis, FINDING_POWERED_DOWN, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_advice("release it"), "RESIN is low");
        return;
    }
    if (diagnosis->source) {
        sda9206_check_sync(diagnosis);
    }
    check_clocks(diagnosis);
    check_outputs(diagnosis);
    check_allowed_values(diagnosis);
    if (diagnosis->source && converts) {
        sda9206_check_video(diagnosis);
    }
    sda9206_check_gain_values(diagnosis);
    check_reserved(diagnosis);
}
