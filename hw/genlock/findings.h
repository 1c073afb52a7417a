/* SPDX-License-Identifier: MIT */
/* The checks of the sync processor, the PLL and the phase. */
#ifndef VIDADC_GENLOCK_FINDINGS_H
#define VIDADC_GENLOCK_FINDINGS_H

#include "genlock/genlock.h"
#include "instruments/checks.h"

static inline const Genlock *genlock_of(const VidadcDiagnosis *diagnosis)
{
    return (const Genlock *)diagnosis->chip;
}

/* These two return false if they leave a fault that hides all later ones. */
bool genlock_check_sync(VidadcDiagnosis *diagnosis);
bool genlock_check_coast(VidadcDiagnosis *diagnosis);

/* These need a locked clock. */
void genlock_check_phase(VidadcDiagnosis *diagnosis);
void genlock_check_short_line(VidadcDiagnosis *diagnosis);

/* These need no source. */
void genlock_check_power(VidadcDiagnosis *diagnosis);
void genlock_check_hsout_width(VidadcDiagnosis *diagnosis);
void genlock_check_registers(VidadcDiagnosis *diagnosis,
                             VidadcSeverity for_read_only);

/* For 01 written without 02. The cure latches @divider. */
void genlock_report_unlatched(VidadcDiagnosis *diagnosis,
                              VidadcSeverity severity, int divider);
/* @cure's number is the divider for @multiple samples a pixel. */
bool genlock_report_divider(VidadcDiagnosis *diagnosis, VidadcCure cure,
                            int multiple);
void genlock_cure_divider(VidadcCure *cure, int divider);
/* The fewest samples a pixel that bring the clock up to @lowest_hz. */
int genlock_least_multiple(const VidadcDiagnosis *diagnosis, int64_t lowest_hz);
/* With @cure, unless each pixel has no more than @least samples. */
void genlock_check_oversampling(VidadcDiagnosis *diagnosis, int least,
                                VidadcCure cure);

/* Adds the writes that make the PLL coast over all false and missing edges. */
void genlock_cure_coast(const VidadcDiagnosis *diagnosis, VidadcCure *cure);
/* No writes, unless the CLAMP pin is in use with the wrong polarity. */
VidadcCure genlock_clamp_pin_cure(const VidadcDiagnosis *diagnosis);
/* Whether the clamp acts in lines that have other pulses on green than Hsync.
 */
bool genlock_clamps_on_odd_lines(const Genlock *genlock);

static inline double genlock_mhz(int64_t hertz)
{
    return (double)hertz / 1e6;
}

static inline int64_t genlock_pixel_hz(const VidadcDiagnosis *diagnosis)
{
    return VIDADC_FS_PER_S / diagnosis->chip->signal->step_fs;
}

/* Samples for each of the source's pixels, once the divider has been checked.
 */
static inline int genlock_multiple(const VidadcDiagnosis *diagnosis)
{
    return MAX(genlock_of(diagnosis)->pll.clocks / diagnosis->source->htotal,
               1);
}

static inline bool genlock_is_picture_line(const VidadcDiagnosis *diagnosis,
                                           int line)
{
    return line < diagnosis->source->vtotal &&
           vidadc_mode_row_of_line(diagnosis->source->mode, line) >= 0;
}

static inline bool genlock_polarity_is_flipped(const Genlock *genlock)
{
    return genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_POLARITY_OVERRIDE) &&
           genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_HSYNC_HIGH) !=
               genlock->sync.hsync_high;
}

/*
 * Whether the only black before the picture lies under Hsync. The clamp gets
 * there if the chip takes the pulse's start for its end. That would confuse
 * two fields, unless the separator can delay Vsync to match.
 */
static inline bool genlock_may_flip_polarity(const VidadcDiagnosis *diagnosis)
{
    const VidadcSyncPlan *source = diagnosis->source;

    return source->mode->hback <= 0 &&
           (source->settings->sync == VIDADC_SYNC_COMPOSITE ||
            (source->settings->sync == VIDADC_SYNC_SEPARATE &&
             vidadc_mode_fields(source->mode) == 1));
}

static inline int64_t genlock_clock_fs(const VidadcDiagnosis *diagnosis)
{
    return diagnosis->chip->signal->step_fs / genlock_multiple(diagnosis);
}

static inline int64_t genlock_phase_fs(const VidadcDiagnosis *diagnosis)
{
    int phase =
        genlock_get(genlock_of(diagnosis), GENLOCK_PHASE, GENLOCK_PHASE_STEPS);

    return vidadc_div_round(phase * genlock_clock_fs(diagnosis), VIDADC_PHASES);
}

/* How long after a pixel's edge its first sample is taken. */
static inline int64_t genlock_sample_delay_fs(const VidadcDiagnosis *diagnosis)
{
    return vidadc_mod(genlock_phase_fs(diagnosis) -
                          vidadc_present_skew_fs(diagnosis),
                      genlock_clock_fs(diagnosis));
}

#endif
