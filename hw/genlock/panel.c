/* SPDX-License-Identifier: MIT */
#include "genlock/panel.h"

/* So few on either side of the right one that a drag can reach each of them */
#define DIVIDER_REACH 40
#define LONG_COAST_PERCENT 48

VidadcRange genlock_near_right_divider(const VidadcBothEnds *ends, int divider,
                                       int bias)
{
    int htotal = vidadc_source_plan(ends->source)->htotal;
    int right = MAX((int)vidadc_div_round(divider, htotal), 1) * htotal + bias;

    return (VidadcRange){ right - DIVIDER_REACH, right + DIVIDER_REACH };
}

int genlock_other_divider_msb(const VidadcBothEnds *ends)
{
    return vidadc_bits_peek(ends,
                            (VidadcBits){ GENLOCK_DIVIDER_MSB, UINT8_MAX }) ^
           1;
}

int genlock_phase_on_edge(const VidadcBothEnds *ends)
{
    const VidadcSignal *signal = vidadc_source_signal(ends->source);

    return (int)vidadc_mod(
        vidadc_div_round(VIDADC_PHASES * signal->skew_fs, signal->step_fs),
        VIDADC_PHASES);
}

int genlock_wrong_polarity(const VidadcBothEnds *ends)
{
    return !vidadc_bits_peek(
        ends, (VidadcBits){ GENLOCK_STATUS, GENLOCK_STATUS_HSYNC_HIGH });
}

int genlock_long_coast_lines(const VidadcBothEnds *ends)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(ends->source);

    return MIN(plan->vtotal * LONG_COAST_PERCENT / 100 /
                   vidadc_mode_vsyncs(plan->mode),
               UINT8_MAX);
}
