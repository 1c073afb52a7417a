/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/verdict.h"

#include <string.h>

#include "machine/qemu/chip-state.h"
#include "test/judge-frame.h"
#include "test/timings.h"

#define XBGR_BYTES 4
#define FIELD_ROWS_OF_625 288

struct FuzzJudge {
    const VidadcChipModel *chip;
    FuzzVerdicts verdicts;
    char *usual_sync;
    /* What the source sends; most inputs leave the mode alone. */
    char *mode_text;
    VidadcMode mode;
    Frame expected;
};

FuzzJudge *fuzz_judge_new(const VidadcChipModel *chip, VidadcSource *usual,
                          const FuzzVerdicts *verdicts)
{
    FuzzJudge *judge = g_new0(FuzzJudge, 1);

    judge->chip = chip;
    judge->verdicts = *verdicts;
    judge->verdicts.policy.can_fail = true;
    judge->verdicts.policy.fail_on = VIDADC_SEVERITY_ERROR;
    judge->usual_sync = vidadc_source_get(usual, "sync");
    return judge;
}

void fuzz_judge_free(FuzzJudge *judge)
{
    g_free(judge->usual_sync);
    g_free(judge->mode_text);
    frame_clear(&judge->expected);
    g_free(judge);
}

static bool follow_source(FuzzJudge *judge, const char *mode_text)
{
    g_autoptr(VidadcSource) source = NULL;

    if (!g_strcmp0(mode_text, judge->mode_text)) {
        return true;
    }
    source = vidadc_source_new();
    if (!vidadc_source_set(source, "mode", mode_text, 0, NULL) ||
        !vidadc_source_set(source, "pattern", FUZZ_PATTERN, 0, NULL) ||
        !vidadc_source_start(source, 0, NULL)) {
        return false;
    }
    g_free(judge->mode_text);
    judge->mode_text = g_strdup(mode_text);
    judge->mode = *vidadc_source_plan(source)->mode;
    frame_clear(&judge->expected);
    judge->expected = frame_from_canvas(vidadc_source_still(source));
    return true;
}

static bool is_owed(const FuzzJudge *judge, const char *sync)
{
    for (int i = 0; i < SIGNAL_KINDS; i++) {
        if (judge->verdicts.owed_kinds[i] &&
            g_str_equal(signal_kinds[i].sync, sync)) {
            return true;
        }
    }
    return g_str_equal(judge->usual_sync, sync);
}

static bool is_625_lines(int height)
{
    return height % FIELD_ROWS_OF_625 == 0;
}

static bool has_size(const FuzzFrame *frame, const VidadcMode *mode)
{
    return frame->width == (uint32_t)mode->width &&
           frame->height == (uint32_t)mode->height;
}

/* Where sync cannot tell the mode, the driver is not to blame for another. */
static bool can_be_right(const FuzzJudge *judge, const FuzzFrame *frame)
{
    const VidadcMode *mode = &judge->mode;

    if (!vidadc_chip_model_takes(judge->chip, mode) ||
        mode->flags & VIDADC_MODE_EVEN_TOTAL) {
        return false;
    }
    /* A standard has one size, so 240p does not fit 525 lines; 625 is wrong. */
    if (!frame->htotal) {
        return has_size(frame, mode) ||
               is_625_lines((int)frame->height) != is_625_lines(mode->height);
    }
    return !mode_is_ambiguous(mode, judge->chip) ||
           (has_size(frame, mode) &&
            frame->htotal == (uint32_t)vidadc_mode_htotal(mode) &&
            frame->hsync == (uint32_t)mode->hsync &&
            frame->hback == (uint32_t)mode->hback &&
            frame->vback == (uint32_t)mode->vback);
}

/* None if the guest's figures do not fit its bytes */
static Frame unpack(const FuzzFrame *frame, const uint8_t *xbgr, size_t bytes)
{
    size_t count = (size_t)frame->width * frame->height;
    uint8_t *rgb, *out;

    if (!count || frame->stride / XBGR_BYTES < frame->width ||
        bytes / frame->stride < frame->height) {
        return (Frame){ 0 };
    }
    out = rgb = g_malloc(count * VIDADC_CHANNELS);
    for (size_t y = 0; y < frame->height; y++) {
        const uint8_t *in = xbgr + y * frame->stride;

        for (size_t x = 0; x < frame->width; x++, in += XBGR_BYTES) {
            *out++ = in[2];
            *out++ = in[1];
            *out++ = in[0];
        }
    }
    return (Frame){ (int)frame->width, (int)frame->height,
                    g_bytes_new_take(rgb, count * VIDADC_CHANNELS) };
}

/* The cause, or NULL if all is right */
static const char *find_cause(const FuzzJudge *judge, const GArray *findings,
                              const FuzzFrame *frame, const Frame *seen,
                              char **shortfall)
{
    const VidadcFinding *failing =
        findings_fail(&judge->verdicts.policy, findings);
    Levels levels[VIDADC_CHANNELS];

    /* That brings any finding with it, and would hide their other causes. */
    if (!has_size(frame, &judge->mode)) {
        *shortfall = g_strdup_printf("the driver has taken it for %ux%u",
                                     frame->width, frame->height);
        return "other-mode";
    }
    if (failing) {
        *shortfall = finding_line(failing);
        return failing->id;
    }
    if (!seen->rgb) {
        *shortfall = g_strdup(SHORTFALL_NO_FRAMES);
        return CAUSE_NO_FRAMES;
    }
    *shortfall = frame_compare(seen, &judge->expected,
                               judge_frame_tolerance(judge->chip), levels);
    return *shortfall ? judge_frame_cause(seen, &judge->expected, shortfall)
                      : NULL;
}

static void add_line(FuzzOutcome *outcome, const char *signal, const char *text)
{
    g_autofree char *before = outcome->console;

    outcome->console = g_strdup_printf("%sIn %s, %s\n", before, signal, text);
}

void fuzz_judge(FuzzJudge *judge, GVariant *exhibit, FuzzOutcome *outcome)
{
    g_autoptr(GVariant) header = NULL, pixels = NULL;
    g_autoptr(GArray) findings = NULL;
    g_autofree char *shortfall = NULL, *signal = NULL;
    g_auto(Frame) seen = { 0 };
    const char *mode, *sync, *json, *cause;
    FuzzFrame frame;

    g_variant_get(exhibit, "(@ay&s&s&s@ay)", &header, &mode, &sync, &json,
                  &pixels);
    findings = findings_parse(json, NULL);
    if (!findings || g_variant_get_size(header) != sizeof(frame) ||
        !follow_source(judge, mode)) {
        outcome->title = g_strdup("QEMU has sent a damaged frame");
        return;
    }
    memcpy(&frame, g_variant_get_data(header), sizeof(frame));
    signal = g_str_equal(sync, judge->usual_sync)
                 ? g_strdup(mode)
                 : g_strconcat(mode, " with sync=", sync, NULL);
    if (!is_owed(judge, sync)) {
        add_line(outcome, signal, "--signals asks for no picture");
        return;
    }
    if (!can_be_right(judge, &frame)) {
        add_line(outcome, signal, "no driver is held to a picture");
        return;
    }
    seen =
        unpack(&frame, g_variant_get_data(pixels), g_variant_get_size(pixels));
    cause = find_cause(judge, findings, &frame, &seen, &shortfall);
    add_line(outcome, signal, cause ? shortfall : "the picture is right");
    if (cause) {
        outcome->title = g_strconcat("wrong result: ", cause, NULL);
        outcome->frame = seen;
        seen.rgb = NULL;
    }
}
