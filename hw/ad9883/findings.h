/* SPDX-License-Identifier: MIT */
/* The 9883 family's checks, in the order in which findings.c runs them. */
#ifndef VIDADC_AD9883_FINDINGS_H
#define VIDADC_AD9883_FINDINGS_H

#include "ad9883/ad9883.h"
#include "instruments/checks.h"

static inline const Ad9883 *ad9883_of(const VidadcDiagnosis *diagnosis)
{
    return (const Ad9883 *)diagnosis->chip;
}

/* These three return false if they leave a fault that hides all later ones. */
bool ad9883_check_sync(VidadcDiagnosis *diagnosis);
bool ad9883_check_clock(VidadcDiagnosis *diagnosis);
bool ad9883_check_coast(VidadcDiagnosis *diagnosis);

/* These need a locked clock. */
void ad9883_check_video(VidadcDiagnosis *diagnosis);
void ad9883_check_short_line(VidadcDiagnosis *diagnosis);
void ad9883_check_clock_choices(VidadcDiagnosis *diagnosis);

/* For 01 written without 02. The cure latches @divider. */
void ad9883_report_unlatched(VidadcDiagnosis *diagnosis,
                             VidadcSeverity severity, int divider);

/* Adds the writes that make the PLL coast over all false and missing edges. */
void ad9883_cure_coast(const VidadcDiagnosis *diagnosis, VidadcCure *cure);

/* Samples for each of the source's pixels, once the divider has been checked.
 */
static inline int ad9883_multiple(const VidadcDiagnosis *diagnosis)
{
    return MAX(ad9883_of(diagnosis)->pll.clocks / diagnosis->source->htotal, 1);
}

static inline bool ad9883_is_picture_line(const VidadcDiagnosis *diagnosis,
                                          int line)
{
    return line < diagnosis->source->vtotal &&
           vidadc_mode_row_of_line(diagnosis->source->mode, line) >= 0;
}

static inline bool ad9883_polarity_is_flipped(const Ad9883 *adc)
{
    return ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_POLARITY_OVERRIDE) &&
           ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSYNC_HIGH) !=
               adc->sync.hsync_high;
}

/*
 * Whether the only black before the picture lies under Hsync. The clamp gets
 * there if the chip takes the pulse's start for its end. That would confuse
 * two fields, unless the separator can delay Vsync to match.
 */
static inline bool ad9883_may_flip_polarity(const VidadcDiagnosis *diagnosis)
{
    const VidadcSyncPlan *source = diagnosis->source;

    return source->mode->hback <= 0 &&
           (source->settings->sync == VIDADC_SYNC_COMPOSITE ||
            (source->settings->sync == VIDADC_SYNC_SEPARATE &&
             vidadc_mode_fields(source->mode) == 1));
}

static inline int64_t ad9883_clock_fs(const VidadcDiagnosis *diagnosis)
{
    return diagnosis->chip->signal->step_fs / ad9883_multiple(diagnosis);
}

static inline int64_t ad9883_phase_fs(const VidadcDiagnosis *diagnosis)
{
    int phase =
        ad9883_get(ad9883_of(diagnosis), AD9883_PHASE, AD9883_PHASE_STEPS);

    return vidadc_div_round(phase * ad9883_clock_fs(diagnosis), VIDADC_PHASES);
}

/* How long after a pixel's edge its first sample is taken. */
static inline int64_t ad9883_sample_delay_fs(const VidadcDiagnosis *diagnosis)
{
    return vidadc_mod(ad9883_phase_fs(diagnosis) -
                          vidadc_present_skew_fs(diagnosis),
                      ad9883_clock_fs(diagnosis));
}

#endif
