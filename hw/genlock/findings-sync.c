/* SPDX-License-Identifier: MIT */
/* Findings about the slicer, the choice of syncs and the separator. */
#include "genlock/findings.h"

#define SOG_SETTINGS 32
/* How far the separator's threshold should be above the width of Hsync. */
#define SEPARATOR_MARGIN_PARTS_OF_LINE 16

/* From the nearer of the sync's tip and blanking level. */
static int slicer_margin_mv(const VidadcDiagnosis *diagnosis, int setting,
                            int depth_mv)
{
    int threshold_mv = genlock_of(diagnosis)->design->sog_threshold_mv(setting);

    return MIN(threshold_mv, depth_mv - threshold_mv);
}

static VidadcCure slicer_cure(const VidadcDiagnosis *diagnosis, int depth_mv)
{
    int best =
        genlock_get(genlock_of(diagnosis), GENLOCK_SOG, GENLOCK_SOG_THRESHOLD);
    VidadcCure cure = vidadc_cure_advice("no threshold does better");

    for (int setting = 0; setting < SOG_SETTINGS; setting++) {
        if (slicer_margin_mv(diagnosis, setting, depth_mv) >
            MAX(slicer_margin_mv(diagnosis, best, depth_mv), 0)) {
            best = setting;
        }
    }
    vidadc_cure_set(&cure, diagnosis, GENLOCK_SOG, GENLOCK_SOG_THRESHOLD, best);
    return cure;
}

/* Returns whether the PLL is left in peace, at least after the cure. */
static bool report_noise(VidadcDiagnosis *diagnosis, int depth_mv)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const GenlockSync *sync = &genlock->sync;
    bool harmful = !sync->lines;

    for (int line = 0; line < sync->lines; line++) {
        harmful |= genlock->pll.kicks[line] &&
                   genlock_is_picture_line(diagnosis, line);
    }
    vidadc_report(diagnosis, FINDING_SOG_THRESHOLD,
                  harmful ? VIDADC_SEVERITY_ERROR : VIDADC_SEVERITY_NOTE,
                  slicer_cure(diagnosis, depth_mv),
                  "with the slicer at %d mV of %d, noise of %.0f mV makes %d "
                  "false syncs a frame",
                  sync->sog_threshold_mv, depth_mv,
                  (double)genlock->chip.signal->noise_uv / 1e3,
                  sync->false_sog_pulses);
    return !harmful || !sync->false_sog_pulses;
}

static bool check_slicer(VidadcDiagnosis *diagnosis)
{
    const GenlockSync *sync = &genlock_of(diagnosis)->sync;
    const VidadcSettings *settings = diagnosis->source->settings;
    int depth_mv = (int)settings->sync_mv;

    if (settings->sync != VIDADC_SYNC_GREEN) {
        return true;
    }
    if (sync->sog_threshold_mv >= depth_mv) {
        return vidadc_report(
                   diagnosis, FINDING_SOG_THRESHOLD, VIDADC_SEVERITY_ERROR,
                   slicer_cure(diagnosis, depth_mv),
                   "the slicer is at %d mV, but sync is only %d mV deep",
                   sync->sog_threshold_mv, depth_mv) &&
               !sync->false_sog_pulses;
    }
    return !sync->false_sog_pulses || report_noise(diagnosis, depth_mv);
}

static void check_hsync(VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const GenlockSync *sync = &genlock->sync;

    if (!sync->line.count) {
        vidadc_report(diagnosis, FINDING_SYNC_SELECT, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, GENLOCK_SYNC,
                                        GENLOCK_SYNC_HSYNC_OVERRIDE, 0),
                      "Hsync is forced to come from %s, which has none",
                      sync->from_sog ? "SOGIN" : "the HSYNC pin");
    }
    if (genlock_polarity_is_flipped(genlock) &&
        !genlock_may_flip_polarity(diagnosis)) {
        vidadc_report(diagnosis, FINDING_SYNC_POLARITY, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, GENLOCK_SYNC,
                                        GENLOCK_SYNC_POLARITY_OVERRIDE, 0),
                      "Hsync is %s but forced the other way, so timing is off "
                      "by its %d pixels",
                      sync->hsync_high ? "positive" : "negative",
                      diagnosis->source->mode->hsync);
    }
}

static VidadcFieldPulses vsout_pulses(const VidadcDiagnosis *diagnosis)
{
    const GenlockSync *sync = &genlock_of(diagnosis)->sync;
    VidadcFieldPulses pulses = { 0 };

    for (int i = 0; i < sync->field.count; i++) {
        vidadc_field_pulses_add(&pulses, diagnosis,
                                sync->field.pulses[i].start_fs -
                                    sync->timing.origin_fs);
    }
    return pulses;
}

static bool threshold_suits(const VidadcDiagnosis *trial, int ticks)
{
    VidadcCure cure = vidadc_cure_write(GENLOCK_SEPARATOR, ticks);

    vidadc_cure_apply(trial, &cure);
    return vidadc_field_pulses_suit(trial, vsout_pulses(trial));
}

/* The @usual one if that suits, or else the middle one of those that do, or -1.
 */
static int find_threshold(const VidadcDiagnosis *diagnosis, int usual)
{
    g_auto(VidadcTrial) trial = vidadc_trial(diagnosis);
    int suitable[UINT8_MAX], count = 0;

    if (threshold_suits(&trial, usual)) {
        return usual;
    }
    for (int ticks = 1; ticks <= UINT8_MAX; ticks++) {
        if (threshold_suits(&trial, ticks)) {
            suitable[count++] = ticks;
        }
    }
    return count ? suitable[count / 2] : -1;
}

static bool check_separator(VidadcDiagnosis *diagnosis)
{
    const Genlock *genlock = genlock_of(diagnosis);
    const VidadcSyncPlan *source = diagnosis->source;
    int fields = vidadc_mode_fields(source->mode);
    int vsyncs = vidadc_mode_vsyncs(source->mode);
    int64_t hsync_fs = source->mode->hsync * genlock->chip.signal->step_fs;
    int64_t line_fs = source->htotal * genlock->chip.signal->step_fs;
    int64_t ticks = (hsync_fs + line_fs / SEPARATOR_MARGIN_PARTS_OF_LINE) /
                    genlock->design->separator_tick_fs;
    int usual = (int)MIN(ticks + 1, UINT8_MAX), best;
    VidadcCure cure = vidadc_cure_advice("no threshold suits this signal");
    VidadcFieldPulses pulses = vsout_pulses(diagnosis);

    if (vidadc_field_pulses_suit(diagnosis, pulses)) {
        return true;
    }
    best = find_threshold(diagnosis, usual);
    vidadc_cure_set(&cure, diagnosis, GENLOCK_SEPARATOR, UINT8_MAX,
                    best < 0 ? usual : best);
    if (pulses.count != vsyncs) {
        vidadc_report(
            diagnosis, FINDING_SEPARATOR_THRESHOLD, VIDADC_SEVERITY_ERROR, cure,
            "%.1f us gives %d Vsyncs a frame, not %d, with Hsync %.2f us wide",
            vidadc_microseconds(genlock->state.regs[GENLOCK_SEPARATOR] *
                                genlock->design->separator_tick_fs),
            pulses.count, vsyncs, vidadc_microseconds(hsync_fs));
    } else if (source->vsync_offset || pulses.latest_fs < line_fs / fields) {
        vidadc_check_field_pulses(diagnosis, "VSOUT", pulses,
                                  best < 0 ? (VidadcCure){ 0 } : cure);
    } else {
        vidadc_report(
            diagnosis, FINDING_SEPARATOR_THRESHOLD, VIDADC_SEVERITY_ERROR, cure,
            "VSOUT is %.1f us late in a line of %.1f, which %s",
            vidadc_microseconds(pulses.latest_fs), vidadc_microseconds(line_fs),
            fields == 2 ? "confuses the fields" : "moves the picture up");
    }
    return genlock->sync.field.count == vsyncs;
}

static bool check_vsync(VidadcDiagnosis *diagnosis)
{
    bool separate = diagnosis->source->settings->sync == VIDADC_SYNC_SEPARATE;

    if (genlock_of(diagnosis)->sync.from_separator == separate) {
        vidadc_report(diagnosis, FINDING_SYNC_SELECT, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, GENLOCK_SYNC,
                                        GENLOCK_SYNC_VSYNC_OVERRIDE, 0),
                      "Vsync is forced to come from %s, which has none",
                      separate ? "the separator" : "the VSYNC pin");
    }
    if (!separate) {
        return check_separator(diagnosis);
    }
    if (diagnosis->source->vsync_offset) {
        vidadc_check_field_pulses(diagnosis, "VSOUT", vsout_pulses(diagnosis),
                                  (VidadcCure){ 0 });
    }
    return true;
}

bool genlock_check_sync(VidadcDiagnosis *diagnosis)
{
    if (!check_slicer(diagnosis)) {
        return false;
    }
    check_hsync(diagnosis);
    if (!genlock_of(diagnosis)->sync.lines) {
        vidadc_report(diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_advice("use another mode or kind of sync"),
                      "Hsync has no steady rate");
        return false;
    }
    return check_vsync(diagnosis);
}
