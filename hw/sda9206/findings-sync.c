/* SPDX-License-Identifier: MIT */
/* Findings about sync, the HPLL and vertical processing. */
#include "sda9206/findings.h"

#include <string.h>

#define MAX_1FH_LINE_HZ 24000
#define MIN_625_LINES 287

static double kilohertz(int64_t period_fs)
{
    return 1e12 / (double)period_fs;
}

/* Returns whether the slicer delivers the sync pulses. */
static bool check_input(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    const VidadcWire *input = &sda->hpll.input;
    int32_t depth = sda->chip.signal->sync_depth;

    if (depth && sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_CLOF)) {
        vidadc_report(
            diagnosis, FINDING_CLAMP_MISSING, VIDADC_SEVERITY_ERROR,
            vidadc_cure_field(diagnosis, SDA9206_SYNC, SDA9206_SYNC_CLOF, 0),
            "sync on Y comes through a capacitor and needs its clamp");
    }
    if (!input->count) {
        VidadcCure cure = vidadc_cure_advice("give it more");

        if (sda9206_sync_suffices(depth, SDA9206_GAIN_6_DB)) {
            vidadc_cure_set(&cure, diagnosis, SDA9206_GAIN_Y,
                            SDA9206_GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB);
        }
        vidadc_report(diagnosis, FINDING_SYNC_LEVEL, VIDADC_SEVERITY_ERROR,
                      cure, "sync of %d mV is under 150 mV after SYNAMP",
                      vidadc_level_to_mv(depth));
    }
    if (input->count &&
        vidadc_wire_active_high(input) != sda->hpll.sync.pulses_high) {
        bool high = vidadc_wire_active_high(input);

        vidadc_report(diagnosis, FINDING_SYNC_POLARITY, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, SDA9206_MODE,
                                        SDA9206_MODE_SYPOL, high),
                      "sync is %s, but SYPOL says otherwise",
                      high ? "positive" : "negative");
    }
    return input->count;
}

/* Register 07 with the 2FH and INC that are nearest to the input's line rate.
 */
static uint8_t nearest_rate(const Sda9206 *sda)
{
    int64_t line_fs = sda->hpll.timing.line_fs;
    bool two_fh = line_fs < VIDADC_FS_PER_S / MAX_1FH_LINE_HZ;
    int inc = 0;

    while (inc < SDA9206_RATE_INC &&
           sda9206_centre_line_fs(inc, two_fh) +
                   sda9206_centre_line_fs(inc + 1, two_fh) >
               2 * line_fs) {
        inc++;
    }
    return (uint8_t)((sda->state.regs[SDA9206_RATE] &
                      (SDA9206_RATE_HSWMA | SDA9206_RATE_HSWMI)) |
                     two_fh * SDA9206_RATE_2FH | inc);
}

static bool reaches(const Sda9206 *sda, uint8_t rate)
{
    int64_t line_fs = sda->hpll.timing.line_fs;

    return sda->hpll.lines && sda9206_nearest_line_fs(rate, line_fs) == line_fs;
}

static bool check_rate(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    const Sda9206Hpll *hpll = &sda->hpll;
    uint8_t rate = nearest_rate(sda);

    if (hpll->lock == SDA9206_GENERATOR) {
        vidadc_report(
            diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR,
            vidadc_cure_field(diagnosis, SDA9206_MODE, SDA9206_MODE_GENMOD, 0),
            "generator mode ignores the source");
    }
    return reaches(sda, sda->state.regs[SDA9206_RATE]) ||
           vidadc_report(diagnosis, FINDING_PLL_UNLOCKED, VIDADC_SEVERITY_ERROR,
                         reaches(sda, rate)
                             ? vidadc_cure_write(SDA9206_RATE, rate)
                             : vidadc_cure_advice("that is beyond the chip"),
                         "lines come at %.2f kHz, but the HPLL runs at %.2f",
                         kilohertz(hpll->timing.line_fs),
                         kilohertz(hpll->line_fs));
}

static bool check_width(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    int64_t width_fs = sda->hpll.timing.width_fs;
    uint8_t rate = sda->state.regs[SDA9206_RATE];
    Sda9206Window window = sda9206_width_window(rate);
    uint8_t wider = rate | (width_fs < window.min_fs ? SDA9206_RATE_HSWMI
                                                     : SDA9206_RATE_HSWMA);

    if (sda9206_width_fits(rate, width_fs)) {
        return true;
    }
    vidadc_report(diagnosis, FINDING_SYNC_WIDTH, VIDADC_SEVERITY_ERROR,
                  sda9206_width_fits(wider, width_fs)
                      ? vidadc_cure_write(SDA9206_RATE, wider)
                      : vidadc_cure_advice("no window fits that"),
                  "Hsync is %.1f us wide, outside the window of %.1f to %.1f",
                  vidadc_microseconds(width_fs),
                  vidadc_microseconds(window.min_fs),
                  vidadc_microseconds(window.max_fs));
    return false;
}

static void check_line(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    int other = SDA9206_TICKS_625 + SDA9206_TICKS_525 - sda->hpll.ticks;

    if (diagnosis->source->htotal % other == 0) {
        vidadc_report(
            diagnosis, FINDING_DIVIDER_MISMATCH, VIDADC_SEVERITY_ERROR,
            vidadc_cure_field(diagnosis, SDA9206_SYNC, SDA9206_SYNC_HPLL,
                              other == SDA9206_TICKS_525),
            "%d samples a line, but the source has %d", sda->hpll.ticks, other);
    }
    if (vidadc_is_tape(diagnosis->source) &&
        sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_TV)) {
        vidadc_report(
            diagnosis, FINDING_LOCK_MODE, VIDADC_SEVERITY_ERROR,
            vidadc_cure_field(diagnosis, SDA9206_MODE, SDA9206_MODE_TV, 0),
            "TV mode is too slow to follow a tape");
    }
    if (sda->hpll.misled &&
        !sda9206_get(sda, SDA9206_WINDOW, SDA9206_WINDOW_CGSUP)) {
        vidadc_report(
            diagnosis, FINDING_COPY_PROTECTION, VIDADC_SEVERITY_WARNING,
            vidadc_cure_write(SDA9206_WINDOW, sda->state.regs[SDA9206_WINDOW] |
                                                  SDA9206_WINDOW_CGSUP),
            "pulses in the back porch pull the HPLL, so the top bends");
    }
}

/* The clock's worst error in the picture, after the source's short line. */
static int64_t short_line_lag_fs(const VidadcDiagnosis *diagnosis)
{
    Sda9206 *sda = (Sda9206 *)diagnosis->chip;
    int64_t worst_fs = 0;

    for (int line = 0; line < sda->hpll.lines; line++) {
        if (vidadc_mode_row_of_line(diagnosis->source->mode, line) >= 0) {
            int64_t lag_fs = sda9206_hpll_lag_fs(sda, 0, line);

            worst_fs = MAX(worst_fs, ABS(lag_fs));
        }
    }
    return worst_fs;
}

static void check_short_line(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    VidadcCure cure = vidadc_cure_advice("no loop is fast enough for that");

    if (!vidadc_has_short_line(diagnosis->source) ||
        sda->hpll.lock != SDA9206_LOCKED ||
        2 * short_line_lag_fs(diagnosis) <= sda9206_ticks_fs(sda, 1)) {
        return;
    }
    vidadc_cure_set(&cure, diagnosis, SDA9206_MODE, SDA9206_MODE_TV, 0);
    vidadc_cure_set(&cure, diagnosis, SDA9206_FREEZE, SDA9206_FREEZE_FILE, 0);
    vidadc_report_short_line(diagnosis, short_line_lag_fs(diagnosis), cure);
}

static VidadcFieldPulses vs_pulses(const VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    const Sda9206Hpll *hpll = &sda->hpll;
    int hs_ticks = (int)vidadc_mod_centred(sda->pulses.hs.start, hpll->ticks);
    int64_t hs_fs = hpll->timing.origin_fs + sda9206_ticks_fs(sda, hs_ticks);
    VidadcFieldPulses pulses = { 0 };

    for (int i = 0; i < hpll->triggers.count; i++) {
        vidadc_field_pulses_add(&pulses, diagnosis,
                                hpll->triggers.time_fs[i] - hs_fs);
    }
    return pulses;
}

/* A gate may move Vsync's edge so far that VS needs the other VTHRE. */
static void check_vs_place(VidadcDiagnosis *diagnosis)
{
    const VidadcSyncPlan *source = diagnosis->source;
    int other =
        !sda9206_get(sda9206_of(diagnosis), SDA9206_SYNC, SDA9206_SYNC_VTHRE);
    VidadcCure cure =
        vidadc_cure_field(diagnosis, SDA9206_SYNC, SDA9206_SYNC_VTHRE, other);
    g_auto(VidadcTrial) trial = { 0 };

    if (!source->vsync_offset && source->shape != VIDADC_SHAPE_XOR) {
        return;
    }
    trial = vidadc_trial(diagnosis);
    vidadc_cure_apply(&trial, &cure);
    vidadc_check_field_pulses(
        diagnosis, "VS", vs_pulses(diagnosis),
        vidadc_field_pulses_suit(&trial, vs_pulses(&trial))
            ? cure
            : (VidadcCure){ 0 });
}

/* Returns whether VS follows vertical pulses. */
static bool check_vertical_pulses(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);

    if (sda9206_runs_free(sda)) {
        vidadc_report(diagnosis, FINDING_FREE_RUNNING, VIDADC_SEVERITY_ERROR,
                      vidadc_cure_field(diagnosis, SDA9206_MODE,
                                        SDA9206_MODE_FREE | SDA9206_MODE_TERM,
                                        0),
                      "VS ignores the source, so the picture lies anywhere");
        return false;
    }
    if (diagnosis->source->settings->sync == VIDADC_SYNC_SEPARATE) {
        vidadc_report(
            diagnosis, FINDING_SYNC_SELECT, VIDADC_SEVERITY_ERROR,
            vidadc_cure_advice("give it sync=composite or sync=green"),
            "the chip has no input for a separate Vsync");
    } else if (!sda->hpll.triggers.count) {
        vidadc_report(
            diagnosis, FINDING_SEPARATOR_THRESHOLD, VIDADC_SEVERITY_ERROR,
            vidadc_cure_field(diagnosis, SDA9206_SYNC, SDA9206_SYNC_VTHRE, 1),
            "no broad pulse lasts %.1f us",
            vidadc_microseconds(sda9206_vthre_fs(sda)));
    }
    return sda->hpll.triggers.count;
}

static void check_faulty_pulses(VidadcDiagnosis *diagnosis)
{
    const VidadcSettings *settings = diagnosis->source->settings;
    VidadcCure flywheel =
        vidadc_cure_field(diagnosis, SDA9206_SYNC, SDA9206_SYNC_SCHW, 1);
    VidadcCure suppression =
        vidadc_cure_field(diagnosis, SDA9206_MODE, SDA9206_MODE_VOFF, 0);

    if (settings->vsync_missing_every && flywheel.count) {
        vidadc_report(diagnosis, FINDING_NO_FLYWHEEL, VIDADC_SEVERITY_ERROR,
                      flywheel, "missing vertical pulses leave gaps in VS");
    }
    if (settings->vsync_false_every && suppression.count) {
        vidadc_report(diagnosis, FINDING_NO_SUPPRESSION, VIDADC_SEVERITY_ERROR,
                      suppression, "false vertical pulses reach VS");
    }
}

/* VF to suit, and the narrowest window that lets the pulses in, or none. */
static VidadcCure window_cure(const VidadcDiagnosis *diagnosis, int lines)
{
    uint8_t regs[SDA9206_REGISTERS];
    VidadcCure cure = { 0 };

    memcpy(regs, sda9206_of(diagnosis)->state.regs, sizeof(regs));
    regs[SDA9206_MODE] &= ~SDA9206_MODE_VF;
    regs[SDA9206_MODE] |= lines < MIN_625_LINES ? SDA9206_MODE_VF : 0;
    while (!sda9206_window_admits(regs, lines) &&
           ~regs[SDA9206_WINDOW] & SDA9206_WINDOW_VWIWI) {
        regs[SDA9206_WINDOW]++;
    }
    if (!sda9206_window_admits(regs, lines)) {
        regs[SDA9206_SYNC] &= ~SDA9206_SYNC_SCHW;
        regs[SDA9206_MODE] |= SDA9206_MODE_VOFF;
    }
    for (int address = SDA9206_WINDOW; address <= SDA9206_MODE; address++) {
        vidadc_cure_set(&cure, diagnosis, address, UINT8_MAX, regs[address]);
    }
    return cure;
}

static void check_window(VidadcDiagnosis *diagnosis)
{
    const Sda9206 *sda = sda9206_of(diagnosis);
    const VidadcSyncPlan *source = diagnosis->source;
    int lines = source->vtotal / vidadc_mode_vsyncs(source->mode);
    bool in_use = sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_SCHW) ||
                  !sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_VOFF);
    bool wrong_system = (lines < MIN_625_LINES) !=
                        sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_VF);
    bool admitted = sda9206_window_admits(sda->state.regs, lines);

    if (in_use && (wrong_system || !admitted)) {
        vidadc_report(diagnosis, FINDING_FIELD_RATE, vidadc_error_if(!admitted),
                      window_cure(diagnosis, lines),
                      "fields have %d lines, but %s", lines,
                      wrong_system ? "VF says otherwise"
                                   : "the window is not open then");
    }
}

void sda9206_check_sync(VidadcDiagnosis *diagnosis)
{
    if (!check_input(diagnosis) || !check_rate(diagnosis) ||
        !check_width(diagnosis) || sda9206_is_2fh(sda9206_of(diagnosis))) {
        return;
    }
    check_line(diagnosis);
    check_short_line(diagnosis);
    if (check_vertical_pulses(diagnosis)) {
        check_vs_place(diagnosis);
        check_faulty_pulses(diagnosis);
        check_window(diagnosis);
    }
}
