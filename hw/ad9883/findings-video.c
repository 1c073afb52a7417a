/* SPDX-License-Identifier: MIT */
/* Findings about phase, clamp and levels. They assume a locked clock. */
#include "ad9883/ad9883.h"

#include "chip/inspect.h"
#include "core/findings.h"

#define USUAL_CLAMP_CLOCKS 20

static void check_phase(const Ad9883 *adc, GString *findings)
{
    const VidadcSignal *signal = adc->chip.signal;
    int64_t pixel_fs = signal->step_fs;
    int phase = ad9883_get(adc, AD9883_PHASE, AD9883_PHASE_STEPS);
    int64_t from_edge_fs = ABS(vidadc_mod_centred(
        vidadc_div_round(phase * pixel_fs, VIDADC_PHASES) - signal->skew_fs,
        pixel_fs));
    /* If edges fill the pixel, the best quarter of it is as good as it gets. */
    int64_t needed_fs =
        MIN((signal->ramp_fs + adc->pll.jitter_fs) / 2, pixel_fs * 3 / 8);
    uint32_t best = (uint32_t)vidadc_mod(
        vidadc_div_round((signal->skew_fs + pixel_fs / 2) * VIDADC_PHASES,
                         pixel_fs),
        VIDADC_PHASES);

    if (from_edge_fs < needed_fs) {
        vidadc_finding(
            findings, "phase-on-edge",
            "phase %d samples %.2f ns from a pixel's edge, and needs "
            "%.2f; write %u (04=%02x)",
            phase, (double)from_edge_fs / 1e6, (double)needed_fs / 1e6, best,
            vidadc_field_make(best, AD9883_PHASE_STEPS));
    }
}

/* A window in the middle of the back porch. */
static char *clamp_cure(const Ad9883 *adc, const VidadcSyncPlan *source)
{
    const VidadcMode *mode = source->mode;
    int lobe = source->shape == VIDADC_SHAPE_TRI_LEVEL ? mode->hsync : 0;
    int duration = CLAMP(mode->hback / 2, 1, USUAL_CLAMP_CLOCKS);
    int placement = MIN(lobe + (mode->hback - duration) / 2, UINT8_MAX);

    if (ad9883_get(adc, AD9883_CONTROL, AD9883_CONTROL_CLAMP_EXTERNAL)) {
        return g_strdup("check the CLAMP pin's timing, and its polarity in 0f");
    }
    if (adc->sync.timing.width_fs > adc->sync.timing.line_fs / 2) {
        return g_strdup("put the Hsync polarity right");
    }
    return g_strdup_printf("write 05=%02x 06=%02x", placement, duration);
}

/* Returns whether each channel is clamped to the level that it needs. */
static bool check_encoding(const Ad9883 *adc, const VidadcSyncPlan *source,
                           GString *findings)
{
    const uint8_t *regs = adc->state.regs;
    bool ypbpr = source->settings->encoding == VIDADC_ENCODING_YPBPR;
    int midscale = ypbpr ? AD9883_SOG_MIDSCALE(VIDADC_RED) |
                               AD9883_SOG_MIDSCALE(VIDADC_BLUE)
                         : 0;
    int proper = (regs[AD9883_SOG] & ~AD9883_SOG_MIDSCALE_ALL) | midscale;

    if (!ypbpr && !(regs[AD9883_FORMAT] & AD9883_FORMAT_444)) {
        vidadc_finding(findings, "output-format",
                       "4:2:2 halves the red and blue of an RGB source; write "
                       "15=%02x",
                       regs[AD9883_FORMAT] | AD9883_FORMAT_444);
    }
    if (regs[AD9883_SOG] != proper) {
        vidadc_finding(findings, "clamp-level", "%s; write 10=%02x",
                       ypbpr ? "YPbPr needs Pb and Pr clamped to midscale, and "
                               "Y to ground"
                             : "RGB needs every channel clamped to ground",
                       proper);
    }
    return regs[AD9883_SOG] == proper;
}

static char *clipping_cure(const Ad9883 *adc, int channel,
                           const VidadcClipping *clipping)
{
    bool midscale = ad9883_get(adc, AD9883_SOG, AD9883_SOG_MIDSCALE(channel));
    int64_t black = adc->transfers[channel].black_code;
    int64_t neutral = midscale ? 128 : 0, shift;
    int64_t span =
        midscale ? 2 * MAX(clipping->highest_code - black,
                           black - clipping->lowest_code)
                 : clipping->highest_code - MIN(clipping->lowest_code, black);
    int64_t gain =
        vidadc_div_ceil((255 + adc->state.regs[AD9883_GAIN + channel]) * span,
                        255) -
        255;

    if (gain > UINT8_MAX) {
        return g_strdup("even the widest range, 1 V, is too small");
    }
    if (span > 256) {
        return g_strdup_printf("write %02x=%02x", AD9883_GAIN + channel,
                               (int)gain);
    }
    /* The offset that brings the end that is cut off back into range. */
    shift = clipping->below ? -clipping->lowest_code
                            : UINT8_MAX - clipping->highest_code;
    return g_strdup_printf(
        "write %02x=%02x", AD9883_OFFSET + channel,
        ad9883_offset_register(adc, (int)(black - neutral + shift)));
}

static void check_clipping(Ad9883 *adc, const VidadcSyncPlan *source,
                           int64_t now_ns, GString *findings)
{
    static const char *const names[] = { "red", "green", "blue" };
    VidadcClipping clipping[VIDADC_CHANNELS];

    vidadc_inspect_clipping(&adc->chip, source, now_ns, adc->transfers,
                            clipping);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        g_autofree char *cure = clipping_cure(adc, channel, &clipping[channel]);

        vidadc_report_clipping(&clipping[channel], names[channel], cure,
                               findings);
    }
}

void ad9883_video_findings(Ad9883 *adc, const VidadcSyncPlan *source,
                           int64_t now_ns, GString *findings)
{
    g_autofree char *cure = clamp_cure(adc, source);
    bool black_found = vidadc_report_clamp(&adc->chip, source, cure, findings);
    bool levels_suit = check_encoding(adc, source, findings);

    if (adc->pll.clocks == source->htotal) {
        check_phase(adc, findings);
    }
    /* A wrong clamp clips too, but gain and offset are no cure for that. */
    if (black_found && levels_suit) {
        check_clipping(adc, source, now_ns, findings);
    }
}
