/* SPDX-License-Identifier: MIT */
/* Findings about where in each pixel the samples fall. */
#include "genlock/findings.h"

#include <inttypes.h>

/* How far a sample must keep from the middle of an edge. */
static int64_t clearance_fs(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);

    /* If edges fill the pixel, the best quarter of it is as good as it gets. */
    return MIN((genlock->chip.signal->ramp_fs + genlock->pll.jitter_fs) / 2,
               genlock_clock_fs(diagnosis) * 3 / 8);
}

/* What the skew has still to drift. */
static int64_t drift_left_fs(const VidadcDiagnosis *diagnosis)
{
    const VidadcSignal *signal = diagnosis->chip->signal;

    return signal->skew_fs + signal->drift_fs -
           vidadc_present_skew_fs(diagnosis);
}

static bool one_phase_lasts(const VidadcDiagnosis *diagnosis)
{
    int64_t period_fs = genlock_clock_fs(diagnosis);

    return ABS(drift_left_fs(diagnosis)) + 2 * clearance_fs(diagnosis) +
               period_fs / VIDADC_PHASES <
           period_fs;
}

static bool drifts_onto_edge(const VidadcDiagnosis *diagnosis)
{
    int64_t warm_delay_fs =
        genlock_sample_delay_fs(diagnosis) - drift_left_fs(diagnosis);

    return genlock_multiple(diagnosis) == 1 &&
           (warm_delay_fs < clearance_fs(diagnosis) ||
            warm_delay_fs >
                genlock_clock_fs(diagnosis) - clearance_fs(diagnosis));
}

void genlock_check_phase(VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    int64_t period_fs = genlock_clock_fs(diagnosis);
    int64_t skew_fs = vidadc_present_skew_fs(diagnosis);
    int64_t from_edge_fs =
        ABS(vidadc_mod_centred(genlock_sample_delay_fs(diagnosis), period_fs));
    int64_t needed_fs = clearance_fs(diagnosis);
    bool lasts = one_phase_lasts(diagnosis);
    int64_t aim_fs = skew_fs + (lasts ? drift_left_fs(diagnosis) / 2 : 0);
    int64_t middle =
        vidadc_div_round((aim_fs + period_fs / 2) * VIDADC_PHASES, period_fs);
    /* The last phase is as good as the next clock's first, and keeps the
     * column. */
    int best =
        (int)vidadc_mod(middle - (middle == VIDADC_PHASES), VIDADC_PHASES);
    int64_t shift =
        vidadc_div_floor(genlock_phase_fs(diagnosis) - skew_fs, period_fs);
    VidadcCure cure =
        vidadc_cure_field(diagnosis, GENLOCK_PHASE, GENLOCK_PHASE_STEPS, best);

    cure.has_number = true;
    cure.number = best;
    if (from_edge_fs < needed_fs) {
        /* Of several samples a pixel, some are clear of the edge. */
        vidadc_report(
            diagnosis, FINDING_PHASE_ON_EDGE,
            genlock_multiple(diagnosis) > 1 ? VIDADC_SEVERITY_NOTE
                                            : VIDADC_SEVERITY_ERROR,
            cure,
            "phase %d samples %.2f ns from a pixel's edge, and needs "
            "%.2f; it would be right with skew-ps=%" PRId64,
            genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS),
            (double)from_edge_fs / 1e6, (double)needed_fs / 1e6,
            vidadc_div_round(genlock_phase_fs(diagnosis) - period_fs / 2,
                             VIDADC_FS_PER_PS));
    } else if (drifts_onto_edge(diagnosis)) {
        vidadc_report(
            diagnosis, FINDING_PHASE_DRIFT, VIDADC_SEVERITY_NOTE,
            lasts ? cure
                  : vidadc_cure_advice("no phase lasts, so keep adjusting it"),
            "phase %d is good now, but will meet a pixel's edge as "
            "the skew drifts by another %.2f ns",
            genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS),
            (double)drift_left_fs(diagnosis) / 1e6);
    } else if (shift && middle >= 0 && middle <= VIDADC_PHASES) {
        vidadc_report(
            diagnosis, FINDING_PHASE_SHIFTS_PICTURE, VIDADC_SEVERITY_NOTE, cure,
            "the cable's skew puts phase %d in the %s pixel, so the picture "
            "lies a column to the %s",
            genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS),
            shift > 0 ? "next" : "previous", shift > 0 ? "left" : "right");
    }
}
