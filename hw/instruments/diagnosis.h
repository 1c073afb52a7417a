/* SPDX-License-Identifier: MIT */
/*
 * How a chip model reports findings. Its checks run on a copy of the chip, from
 * cause to effect, and each cure is written to that copy as it is reported. So
 * a later check sees only what is wrong for another reason, and one cause gives
 * one finding.
 */
#ifndef VIDADC_DIAGNOSIS_H
#define VIDADC_DIAGNOSIS_H

#include "chip/chip-impl.h"

struct VidadcDiagnosis {
    VidadcChip *chip;             /* the copy */
    const VidadcSyncPlan *source; /* NULL while nothing is plugged in */
    int64_t now_ns;
    GArray *findings;
};

typedef struct VidadcCure {
    int count;
    VidadcWrite writes[VIDADC_MAX_WRITES];
    bool has_number; /* the writes spell a number, which the text gives too */
    int number;
    const char *otherwise; /* what to say if there are no writes, or NULL */
} VidadcCure;

static inline VidadcCure vidadc_cure_write(int address, int value)
{
    return (VidadcCure){ .count = 1,
                         .writes = { { (uint8_t)address, (uint8_t)value } } };
}

static inline VidadcCure vidadc_cure_advice(const char *advice)
{
    return (VidadcCure){ .otherwise = advice };
}

void vidadc_cure_add(VidadcCure *cure, int address, int value);

/* Adds a write that puts @field under @mask, unless the chip has that now. */
void vidadc_cure_set(VidadcCure *cure, const VidadcDiagnosis *diagnosis,
                     int address, uint32_t mask, int field);

/* The cure that sets one field. */
VidadcCure vidadc_cure_field(const VidadcDiagnosis *diagnosis, int address,
                             uint32_t mask, int field);

/* A further copy of the chip, on which cures can be tried. */
typedef VidadcDiagnosis VidadcTrial;

VidadcTrial vidadc_trial(const VidadcDiagnosis *diagnosis);
void vidadc_trial_clear(VidadcTrial *trial);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VidadcTrial, vidadc_trial_clear)

void vidadc_cure_apply(const VidadcDiagnosis *diagnosis,
                       const VidadcCure *cure);

/*
 * Adds a finding, whose text is @format and then the cure. Returns whether the
 * cure has writes; the copy has then changed.
 */
bool vidadc_report(VidadcDiagnosis *diagnosis, VidadcFindingId id,
                   VidadcSeverity severity, VidadcCure cure, const char *format,
                   ...) G_GNUC_PRINTF(5, 6);

static inline VidadcSeverity vidadc_error_if(bool picture_is_wrong)
{
    return picture_is_wrong ? VIDADC_SEVERITY_ERROR : VIDADC_SEVERITY_WARNING;
}

static inline double vidadc_microseconds(int64_t time_fs)
{
    return (double)time_fs / 1e9;
}

#endif
