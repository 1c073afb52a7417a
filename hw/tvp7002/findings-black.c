/* SPDX-License-Identifier: MIT */
/* Findings about the two windows that look for black: the clamp's and the
 * ALC's. */
#include "tvp7002/findings.h"

/* Both windows fit into a stretch of black of so many clocks. */
#define ENOUGH_CLOCKS 32
#define CODES_PER_BYTE_STEP 4

/* What the two do to the picture together, once settled and noise aside. */
typedef struct Residue {
    VidadcBlackError error;
    int worst_codes; /* of 10 bits */
} Residue;

VidadcWideConverter tvp7002_true_converter(const Tvp7002 *adc, int channel)
{
    return tvp7002_converter(adc, channel, 0,
                             tvp7002_alc_measure_q8(adc, channel, 0));
}

/* At both ends of the source's swing, and in the middle. */
static int difference(const VidadcWideConverter *a,
                      const VidadcWideConverter *b, VidadcSwing swing)
{
    int worst = 0;

    for (int i = 0; i <= 2; i++) {
        int32_t level = swing.lowest + i * (swing.highest - swing.lowest) / 2;
        int codes =
            vidadc_limit(vidadc_wide_code(a, level), a->lowest, a->highest) -
            vidadc_limit(vidadc_wide_code(b, level), b->lowest, b->highest);

        worst = MAX(worst, ABS(codes));
    }
    return worst;
}

static Residue measure(const VidadcDiagnosis *diagnosis)
{
    Tvp7002 *adc = tvp7002_of(diagnosis);
    int64_t frame = vidadc_inspected_frame(diagnosis);
    Residue residue = { 0 };

    for (int line = 0; line < diagnosis->source->vtotal; line++) {
        int32_t black[VIDADC_CHANNELS], estimates_q8[VIDADC_CHANNELS];
        int worst = 0;

        if (!genlock_is_picture_line(diagnosis, line)) {
            continue;
        }
        tvp7002_alc_settled(adc, frame, line, estimates_q8);
        tvp7002_clamp_black(adc, frame, line, false, black);
        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            VidadcWideConverter found =
                tvp7002_converter(adc, i, black[i], estimates_q8[i]);
            VidadcWideConverter right = tvp7002_true_converter(adc, i);
            int codes = difference(&found, &right,
                                   vidadc_source_swing(diagnosis->source, i));

            worst = MAX(worst, codes);
        }
        vidadc_black_error_add(&residue.error, worst / CODES_PER_BYTE_STEP);
        residue.worst_codes = MAX(residue.worst_codes, worst);
    }
    return residue;
}

/* The black before the picture, as far as registers 05 and 31 reach it. */
static Tvp7002Stretch find_black(const VidadcDiagnosis *diagnosis,
                                 int64_t reference_fs)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const VidadcMode *mode = diagnosis->source->mode;
    /* Without a back porch there is black under Hsync, unless that is on green.
     */
    int start = mode->hback > 0 || diagnosis->chip->signal->sync_depth
                    ? mode->hsync
                    : 0;
    int count =
        genlock_multiple(diagnosis) * (mode->hsync + mode->hback - start);
    int first = (int)vidadc_mod(
        vidadc_div_round(start * diagnosis->chip->signal->step_fs -
                             genlock->sync.timing.origin_fs - reference_fs,
                         genlock_clock_fs(diagnosis)),
        genlock->pll.clocks);
    int reached = MIN(count, 2 * (UINT8_MAX - first));

    return (Tvp7002Stretch){ first, reached >= MIN(count, ENOUGH_CLOCKS)
                                        ? MAX(reached, 0)
                                        : 0 };
}

/* The clamp takes most of the first half of @black. */
static void place_clamp(VidadcCure *cure, const VidadcDiagnosis *diagnosis,
                        Tvp7002Stretch black)
{
    vidadc_cure_set(cure, diagnosis, GENLOCK_CLAMP_PLACEMENT, UINT8_MAX,
                    black.first + black.count / 8);
    vidadc_cure_set(cure, diagnosis, GENLOCK_CLAMP_DURATION, UINT8_MAX,
                    MAX(black.count * 3 / 8, 1));
    vidadc_cure_set(cure, diagnosis, GENLOCK_CONTROL,
                    GENLOCK_CONTROL_CLAMP_EXTERNAL, 0);
}

/* The ALC follows it. */
static void place_alc(VidadcCure *cure, const VidadcDiagnosis *diagnosis,
                      Tvp7002Stretch black)
{
    int samples = TVP7002_FIELD(tvp7002_of(diagnosis), ALC_FILTER, SAMPLES);

    while (samples && 2 << samples > black.count * 3 / 8) {
        samples--;
    }
    vidadc_cure_set(cure, diagnosis, TVP7002_ALC_PLACEMENT, UINT8_MAX,
                    black.first + black.count / 2);
    vidadc_cure_set(cure, diagnosis, TVP7002_ALC_FILTER,
                    TVP7002_ALC_FILTER_SAMPLES, samples);
}

/* Both windows, counted from an edge of Hsync from which they reach black. */
static VidadcCure reference_cure(const VidadcDiagnosis *diagnosis)
{
    Tvp7002Stretch black =
        find_black(diagnosis, genlock_of(diagnosis)->sync.timing.width_fs);
    bool from_start = !black.count;
    VidadcCure cure = vidadc_cure_advice("only the CLAMP pin can get there");

    if (from_start) {
        black = find_black(diagnosis, 0);
    }
    if (black.count) {
        place_clamp(&cure, diagnosis, black);
        place_alc(&cure, diagnosis, black);
        vidadc_cure_set(&cure, diagnosis, TVP7002_FORMAT,
                        TVP7002_FORMAT_CLAMP_FROM_START, from_start);
    }
    if (black.count && !from_start) {
        vidadc_cure_set(&cure, diagnosis, TVP7002_MISC4, TVP7002_MISC4_STRIPPER,
                        0);
    }
    return cure;
}

static VidadcCure window_cure(const VidadcDiagnosis *diagnosis, bool for_alc)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    Tvp7002Stretch black =
        find_black(diagnosis, tvp7002_clamp_reference_fs(adc));
    VidadcCure cure =
        for_alc ? (VidadcCure){ 0 } : genlock_clamp_pin_cure(diagnosis);

    if (cure.count) {
        return cure;
    }
    if (!black.count) {
        cure = reference_cure(diagnosis);
        /* The CLAMP pin can time the clamp, but nothing else times the ALC. */
        return cure.count || !for_alc
                   ? cure
                   : vidadc_cure_field(diagnosis, TVP7002_ALC,
                                       TVP7002_ALC_ENABLE, 0);
    }
    (for_alc ? place_alc : place_clamp)(&cure, diagnosis, black);
    /* What is left to upset a good window are the pulses around Vsync. */
    if (!cure.count && genlock_clamps_on_odd_lines(&adc->genlock)) {
        genlock_cure_coast(diagnosis, &cure);
    }
    return cure;
}

static void check_fine_clamps(VidadcDiagnosis *diagnosis)
{
    const int both = TVP7002_FINE_CLAMP_GREEN_BLUE | TVP7002_FINE_CLAMP_RED;
    VidadcCure cure =
        vidadc_cure_field(diagnosis, TVP7002_FINE_CLAMP, both, both);

    if (cure.count) {
        vidadc_report(
            diagnosis, FINDING_CLAMP_MISSING,
            vidadc_error_if(measure(diagnosis).error.worst_codes), cure,
            "not all fine clamps are on, so black floats with the picture");
    }
}

/* What is left of @diagnosis's residue after @cure. */
static Residue measure_after(const VidadcDiagnosis *diagnosis,
                             const VidadcCure *cure)
{
    g_auto(VidadcTrial) trial = vidadc_trial(diagnosis);

    vidadc_cure_apply(&trial, cure);
    return measure(&trial);
}

static void check_alc_place(VidadcDiagnosis *diagnosis)
{
    const Tvp7002Alc *alc = &tvp7002_of(diagnosis)->alc;
    VidadcWindowPlace place =
        vidadc_window_place(diagnosis, alc->start_fs, alc->length_fs);

    if (place.in_picture || place.in_sync) {
        vidadc_report_window(
            diagnosis, FINDING_ALC_WINDOW,
            vidadc_error_if(measure(diagnosis).error.worst_codes),
            window_cure(diagnosis, true), "the ALC", place);
    }
}

/* For a window on black that another one would still improve on. */
static void check_residue(VidadcDiagnosis *diagnosis, bool for_alc)
{
    int codes = measure(diagnosis).worst_codes;
    VidadcCure cure = window_cure(diagnosis, for_alc);

    if (codes && cure.count &&
        measure_after(diagnosis, &cure).worst_codes < codes) {
        vidadc_report(diagnosis,
                      for_alc ? FINDING_ALC_WINDOW : FINDING_CLAMP_ON_EDGE,
                      VIDADC_SEVERITY_NOTE, cure,
                      "the %s catches an edge, its echo or a false pulse, "
                      "which moves black by %d of 1023 codes",
                      for_alc ? "ALC" : "clamp", codes);
    }
}

/* The ALC comes first, since it has the last word on black. */
void tvp7002_check_black(VidadcDiagnosis *diagnosis)
{
    Residue residue;

    check_fine_clamps(diagnosis);
    if (TVP7002_FIELD(tvp7002_of(diagnosis), ALC, ENABLE)) {
        check_alc_place(diagnosis);
        check_residue(diagnosis, true);
    }
    residue = measure(diagnosis);
    vidadc_judge_clamp(diagnosis, window_cure(diagnosis, false),
                       &residue.error);
    if (residue.worst_codes) {
        check_residue(diagnosis, false);
    }
}
