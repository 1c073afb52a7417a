/* SPDX-License-Identifier: MIT */
/* Where fields begin and where the picture is said to be: SAV, EAV, V and F. */
#include "tvp7002/tvp7002.h"

#include <string.h>

#define LATENCY_444_CLOCKS 18
#define LATENCY_422_CLOCKS 39
/* What AVID start is above the first sample after SAV */
#define EMBEDDED_DELAY_CLOCKS 27
/* From AVID start to the rise of data enable */
#define ENABLE_DELAY_CLOCKS 9
#define CODE_WORDS 4

bool tvp7002_is_interlaced(const Tvp7002 *adc)
{
    return adc->genlock.sync.field.count == 2 && adc->genlock.sync.lines % 2;
}

bool tvp7002_vsout_is_direct(const Tvp7002 *adc)
{
    return TVP7002_FIELD(adc, BYPASS, VSYNC) ||
           TVP7002_FIELD(adc, MISC4, VSOUT_DIRECT);
}

bool tvp7002_field_start(const Tvp7002 *adc, VidadcPulse pulse,
                         Tvp7002FieldStart *start)
{
    const GenlockSync *sync = &adc->genlock.sync;
    int64_t line_fs = sync->timing.line_fs;
    int half_line = (int)vidadc_div_floor(
        2 * (pulse.start_fs - sync->timing.origin_fs), line_fs);

    *start = (Tvp7002FieldStart){
        .half_line = tvp7002_is_interlaced(adc) ? half_line : half_line & ~1,
        .half_lines_wide =
            (int)MAX(vidadc_div_round(2 * pulse.width_fs, line_fs), 1),
        .second = tvp7002_is_interlaced(adc) && half_line & 1,
    };
    return !start->second || sync->from_separator ||
           tvp7002_vsout_is_direct(adc);
}

static void mark_lines(Tvp7002 *adc, int first, int count, uint8_t flag)
{
    int lines = adc->genlock.sync.lines;

    for (int i = 0; i < MIN(count, lines); i++) {
        adc->flags[vidadc_mod(first + i, lines)] |= flag;
    }
}

void tvp7002_framing_derive(Tvp7002 *adc)
{
    const GenlockSync *sync = &adc->genlock.sync;
    int f_lines[2] = { 0 };
    bool has_second = false;

    memset(adc->flags, 0, sizeof(adc->flags));
    if (!sync->lines) {
        return;
    }
    for (int i = 0; i < sync->field.count; i++) {
        Tvp7002FieldStart start;

        if (tvp7002_field_start(adc, sync->field.pulses[i], &start)) {
            mark_lines(adc,
                       (start.half_line >> 1) -
                           tvp7002_byte(adc, TVP7002_VBLK_START(start.second)),
                       tvp7002_byte(adc, TVP7002_VBLK_LENGTH(start.second)),
                       TVP7002_FLAG_V);
            f_lines[start.second] =
                ((start.half_line + 1) >> 1) +
                (int8_t)tvp7002_byte(adc, TVP7002_F_START(start.second));
            has_second |= start.second;
        }
    }
    if (has_second) {
        mark_lines(adc, f_lines[1],
                   (int)vidadc_mod(f_lines[0] - f_lines[1], sync->lines),
                   TVP7002_FLAG_F);
    }
}

bool tvp7002_embeds_syncs(const Tvp7002 *adc)
{
    int range = TVP7002_FIELD(adc, FORMAT, RANGE);

    return TVP7002_FIELD(adc, FORMAT, EMBED) &&
           TVP7002_FIELD(adc, FORMAT, 422) &&
           (range == TVP7002_RANGE_EXTENDED || range == TVP7002_RANGE_VIDEO);
}

int tvp7002_latency_clocks(const Tvp7002 *adc)
{
    return TVP7002_FIELD(adc, FORMAT, 422) ? LATENCY_422_CLOCKS
                                           : LATENCY_444_CLOCKS;
}

/* From AVID start less @early, up to AVID stop less that and @short_by. */
static Tvp7002Stretch avid_stretch(const Tvp7002 *adc, int early, int short_by)
{
    int start = tvp7002_word(adc, TVP7002_AVID_START) & TVP7002_AVID_BITS;
    int stop = tvp7002_word(adc, TVP7002_AVID_STOP) & TVP7002_AVID_BITS;
    int clocks = adc->genlock.pll.clocks;

    return (Tvp7002Stretch){ (int)vidadc_mod(start - early, clocks),
                             (int)vidadc_mod(stop - start - short_by, clocks) };
}

Tvp7002Stretch tvp7002_embedded_stretch(const Tvp7002 *adc)
{
    return avid_stretch(adc, EMBEDDED_DELAY_CLOCKS, CODE_WORDS);
}

Tvp7002Stretch tvp7002_enabled_stretch(const Tvp7002 *adc)
{
    return avid_stretch(adc, tvp7002_latency_clocks(adc) - ENABLE_DELAY_CLOCKS,
                        0);
}

/* As in BT.656: 1, F, V, H and four bits that protect them, then two of 0. */
static uint16_t status_word(const Tvp7002 *adc, int64_t line, bool h)
{
    int lines = adc->genlock.sync.lines;
    int flags = lines ? adc->flags[vidadc_mod(line, lines)] : TVP7002_FLAG_V;
    bool f = flags & TVP7002_FLAG_F, v = flags & TVP7002_FLAG_V;

    return (uint16_t)(1 << 9 | f << 8 | v << 7 | h << 6 | (v ^ h) << 5 |
                      (f ^ h) << 4 | (f ^ v) << 3 | (f ^ v ^ h) << 2);
}

/* The code begins @at words into the run, and has the flags of @line. */
static void embed_code(const Tvp7002 *adc, int64_t line, bool h, int at,
                       int count, uint16_t *const lanes[VIDADC_LANES])
{
    for (int i = MAX(-at, 0); i < MIN(count - at, CODE_WORDS); i++) {
        uint16_t preamble = i ? 0 : VIDADC_WIDE_MAX;

        lanes[VIDADC_GREEN][at + i] = lanes[VIDADC_BLUE][at + i] =
            i == CODE_WORDS - 1 ? status_word(adc, line, h) : preamble;
    }
}

void tvp7002_embed_syncs(const Tvp7002 *adc, int64_t line, Tvp7002Stretch run,
                         uint16_t *const lanes[VIDADC_LANES])
{
    Tvp7002Stretch active = tvp7002_embedded_stretch(adc);

    /* The codes of the lines around can reach into this one. */
    for (int other = -2; other <= 1; other++) {
        int at = other * adc->genlock.pll.clocks + active.first - run.first;

        embed_code(adc, line + other, false, at - CODE_WORDS, run.count, lanes);
        embed_code(adc, line + other + 1, true, at + active.count, run.count,
                   lanes);
    }
}
