/* SPDX-License-Identifier: MIT */
/* What the 9883 family and the TVP7002 have in the same registers. */
#include "digitizer-model.h"

#include "genlock/regs.h"

bool digitizer_sense_genlock(Digitizer *adc, DigitizerInput *input)
{
    uint8_t status;

    if (!digitizer_read(adc, GENLOCK_STATUS, &status)) {
        return false;
    }
    *input = (DigitizerInput){
        .present = status & (GENLOCK_STATUS_HSYNC | GENLOCK_STATUS_SOG),
        .sync_on_green = status & GENLOCK_STATUS_FROM_SOG,
        .has_vsync_pin = status & GENLOCK_STATUS_VSYNC,
    };
    if (!input->sync_on_green && status & GENLOCK_STATUS_HSYNC_HIGH) {
        input->polarities |= MODE_HSYNC_HIGH;
    }
    if (input->has_vsync_pin && status & GENLOCK_STATUS_VSYNC_HIGH) {
        input->polarities |= MODE_VSYNC_HIGH;
    }
    return true;
}

void digitizer_want_pll(Digitizer *adc, const Mode *mode, uint32_t divider,
                        uint8_t control)
{
    digitizer_want(adc, GENLOCK_DIVIDER_MSB, (uint8_t)(divider >> 4));
    digitizer_want(adc, GENLOCK_DIVIDER_LSB,
                   FIELD(GENLOCK_DIVIDER_LSB_BITS, divider));
    digitizer_want(adc, GENLOCK_PLL, control);
    digitizer_want(adc, GENLOCK_PHASE,
                   FIELD(GENLOCK_PHASE_STEPS, DIGITIZER_PHASES / 2));
    /* Equalizing pulses may be anywhere in the blanking: coast through it. */
    digitizer_want(adc, GENLOCK_PRE_COAST, digitizer_limit(mode->vfront + 1));
    digitizer_want(adc, GENLOCK_POST_COAST, digitizer_limit(mode->vback - 1));
}

/* Unless we are told, television with sync on Y is taken for YPbPr. */
bool digitizer_is_ypbpr(const Mode *mode, const DigitizerInput *input)
{
    if (input->colours != COLOURS_UNKNOWN) {
        return input->colours == COLOURS_YPBPR;
    }
    return input->sync_on_green &&
           (mode_is_hdtv(mode) || (mode->width == 720 && mode->height != 400));
}

uint16_t digitizer_positive_lobe(const Mode *mode, const DigitizerInput *input)
{
    return digitizer_is_ypbpr(mode, input) && input->sync_on_green &&
                   mode_is_hdtv(mode)
               ? mode->hsync
               : 0;
}

bool digitizer_set_phase(Digitizer *adc, unsigned phase)
{
    digitizer_want(adc, GENLOCK_PHASE, FIELD(GENLOCK_PHASE_STEPS, phase));
    return digitizer_commit(adc, GENLOCK_PHASE, GENLOCK_PHASE);
}
