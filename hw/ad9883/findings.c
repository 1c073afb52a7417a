/* SPDX-License-Identifier: MIT */
/* Findings about the registers, sync and the clock. */
#include "ad9883/ad9883.h"

#include "chip/inspect.h"
#include "core/findings.h"

#define SLOW_GRADE_HZ 110000000
/* A source's clock error must not push a recommended setting over a limit. */
#define TOLERANCE_PERCENT 1
#define MAX_DIVIDER 4095

static bool exceeds(int64_t value, int64_t limit)
{
    return value * 100 > limit * (100 + TOLERANCE_PERCENT);
}

static double mhz(int64_t hertz)
{
    return (double)hertz / 1e6;
}

static double microseconds(int64_t time_fs)
{
    return (double)time_fs / 1e9;
}

static void check_registers(const Ad9883 *adc, GString *findings)
{
    const Ad9883Variant *variant = ad9883_variant(adc);
    const Ad9883State *state = &adc->state;

    for (int address = 0; address < AD9883_REGISTERS; address++) {
        uint8_t value = state->regs[address];
        uint8_t proper = (value & ~variant->must_be_clear[address]) |
                         variant->must_be_set[address];

        vidadc_report_reserved(address, value, proper, findings);
        if (state->written[address] &&
            ad9883_register_kind(&adc->chip, (uint8_t)address) ==
                VIDADC_REGISTER_READ_ONLY) {
            vidadc_finding(findings, "read-only",
                           "%02x was written, to no effect; leave it out",
                           address);
        }
    }
    if (state->divider != ad9883_written_divider(adc)) {
        vidadc_finding(findings, "divider-not-latched",
                       "01 and 02 say %d, but the PLL still has %d; write 02 "
                       "after 01",
                       ad9883_written_divider(adc), state->divider);
    }
    if (state->count_misread) {
        vidadc_finding(findings, "line-count-invalid",
                       "ab and ac were last read without a valid count; wait "
                       "three fields after a change of signal, write 8f=68, "
                       "then read");
    }
}

static void check_outputs(const Ad9883 *adc, GString *findings)
{
    const uint8_t *regs = adc->state.regs;

    if (!ad9883_ports_enabled(adc)) {
        vidadc_finding(findings, "outputs-off",
                       "the data ports are tri-stated; write 85=%02x",
                       regs[CAT9883_OUTPUT] | CAT9883_OUTPUT_ENABLE);
    }
    if (!regs[AD9883_HSOUT_WIDTH] ||
        regs[AD9883_HSOUT_WIDTH] >= adc->pll.clocks) {
        vidadc_finding(findings, "outputs-off",
                       "HSOUT never moves, being %d clocks wide in a line of "
                       "%d; write 07=20",
                       regs[AD9883_HSOUT_WIDTH], adc->pll.clocks);
    }
}

/* Returns whether the slicer, if it is needed, works. */
static bool check_slicer(const Ad9883 *adc, const VidadcSyncPlan *source,
                         GString *findings)
{
    int depth_mv = (int)source->settings->sync_mv;
    /* Half the depth; the register counts down from 330 mV in tens, then to 10.
     */
    int setting = CLAMP(33 - depth_mv / 20, 0, 31);
    g_autofree char *cure =
        depth_mv > 10
            ? g_strdup_printf(
                  "write 10=%02x",
                  vidadc_field_make((uint32_t)setting, AD9883_SOG_THRESHOLD) |
                      (adc->state.regs[AD9883_SOG] & AD9883_SOG_MIDSCALE_ALL))
            : g_strdup("no threshold is low enough");

    if (source->settings->sync != VIDADC_SYNC_GREEN ||
        adc->sync.sog_threshold_mv < depth_mv) {
        return true;
    }
    vidadc_finding(findings, "sog-threshold",
                   "the slicer is at %d mV, but sync is only %d mV deep; %s",
                   adc->sync.sog_threshold_mv, depth_mv, cure);
    return false;
}

/* Returns whether there is one Vsync a field. */
static bool check_separator(const Ad9883 *adc, const VidadcSyncPlan *source,
                            GString *findings)
{
    const VidadcWire *vsync = &adc->sync.field;
    int fields = vidadc_mode_fields(source->mode);
    int64_t hsync_fs = source->mode->hsync * adc->chip.signal->step_fs;
    int64_t line_fs = source->htotal * adc->chip.signal->step_fs;
    int cure = (int)MIN(
        (hsync_fs + line_fs / 16) / AD9883_SEPARATOR_TICK_FS + 1, UINT8_MAX);
    int64_t delay_fs;

    if (vsync->count != fields) {
        vidadc_finding(findings, "separator-threshold",
                       "%.1f us gives %d Vsyncs a frame, not %d, with Hsync "
                       "%.2f us wide; write 11=%02x",
                       microseconds(adc->state.regs[AD9883_SEPARATOR] *
                                    AD9883_SEPARATOR_TICK_FS),
                       vsync->count, fields, microseconds(hsync_fs), cure);
        return false;
    }
    delay_fs = vidadc_mod_centred(vsync->pulses[0].start_fs -
                                      adc->sync.timing.origin_fs,
                                  vsync->period_fs / fields);
    if (delay_fs >= line_fs / fields) {
        vidadc_finding(
            findings, "separator-threshold",
            "VSOUT is %.1f us late in a line of %.1f, which %s; write 11=%02x",
            microseconds(delay_fs), microseconds(line_fs),
            fields == 2 ? "confuses the fields" : "moves the picture up", cure);
    }
    return true;
}

/* Returns whether coast has the source's Vsync to go by. */
static bool check_vsync(const Ad9883 *adc, const VidadcSyncPlan *source,
                        GString *findings)
{
    bool separate = source->settings->sync == VIDADC_SYNC_SEPARATE;

    if (adc->sync.from_separator != separate) {
        return separate || check_separator(adc, source, findings);
    }
    vidadc_finding(
        findings, "sync-select",
        "Vsync is forced to come from %s, which has none; write 0e=%02x",
        separate ? "the separator" : "the VSYNC pin",
        adc->state.regs[AD9883_SYNC] & ~AD9883_SYNC_VSYNC_OVERRIDE);
    return false;
}

/* Returns whether the PLL has an Hsync to work with. */
static bool check_hsync(const Ad9883 *adc, const VidadcSyncPlan *source,
                        GString *findings)
{
    const Ad9883Sync *sync = &adc->sync;
    uint8_t control = adc->state.regs[AD9883_SYNC];

    if (!sync->line.count) {
        vidadc_finding(findings, "sync-select",
                       "Hsync is forced to come from %s, which has none; "
                       "write 0e=%02x",
                       sync->from_sog ? "SOGIN" : "the HSYNC pin",
                       control & ~AD9883_SYNC_HSYNC_OVERRIDE);
        return false;
    }
    if ((control & AD9883_SYNC_POLARITY_OVERRIDE) &&
        !!(control & AD9883_SYNC_HSYNC_HIGH) != sync->hsync_high) {
        vidadc_finding(findings, "sync-polarity",
                       "Hsync is %s but forced the other way, so timing is off "
                       "by its %d pixels; write 0e=%02x",
                       sync->hsync_high ? "positive" : "negative",
                       source->mode->hsync, control ^ AD9883_SYNC_HSYNC_HIGH);
    }
    return true;
}

static void check_divider(const Ad9883 *adc, const VidadcSyncPlan *source,
                          GString *findings)
{
    int divider = source->htotal - 1;
    g_autofree char *cure =
        divider <= MAX_DIVIDER
            ? g_strdup_printf("write %d (01=%02x 02=%02x)", divider,
                              divider >> 4, (divider & 0xf) << 4)
            : g_strdup("no divider reaches that");

    if (adc->pll.clocks != source->htotal) {
        vidadc_finding(findings, "divider-mismatch",
                       "%d samples a line, but the source has %d; %s",
                       adc->pll.clocks, source->htotal, cure);
    }
}

/* The range is chosen for the clock that the right divider gives. */
static char *range_cure(const Ad9883 *adc, const VidadcSyncPlan *source)
{
    int64_t clock_hz = VIDADC_FS_PER_S / adc->chip.signal->step_fs;
    int best = 0;

    while (best + 1 < AD9883_VCO_RANGES &&
           clock_hz > ad9883_vco_range_mhz(adc, best)[1] * VIDADC_PPM) {
        best++;
    }
    if (best == ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE)) {
        return g_strdup(adc->pll.clocks == source->htotal
                            ? "no range has it"
                            : "put the divider right");
    }
    return g_strdup_printf(
        "write 03=%02x",
        vidadc_field_make((uint32_t)best, AD9883_PLL_VCO_RANGE) |
            (adc->state.regs[AD9883_PLL] & AD9883_PLL_CURRENT));
}

static void check_rates(const Ad9883 *adc, const VidadcSyncPlan *source,
                        GString *findings)
{
    int64_t clock_hz = adc->pll.wanted_hz, line_hz = clock_hz / adc->pll.clocks;
    int64_t max_hz = adc->chip.settings.speed_grade
                         ? SLOW_GRADE_HZ
                         : adc->chip.model->max_clock_hz;
    int range = ad9883_get(adc, AD9883_PLL, AD9883_PLL_VCO_RANGE);
    const int *edges_mhz = ad9883_vco_range_mhz(adc, range);
    bool outside = exceeds(edges_mhz[0] * VIDADC_PPM, clock_hz) ||
                   exceeds(clock_hz, edges_mhz[1] * VIDADC_PPM);

    if (outside && !adc->state.written[CAT9883_PLL_SETUP]) {
        g_autofree char *cure = range_cure(adc, source);

        vidadc_finding(findings, "vco-range",
                       "%.2f MHz is outside range %d, %d to %d MHz; %s",
                       mhz(clock_hz), range, edges_mhz[0], edges_mhz[1], cure);
    }
    if (exceeds(clock_hz, max_hz)) {
        vidadc_finding(findings, "speed-grade",
                       "%.2f MHz is over this part's %.0f MSPS; use a faster "
                       "part or a slower mode",
                       mhz(clock_hz), mhz(max_hz));
    }
    if (exceeds(adc->chip.model->min_line_hz, line_hz) ||
        exceeds(line_hz, adc->chip.model->max_line_hz)) {
        vidadc_finding(findings, "line-rate",
                       "Hsync at %.1f kHz is outside the part's 15 to 110 kHz; "
                       "use another mode",
                       (double)line_hz / 1e3);
    }
}

static void check_lock(const Ad9883 *adc, GString *findings)
{
    const Ad9883Pll *pll = &adc->pll;
    const uint8_t *regs = adc->state.regs;

    if (pll->lock == AD9883_OUT_OF_RANGE) {
        vidadc_finding(findings, "pll-unlocked",
                       "the VCO stops at %.2f MHz, but the divider asks for "
                       "%.2f; put the divider or the VCO range right",
                       mhz(pll->clocks * VIDADC_FS_PER_S / pll->line_fs),
                       mhz(pll->wanted_hz));
    } else if (pll->lock == AD9883_ALWAYS_COASTING) {
        vidadc_finding(findings, "pll-unlocked", "coast never ends; check %s",
                       regs[AD9883_CONTROL] & AD9883_CONTROL_COAST_ON_VSYNC
                           ? "11, 12 and 13"
                           : "the COAST pin against its polarity in 0f");
    } else if (pll->lock == AD9883_NO_REFERENCE) {
        vidadc_finding(findings, "pll-unlocked",
                       "Hsync has no steady rate; put sync right first");
    }
}

static void check_coast(const Ad9883 *adc, GString *findings)
{
    const Ad9883Sync *sync = &adc->sync;
    const VidadcPulse *vsync = &sync->field.pulses[0];
    int64_t line_fs = sync->timing.line_fs, before = 0, after = 0;

    if (!adc->pll.uncovered_kicks) {
        return;
    }
    /* How far the trouble reaches, from the nearest Vsync; rounded outwards. */
    for (int line = 0; line < sync->lines && sync->field.count; line++) {
        int64_t since_fs = vidadc_mod_centred(
            sync->timing.origin_fs + line * line_fs - vsync->start_fs,
            sync->field.period_fs / sync->field.count);

        if (adc->pll.kicks[line]) {
            before = MAX(before, -since_fs / line_fs);
            after = MAX(after,
                        vidadc_div_ceil(since_fs - vsync->width_fs, line_fs));
        }
    }
    vidadc_finding(findings, "no-coast",
                   "%d false or missing Hsync edges a frame reach the PLL; "
                   "write 0f=%02x 12=%02x 13=%02x",
                   adc->pll.uncovered_kicks,
                   adc->state.regs[AD9883_CONTROL] |
                       AD9883_CONTROL_COAST_ON_VSYNC,
                   (int)MIN(before, UINT8_MAX), (int)MIN(after, UINT8_MAX));
}

void ad9883_findings(VidadcChip *chip, const VidadcSyncPlan *source,
                     int64_t now_ns, GString *findings)
{
    Ad9883 *adc = (Ad9883 *)chip;
    uint8_t control = adc->state.regs[AD9883_CONTROL];
    bool has_vsync;

    check_registers(adc, findings);
    if (!(control & AD9883_CONTROL_POWER_ON)) {
        vidadc_finding(findings, "powered-down",
                       "the clock and the converters are off; write 0f=%02x",
                       control | AD9883_CONTROL_POWER_ON);
        return;
    }
    check_outputs(adc, findings);
    /* Past a mistake in sync, all else would only be its consequence. */
    if (!source || !check_slicer(adc, source, findings) ||
        !check_hsync(adc, source, findings)) {
        return;
    }
    has_vsync = check_vsync(adc, source, findings);
    check_divider(adc, source, findings);
    check_rates(adc, source, findings);
    if (has_vsync || adc->pll.lock != AD9883_ALWAYS_COASTING) {
        check_lock(adc, findings);
    }
    if (has_vsync) {
        check_coast(adc, findings);
    }
    if (adc->pll.lock == AD9883_LOCKED) {
        ad9883_video_findings(adc, source, now_ns, findings);
    }
}
