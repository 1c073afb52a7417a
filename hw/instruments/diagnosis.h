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

/* Indexes into vidadc_finding_ids. */
typedef enum VidadcFindingId {
    FINDING_BLANKING,
    FINDING_CHARGE_PUMP,
    FINDING_CLAMP_IN_PICTURE,
    FINDING_CLAMP_IN_SYNC,
    FINDING_CLAMP_LEVEL,
    FINDING_CLAMP_MISSING,
    FINDING_CLAMP_ON_EDGE,
    FINDING_CLAMP_TOO_SHORT,
    FINDING_CLIPPING,
    FINDING_CLOCK_SELECT,
    FINDING_COAST_IN_PICTURE,
    FINDING_COPY_PROTECTION,
    FINDING_DIVIDER_MISMATCH,
    FINDING_DIVIDER_NOT_LATCHED,
    FINDING_FIELD_RATE,
    FINDING_FREE_RUNNING,
    FINDING_HS_POSITION,
    FINDING_LEVELS,
    FINDING_LINE_COUNT_INVALID,
    FINDING_LINE_RATE,
    FINDING_LOCK_MODE,
    FINDING_LUMA_DELAY,
    FINDING_NO_COAST,
    FINDING_NO_FLYWHEEL,
    FINDING_NO_REGISTER,
    FINDING_NO_SUPPRESSION,
    FINDING_OUTPUT_FORMAT,
    FINDING_OUTPUTS_OFF,
    FINDING_OVERSAMPLING,
    FINDING_PHASE_DRIFT,
    FINDING_PHASE_ON_EDGE,
    FINDING_PHASE_SHIFTS_PICTURE,
    FINDING_PLL_UNLOCKED,
    FINDING_POWERED_DOWN,
    FINDING_READ_ONLY,
    FINDING_RESERVED_BITS,
    FINDING_SEPARATOR_THRESHOLD,
    FINDING_SHORT_LINE,
    FINDING_SOG_THRESHOLD,
    FINDING_SPEED_GRADE,
    FINDING_SYNC_LEVEL,
    FINDING_SYNC_POLARITY,
    FINDING_SYNC_SELECT,
    FINDING_SYNC_WIDTH,
    FINDING_VALUE_NOT_ALLOWED,
    FINDING_VCO_RANGE,
    FINDING_VSYNC_OFFSET,
    FINDING_IDS
} VidadcFindingId;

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
