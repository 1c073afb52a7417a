/* SPDX-License-Identifier: MIT */
/* Findings about power, the divider, HSOUT and the register file. */
#include "genlock/findings.h"

void genlock_check_power(VidadcDiagnosis *diagnosis)
{
    VidadcCure cure = vidadc_cure_field(diagnosis, GENLOCK_CONTROL,
                                        GENLOCK_CONTROL_POWER_ON, 1);

    if (cure.count) {
        vidadc_report(diagnosis, FINDING_POWERED_DOWN, VIDADC_SEVERITY_ERROR,
                      cure, "the clock and the converters are off");
    }
}

int genlock_least_multiple(const VidadcDiagnosis *diagnosis, int64_t lowest_hz)
{
    int multiple = 1;

    while (genlock_exceeds(lowest_hz, multiple * genlock_pixel_hz(diagnosis)) &&
           (multiple + 1) * diagnosis->source->htotal <= VIDADC_MAX_CLOCKS) {
        multiple++;
    }
    return multiple;
}

void genlock_cure_divider(VidadcCure *cure, int divider)
{
    vidadc_cure_add(cure, GENLOCK_DIVIDER_MSB, divider >> 4);
    vidadc_cure_add(
        cure, GENLOCK_DIVIDER_LSB,
        (int)vidadc_field_make((uint32_t)divider, GENLOCK_DIVIDER_LSB_BITS));
}

void genlock_report_unlatched(VidadcDiagnosis *diagnosis,
                              VidadcSeverity severity, int divider)
{
    const Genlock *genlock = genlock_of(diagnosis);
    VidadcCure cure = { 0 };

    genlock_cure_divider(&cure, divider);
    vidadc_report(diagnosis, FINDING_DIVIDER_NOT_LATCHED, severity, cure,
                  "01 and 02 say %d, but the PLL still has %d, as 02 must be "
                  "written after 01",
                  genlock_written_divider(genlock), genlock->state.divider);
}

void genlock_check_registers(VidadcDiagnosis *diagnosis,
                             VidadcSeverity for_read_only)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const GenlockState *state = &genlock->state;

    if (state->divider != genlock_written_divider(genlock)) {
        genlock_report_unlatched(diagnosis, VIDADC_SEVERITY_WARNING,
                                 diagnosis->source
                                     ? state->divider
                                     : genlock_written_divider(genlock));
    }
    for (int address = 0; address < GENLOCK_REGISTERS; address++) {
        vidadc_check_reserved(diagnosis, address);
        if (state->written[address] &&
            vidadc_chip_register_kind(&genlock->chip, (uint8_t)address) ==
                VIDADC_REGISTER_READ_ONLY) {
            vidadc_report(diagnosis, FINDING_READ_ONLY, for_read_only,
                          vidadc_cure_advice("leave it out"),
                          "%02x was written, to no effect", address);
        }
    }
}

bool genlock_report_divider(VidadcDiagnosis *diagnosis, VidadcCure cure,
                            int multiple)
{
    const Genlock *genlock = genlock_of(diagnosis);

    if (genlock_written_divider(genlock) == cure.number &&
        genlock->state.divider != cure.number) {
        genlock_report_unlatched(diagnosis, VIDADC_SEVERITY_ERROR, cure.number);
        return true;
    }
    cure.otherwise = "no divider reaches that";
    return vidadc_report(
        diagnosis, FINDING_DIVIDER_MISMATCH, VIDADC_SEVERITY_ERROR, cure,
        "%d samples a line, but the source has %d%s", genlock->pll.clocks,
        diagnosis->source->htotal,
        multiple > 1 ? ", and is so slow that the VCO needs a multiple" : "");
}

void genlock_check_oversampling(VidadcDiagnosis *diagnosis, int least,
                                VidadcCure cure)
{
    if (genlock_multiple(diagnosis) > least) {
        vidadc_report(diagnosis, FINDING_OVERSAMPLING, VIDADC_SEVERITY_NOTE,
                      cure, "each pixel is sampled %d times, where %d would do",
                      genlock_multiple(diagnosis), least);
    }
}

void genlock_check_hsout_width(VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    int width = genlock->state.regs[GENLOCK_HSOUT_WIDTH],
        clocks = genlock->pll.clocks;

    if (!width || width >= clocks) {
        int usual =
            vidadc_register_find(genlock->chip.model, GENLOCK_HSOUT_WIDTH)
                ->reset;

        vidadc_report(diagnosis, FINDING_OUTPUTS_OFF, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, GENLOCK_HSOUT_WIDTH,
                                        UINT8_MAX, CLAMP(clocks / 2, 1, usual)),
                      "HSOUT never moves, being %d clocks wide in a line of %d",
                      width, clocks);
    }
}
