/* SPDX-License-Identifier: MIT */
#include "source/dac.h"

#include <string.h>

#include "analog/prefetch.h"

#define SD_MAX_HEIGHT 576
#define OVER_WHITE_PERCENT 117
#define OVER_WHITE_MAX_MV 2000

VidadcLumaWeights vidadc_luma_weights(const VidadcMode *mode)
{
    return mode->height > SD_MAX_HEIGHT ? (VidadcLumaWeights){ 2126, 722 }
                                        : (VidadcLumaWeights){ 2990, 1140 };
}

/* Each row sums to exactly white or 0, so that greys have no colour. */
static void set_ypbpr_weights(VidadcDac *dac, int64_t white_q8)
{
    VidadcLumaWeights luma = vidadc_luma_weights(dac->plan->mode);
    int64_t kr = luma.red, kb = luma.blue;
    int64_t half_q8 = white_q8 / 2;
    int64_t red_blue[VIDADC_CHANNELS][2] = {
        [VIDADC_RED] = { half_q8, -vidadc_div_round(half_q8 * kb,
                                                    VIDADC_LUMA_ONE - kr) },
        [VIDADC_GREEN] = { vidadc_div_round(white_q8 * kr, VIDADC_LUMA_ONE),
                           vidadc_div_round(white_q8 * kb, VIDADC_LUMA_ONE) },
        [VIDADC_BLUE] = { -vidadc_div_round(half_q8 * kr, VIDADC_LUMA_ONE - kb),
                          half_q8 },
    };

    for (int out = 0; out < VIDADC_CHANNELS; out++) {
        int64_t sum_q8 = out == VIDADC_GREEN ? white_q8 : 0;
        int16_t *weights_q8 = dac->weights_q8[out];

        weights_q8[VIDADC_RED] = (int16_t)red_blue[out][0];
        weights_q8[VIDADC_BLUE] = (int16_t)red_blue[out][1];
        weights_q8[VIDADC_GREEN] =
            (int16_t)(sum_q8 - red_blue[out][0] - red_blue[out][1]);
    }
}

VidadcDac vidadc_dac(const VidadcSyncPlan *plan)
{
    const VidadcSettings *settings = plan->settings;
    int64_t white_q8 =
        vidadc_div_round(vidadc_level_from_mv(settings->level_mv * 256), 255);
    VidadcLevel sync = (VidadcLevel)vidadc_level_from_mv(settings->sync_mv);
    VidadcDac dac = {
        .kernels = vidadc_kernels(),
        .plan = plan,
        
        .mark_levels = {
            [VIDADC_MARK_SYNC] = (VidadcLevel)-sync,
            [VIDADC_MARK_POSITIVE_LOBE] = sync,
            [VIDADC_MARK_OVER_WHITE] = (VidadcLevel)vidadc_level_from_mv(
                MIN(settings->level_mv * OVER_WHITE_PERCENT / 100,
                    OVER_WHITE_MAX_MV)),
        },
    };

    if (settings->encoding == VIDADC_ENCODING_YPBPR) {
        set_ypbpr_weights(&dac, white_q8);
    } else {
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            dac.weights_q8[channel][channel] = (int16_t)white_q8;
        }
    }
    return dac;
}

/* Part of one line: the columns from @first up to @end. */
typedef struct Span {
    const VidadcCanvas *canvas;
    int64_t frame;
    int line, first, end;
    VidadcLevel *out[VIDADC_CHANNELS];
} Span;

static void encode(const VidadcDac *dac,
                   VidadcLevel *const out[VIDADC_CHANNELS],
                   const uint8_t *const rgb[VIDADC_CHANNELS], int count)
{
    if (dac->plan->settings->encoding == VIDADC_ENCODING_YPBPR) {
        dac->kernels->mix(out, rgb, count, dac->weights_q8);
        return;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        dac->kernels->widen(out[channel], rgb[channel], count,
                            dac->weights_q8[channel][channel]);
    }
}

static void prefetch_row(const Span *span, int row, int first, int end)
{
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        const uint8_t *codes =
            vidadc_canvas_row(span->canvas, channel, span->frame, row);

        vidadc_prefetch_picture(channel, codes + first, end - first);
    }
}

static void draw_picture(const VidadcDac *dac, const Span *span)
{
    const VidadcMode *mode = dac->plan->mode;
    int left = mode->hsync + mode->hback;
    int first = CLAMP(left, span->first, span->end);
    int end = CLAMP(left + mode->width, first, span->end);
    int row = end > first ? vidadc_mode_row_of_line(mode, span->line) : -1;
    int repeats = vidadc_mode_scans(mode);
    const uint8_t *rgb[VIDADC_CHANNELS];
    VidadcLevel *out[VIDADC_CHANNELS];

    if (row < 0) {
        first = end = span->end;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        memset(span->out[channel], 0,
               (size_t)(first - span->first) * sizeof(VidadcLevel));
        memset(span->out[channel] + (end - span->first), 0,
               (size_t)(span->end - end) * sizeof(VidadcLevel));
    }
    if (row < 0) {
        return;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        rgb[channel] = vidadc_canvas_row(span->canvas, channel, span->frame,
                                         row / repeats) +
                       (first - left);
        out[channel] = span->out[channel] + (first - span->first);
    }
    encode(dac, out, rgb, end - first);
    row += vidadc_mode_fields(mode);
    if (row < mode->height) {
        prefetch_row(span, row / repeats, first - left, end - left);
    }
}

/* The marks of the span's own line, or with @ahead those of the next. */
static void draw_marks(const VidadcDac *dac, const Span *span, bool ahead)
{
    const VidadcSyncPlan *plan = dac->plan;
    VidadcMark marks[VIDADC_MAX_MARKS];
    int count = vidadc_sync_marks(plan, span->frame,
                                  (span->line + ahead) % plan->vtotal, marks);

    for (int i = 0; i < count; i++) {
        int start = marks[i].start + (ahead ? plan->htotal : 0);
        int end = MIN(start + marks[i].length, span->end);
        VidadcLevel level = dac->mark_levels[marks[i].kind];

        for (int x = MAX(start, span->first); x < end; x++) {
            span->out[VIDADC_GREEN][x - span->first] = level;
        }
    }
}

void vidadc_dac_steps(const VidadcDac *dac, const VidadcCanvas *canvas,
                      int64_t frame, int64_t first, int count,
                      VidadcLevel *const out[VIDADC_CHANNELS])
{
    const VidadcSyncPlan *plan = dac->plan;
    int step = (int)vidadc_mod(first, (int64_t)plan->htotal * plan->vtotal);
    Span span = { .canvas = canvas,
                  .frame = frame,
                  .line = step / plan->htotal,
                  .first = step % plan->htotal };

    for (int done = 0; done < count;) {
        span.end = MIN(span.first + count - done, plan->htotal);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            span.out[channel] = out[channel] + done;
        }
        draw_picture(dac, &span);
        if (plan->settings->sync == VIDADC_SYNC_GREEN) {
            draw_marks(dac, &span, false);
            if (plan->shape == VIDADC_SHAPE_TRI_LEVEL) {
                draw_marks(dac, &span, true);
            }
        }
        done += span.end - span.first;
        span.line = span.line + 1 < plan->vtotal ? span.line + 1 : 0;
        span.first = 0;
    }
}
