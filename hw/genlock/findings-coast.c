/* SPDX-License-Identifier: MIT */
/* Findings about what upsets the PLL: too little coast, too much, a short line.
 */
#include "genlock/findings.h"

/* Drivers ship 480i with pre-coast 8, which reaches into the picture. */
#define TOLERABLE_COASTING_LINES 8
#define STRONGEST_PUMP 7

static bool pin_is_misread(const Genlock *genlock)
{
    return !genlock_get(genlock, GENLOCK_CONTROL,
                        GENLOCK_CONTROL_COAST_ON_VSYNC) &&
           genlock_get(genlock, GENLOCK_CONTROL,
                       GENLOCK_CONTROL_COAST_OVERRIDE) &&
           genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_HIGH) !=
               genlock_coast_pin_active_high(genlock);
}

void genlock_cure_coast(const VidadcDiagnosis *diagnosis, VidadcCure *cure)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const GenlockSync *sync = &genlock->sync;
    const VidadcPulse *vsync = &sync->field.pulses[0];
    int64_t line_fs = sync->timing.line_fs, after = 0;
    int64_t before =
        sync->from_separator ? genlock->design->least_pre_coast : 0;
    VidadcBits off = genlock->design->coast_off;

    /* How far the trouble reaches, from the nearest Vsync; rounded outwards. */
    for (int line = 0; line < sync->lines; line++) {
        int64_t since_fs = vidadc_mod_centred(
            sync->timing.origin_fs + line * line_fs - vsync->start_fs,
            sync->field.period_fs / sync->field.count);

        if (genlock->pll.kicks[line] &&
            !genlock_is_picture_line(diagnosis, line)) {
            before = MAX(before, -since_fs / line_fs);
            after = MAX(after,
                        vidadc_div_ceil(since_fs - vsync->width_fs, line_fs));
        }
    }
    vidadc_cure_set(cure, diagnosis, GENLOCK_CONTROL,
                    GENLOCK_CONTROL_COAST_ON_VSYNC, 1);
    if (off.mask) {
        vidadc_cure_set(cure, diagnosis, off.address, off.mask, 0);
    }
    vidadc_cure_set(cure, diagnosis, GENLOCK_PRE_COAST, UINT8_MAX,
                    (int)MIN(before, UINT8_MAX));
    vidadc_cure_set(cure, diagnosis, GENLOCK_POST_COAST, UINT8_MAX,
                    (int)MIN(after, UINT8_MAX));
}

VidadcCure genlock_clamp_pin_cure(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const VidadcTimingPin *pin = &genlock->state.timing_pins.clamp;

    if (!pin->driven || !genlock_get(genlock, GENLOCK_CONTROL,
                                     GENLOCK_CONTROL_CLAMP_EXTERNAL)) {
        return (VidadcCure){ 0 };
    }
    return vidadc_cure_field(diagnosis, GENLOCK_CONTROL,
                             GENLOCK_CONTROL_CLAMP_LOW, pin->active_low);
}

bool genlock_clamps_on_odd_lines(const Genlock *genlock)
{
    for (int line = 0; line < genlock->sync.lines; line++) {
        if (genlock->pll.kicks[line] && !genlock->pll.clamp_held[line]) {
            return genlock->chip.signal->sync_depth;
        }
    }
    return false;
}

static VidadcCure coast_cure(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    VidadcCure cure = vidadc_cure_advice("no coast suits this signal");

    if (pin_is_misread(genlock)) {
        vidadc_cure_set(&cure, diagnosis, GENLOCK_CONTROL,
                        GENLOCK_CONTROL_COAST_HIGH,
                        genlock_coast_pin_active_high(genlock));
    } else {
        genlock_cure_coast(diagnosis, &cure);
    }
    return cure;
}

typedef struct PictureLines {
    int coasting;
    int64_t worst_error_fs;
} PictureLines;

static PictureLines inspect_picture(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    PictureLines lines = { 0 };

    for (int line = 0; line < genlock->sync.lines; line++) {
        if (genlock_is_picture_line(diagnosis, line)) {
            lines.coasting += genlock->pll.coasting[line];
            lines.worst_error_fs =
                MAX(lines.worst_error_fs, genlock->pll.error_fs[line]);
        }
    }
    return lines;
}

/* Whether a clock that is so late takes its samples out of their pixels. */
static bool spoils_picture(const VidadcDiagnosis *diagnosis, int64_t error_fs)
{
    const VidadcSignal *signal = diagnosis->chip->signal;

    return error_fs && genlock_sample_delay_fs(diagnosis) + error_fs >
                           signal->step_fs / genlock_multiple(diagnosis) -
                               signal->ramp_fs / 2;
}

static void check_too_little(VidadcDiagnosis *diagnosis)
{
    int kicks = genlock_of(diagnosis)->pll.uncovered_kicks;

    if (kicks) {
        vidadc_report(
            diagnosis, FINDING_NO_COAST,
            vidadc_error_if(spoils_picture(
                diagnosis, inspect_picture(diagnosis).worst_error_fs)),
            coast_cure(diagnosis),
            "%d false or missing Hsync edges a frame reach the PLL", kicks);
    }
}

static void check_too_much(VidadcDiagnosis *diagnosis)
{
    PictureLines lines = inspect_picture(diagnosis);
    int64_t pixel_fs = diagnosis->chip->signal->step_fs;
    bool many =
        lines.coasting >
        TOLERABLE_COASTING_LINES * vidadc_mode_vsyncs(diagnosis->source->mode);

    if (many || lines.worst_error_fs > pixel_fs / 4) {
        vidadc_report(
            diagnosis, FINDING_COAST_IN_PICTURE,
            many && lines.worst_error_fs > pixel_fs / 2 ? VIDADC_SEVERITY_ERROR
                                                        : VIDADC_SEVERITY_NOTE,
            coast_cure(diagnosis),
            "the PLL coasts through %d lines of the picture, and "
            "drifts by %.1f pixels",
            lines.coasting, (double)lines.worst_error_fs / (double)pixel_fs);
    }
}

bool genlock_check_coast(VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);

    if (genlock->pll.lock == GENLOCK_ALWAYS_COASTING) {
        vidadc_report(diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR,
                      coast_cure(diagnosis), "coast never ends%s",
                      pin_is_misread(genlock)
                          ? ", as the COAST pin rests at its active level"
                          : "");
    }
    if (genlock->pll.lock == GENLOCK_LOCKED) {
        check_too_little(diagnosis);
    }
    if (genlock->pll.lock == GENLOCK_LOCKED && !genlock->pll.uncovered_kicks) {
        check_too_much(diagnosis);
    }
    return genlock->pll.lock == GENLOCK_LOCKED;
}

/* The clock's worst lateness in the picture, after the source's short line. */
static int64_t short_line_lag_fs(const VidadcDiagnosis *diagnosis)
{
    Genlock *genlock = (Genlock *)diagnosis->chip;
    int64_t worst_fs = 0;

    for (int line = 0; line < genlock->sync.lines; line++) {
        if (genlock_is_picture_line(diagnosis, line)) {
            int64_t lag_fs = genlock_pll_line_lag_fs(genlock, 0, line);

            worst_fs = MAX(worst_fs, lag_fs);
        }
    }
    return worst_fs;
}

/* Of several samples a pixel, a receiver keeps the middle one. */
static bool absorbs_short_line(const VidadcDiagnosis *diagnosis)
{
    const VidadcSignal *signal = diagnosis->chip->signal;
    int multiple = genlock_multiple(diagnosis), skipped = (multiple - 1) / 2;
    int64_t sample_fs = genlock_sample_delay_fs(diagnosis) +
                        skipped * signal->step_fs / multiple;
    /* If edges fill the pixel, an eighth of it does no more harm. */
    int64_t room_fs = MAX(signal->step_fs - signal->ramp_fs / 2 - sample_fs,
                          signal->step_fs / 8);

    return short_line_lag_fs(diagnosis) <= room_fs;
}

/* No more coast than is needed, and the weakest pump that is strong enough. */
static VidadcCure short_line_cure(const VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    g_auto(VidadcTrial) trial = vidadc_trial(diagnosis);
    VidadcCure cure = vidadc_cure_advice("no loop is fast enough for that");

    if (genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_COAST_ON_VSYNC)) {
        genlock_cure_coast(diagnosis, &cure);
    }
    for (int pump = genlock_get(genlock, GENLOCK_PLL, GENLOCK_PLL_CURRENT);
         pump <= STRONGEST_PUMP; pump++) {
        vidadc_cure_set(&cure, diagnosis, GENLOCK_PLL, GENLOCK_PLL_CURRENT,
                        pump);
        vidadc_cure_apply(&trial, &cure);
        if (absorbs_short_line(&trial)) {
            break;
        }
    }
    return cure;
}

void genlock_check_short_line(VidadcDiagnosis *diagnosis)
{
    if (vidadc_has_short_line(diagnosis->source) &&
        !absorbs_short_line(diagnosis)) {
        vidadc_report_short_line(diagnosis, short_line_lag_fs(diagnosis),
                                 short_line_cure(diagnosis));
    }
}
