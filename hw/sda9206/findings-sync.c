/* SPDX-License-Identifier: MIT */
/* Findings about sync, the HPLL and vertical processing. */
#include "sda9206/sda9206.h"

#include "core/findings.h"

#define MAX_1FH_LINE_HZ 24000
#define MIN_625_LINES 287

static double kilohertz(int64_t period_fs)
{
    return 1e12 / (double)period_fs;
}

static double microseconds(int64_t time_fs)
{
    return (double)time_fs / 1e9;
}

/* Returns whether the slicer delivers the sync pulses. */
static bool check_input(const Sda9206 *sda, GString *findings)
{
    const uint8_t *regs = sda->state.regs;
    const VidadcWire *input = &sda->hpll.input;
    int32_t depth = sda->chip.signal->sync_depth;

    if (depth && regs[SDA9206_SYNC] & SDA9206_SYNC_CLOF) {
        vidadc_finding(findings, "clamp-missing",
                       "sync on Y comes through a capacitor and needs its "
                       "clamp; write 05=%02x",
                       regs[SDA9206_SYNC] & ~SDA9206_SYNC_CLOF);
    } else if (!input->count) {
        vidadc_finding(
            findings, "sync-level",
            "sync of %d mV is under 150 mV after SYNAMP; write "
            "11=%02x, or give it more",
            vidadc_level_to_mv(depth),
            vidadc_field_make(SDA9206_GAIN_6_DB, SDA9206_GAIN_Y_SYNAMP) |
                (regs[SDA9206_GAIN_Y] & SDA9206_GAIN_Y_YAMP));
    } else if (vidadc_wire_active_high(input) != sda->hpll.sync.pulses_high) {
        vidadc_finding(findings, "sync-polarity",
                       "sync is %s, but SYPOL says otherwise; write 06=%02x",
                       vidadc_wire_active_high(input) ? "positive" : "negative",
                       regs[SDA9206_MODE] ^ SDA9206_MODE_SYPOL);
    } else {
        return true;
    }
    return false;
}

/* Register 07 with the 2FH and INC that are nearest to the input's line rate.
 */
static int nearest_rate(const Sda9206 *sda)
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
    return (sda->state.regs[SDA9206_RATE] &
            (SDA9206_RATE_HSWMA | SDA9206_RATE_HSWMI)) |
           two_fh * SDA9206_RATE_2FH | inc;
}

static void explain_width(const Sda9206 *sda, GString *findings)
{
    int64_t width_fs = sda->hpll.timing.width_fs;
    uint8_t rate = sda->state.regs[SDA9206_RATE];
    Sda9206Window window = sda9206_width_window(rate);
    uint8_t wider = rate | (width_fs < window.min_fs ? SDA9206_RATE_HSWMI
                                                     : SDA9206_RATE_HSWMA);
    g_autofree char *cure = sda9206_width_fits(wider, width_fs)
                                ? g_strdup_printf("write 07=%02x", wider)
                                : g_strdup("no window fits that");

    vidadc_finding(
        findings, "sync-width",
        "Hsync is %.1f us wide, outside the window of %.1f to %.1f; %s",
        microseconds(width_fs), microseconds(window.min_fs),
        microseconds(window.max_fs), cure);
}

static void explain_no_lock(const Sda9206 *sda, GString *findings)
{
    const Sda9206Hpll *hpll = &sda->hpll;
    const uint8_t *regs = sda->state.regs;
    uint8_t rate = (uint8_t)nearest_rate(sda);
    bool reachable = sda9206_nearest_line_fs(rate, hpll->timing.line_fs) ==
                     hpll->timing.line_fs;
    g_autofree char *cure = reachable ? g_strdup_printf("write 07=%02x", rate)
                                      : g_strdup("that is beyond the chip");

    if (hpll->lock == SDA9206_GENERATOR) {
        vidadc_finding(findings, "pll-unlocked",
                       "generator mode ignores the source; write 06=%02x",
                       regs[SDA9206_MODE] & ~SDA9206_MODE_GENMOD);
    } else if (hpll->lock == SDA9206_BAD_WIDTH && reachable &&
               !((rate ^ regs[SDA9206_RATE]) & SDA9206_RATE_2FH)) {
        explain_width(sda, findings);
    } else {
        vidadc_finding(findings, "pll-unlocked",
                       "lines come at %.2f kHz, but the HPLL runs at %.2f; %s",
                       kilohertz(hpll->timing.line_fs),
                       kilohertz(hpll->line_fs), cure);
    }
}

static void check_line(const Sda9206 *sda, const VidadcSyncPlan *source,
                       GString *findings)
{
    const uint8_t *regs = sda->state.regs;
    int other = SDA9206_TICKS_625 + SDA9206_TICKS_525 - sda->hpll.ticks;

    if (source->htotal % other == 0) {
        vidadc_finding(
            findings, "divider-mismatch",
            "%d samples a line, but the source has %d; write 05=%02x",
            sda->hpll.ticks, other, regs[SDA9206_SYNC] ^ SDA9206_SYNC_HPLL);
    }
    if (sda->chip.signal->unsteady && regs[SDA9206_MODE] & SDA9206_MODE_TV) {
        vidadc_finding(findings, "lock-mode",
                       "TV mode is too slow to follow a tape; write 06=%02x",
                       regs[SDA9206_MODE] & ~SDA9206_MODE_TV);
    }
    if (sda->hpll.misled && !(regs[SDA9206_WINDOW] & SDA9206_WINDOW_CGSUP)) {
        vidadc_finding(findings, "copy-protection",
                       "pulses in the back porch pull the HPLL, so the top "
                       "bends; write 03=%02x",
                       regs[SDA9206_WINDOW] | SDA9206_WINDOW_CGSUP);
    }
}

static void check_field(const Sda9206 *sda, const VidadcSyncPlan *source,
                        GString *findings)
{
    const uint8_t *regs = sda->state.regs;
    int lines = source->vtotal / vidadc_mode_fields(source->mode);
    bool flywheel = regs[SDA9206_SYNC] & SDA9206_SYNC_SCHW;
    bool suppress = !(regs[SDA9206_MODE] & SDA9206_MODE_VOFF);

    if (sda9206_runs_free(sda)) {
        vidadc_finding(findings, "free-running",
                       "VS ignores the source, so the picture lies anywhere; "
                       "write 06=%02x",
                       regs[SDA9206_MODE] &
                           ~(SDA9206_MODE_FREE | SDA9206_MODE_TERM));
        return;
    }
    if (source->settings->sync == VIDADC_SYNC_SEPARATE) {
        vidadc_finding(findings, "sync-select",
                       "the chip has no input for a separate Vsync; give it "
                       "sync=composite or sync=green");
        return;
    }
    if (!sda->hpll.triggers.count) {
        vidadc_finding(findings, "separator-threshold",
                       "no broad pulse lasts %.1f us; write 05=%02x",
                       microseconds(sda9206_vthre_fs(sda)),
                       regs[SDA9206_SYNC] | SDA9206_SYNC_VTHRE);
    }
    if ((flywheel || suppress) &&
        (lines < MIN_625_LINES) != !!(regs[SDA9206_MODE] & SDA9206_MODE_VF)) {
        vidadc_finding(
            findings, "field-rate",
            "fields have %d lines, but VF says otherwise; write 06=%02x", lines,
            regs[SDA9206_MODE] ^ SDA9206_MODE_VF);
    }
    if (source->settings->vsync_missing_every && !flywheel) {
        vidadc_finding(
            findings, "no-flywheel",
            "missing vertical pulses leave gaps in VS; write 05=%02x",
            regs[SDA9206_SYNC] | SDA9206_SYNC_SCHW);
    }
    if (source->settings->vsync_false_every && !suppress) {
        vidadc_finding(findings, "no-suppression",
                       "false vertical pulses reach VS; write 06=%02x",
                       regs[SDA9206_MODE] & ~SDA9206_MODE_VOFF);
    }
}

bool sda9206_sync_findings(const Sda9206 *sda, const VidadcSyncPlan *source,
                           GString *findings)
{
    if (!check_input(sda, findings)) {
        return false;
    }
    if (sda->hpll.lock != SDA9206_LOCKED) {
        explain_no_lock(sda, findings);
        return false;
    }
    if (!sda9206_is_2fh(sda)) {
        check_line(sda, source, findings);
        check_field(sda, source, findings);
    }
    return true;
}
