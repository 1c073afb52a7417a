/* SPDX-License-Identifier: MIT */
/* From figures to a mode, whichever form they came in: the limits are here. */
#include "source/modes/text.h"

#include "core/error.h"
#include "core/wire.h"

#define MIN_CLOCK_MHZ 3
#define MAX_CLOCK_MHZ 400
#define MIN_TOTAL 64
#define MIN_FIELD_HZ 10
#define MAX_FIELD_HZ 300

void vidadc_remark(VidadcModeReading *reading, const char *format, ...)
{
    va_list arguments;

    g_string_append(reading->remarks, reading->remarks->len ? "; " : "");
    va_start(arguments, format);
    g_string_append_vprintf(reading->remarks, format, arguments);
    va_end(arguments);
}

GRegex *vidadc_regex(const char *pattern)
{
    return g_regex_new(
        pattern, G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
}

char *vidadc_replace(const char *text, const char *pattern, const char *with)
{
    g_autoptr(GRegex) regex = vidadc_regex(pattern);
    char *replaced = g_regex_replace(regex, text, -1, 0, with, 0, NULL);

    /* The matcher gives up on some huge texts, which then mean nothing. */
    return replaced ? replaced : g_strdup("");
}

bool vidadc_read_figures(char *const *words, int count, int *figures,
                         GError **error)
{
    for (int i = 0; i < count; i++) {
        guint64 figure;

        if (!words[i]) {
            return vidadc_fail(error, "it needs %d figures, and has %d", count,
                               i);
        }
        if (!g_ascii_string_to_unsigned(words[i], 10, 0, VIDADC_MAX_FIGURE,
                                        &figure, NULL)) {
            return vidadc_fail(error,
                               "'%.40s' is not a whole number from 0 to %d",
                               words[i], VIDADC_MAX_FIGURE);
        }
        figures[i] = (int)figure;
    }
    return true;
}

bool vidadc_read_rate(const char *word, int64_t *millihz, GError **error)
{
    char *end;
    double hz = g_ascii_strtod(word, &end);

    if (!g_ascii_isdigit(*word) || *end || !(hz < VIDADC_MAX_FIGURE)) {
        return vidadc_fail(error, "'%.40s' is not a rate in Hz", word);
    }
    *millihz = vidadc_div_round((int64_t)(hz * 1e4), 10);
    return true;
}

static bool check_axis(const VidadcAxis *axis, const char *name, int scans,
                       int max_total, GError **error)
{
    if (axis->display < 1 || axis->sync_start < axis->display ||
        axis->sync_end <= axis->sync_start || axis->total <= axis->sync_start) {
        return vidadc_fail(error,
                           "the %s figures must rise: display %d, sync start "
                           "%d, sync end %d, total %d",
                           name, axis->display, axis->sync_start,
                           axis->sync_end, axis->total);
    }
    if (axis->total * scans < MIN_TOTAL || axis->total * scans > max_total) {
        return vidadc_fail(error, "the %s total is %d, not from %d to %d", name,
                           axis->total * scans, MIN_TOTAL, max_total);
    }
    return true;
}

static bool check_limits(const VidadcTiming *timing, int scans, GError **error)
{
    const VidadcAxis *h = &timing->h, *v = &timing->v;

    if (timing->clock_hz < MIN_CLOCK_MHZ * VIDADC_PPM ||
        timing->clock_hz > MAX_CLOCK_MHZ * VIDADC_PPM) {
        return vidadc_fail(error, "the clock is %.9g MHz, not from %d to %d",
                           (double)timing->clock_hz / 1e6, MIN_CLOCK_MHZ,
                           MAX_CLOCK_MHZ);
    }
    if (!check_axis(h, "horizontal", 1, VIDADC_MODE_MAX_HTOTAL, error) ||
        !check_axis(v, "vertical", scans, VIDADC_MAX_LINES - 1, error)) {
        return false;
    }
    if (h->display > VIDADC_MODE_MAX_WIDTH) {
        return vidadc_fail(error, "it is wider than %d pixels",
                           VIDADC_MODE_MAX_WIDTH);
    }
    if (2 * (h->sync_end - h->sync_start) >= h->total) {
        return vidadc_fail(error, "Hsync must be shorter than half a line, or "
                                  "its polarity would be the other one");
    }
    if (v->sync_end > v->total ||
        4 * (v->sync_end - v->sync_start) > v->total) {
        return vidadc_fail(error,
                           "Vsync must end within the total, and last at "
                           "most a quarter of it");
    }
    return true;
}

/* A timing counts the lines of a frame, and a mode the whole ones of a field.
 */
static bool check_interlace(VidadcModeReading *reading,
                            const VidadcTiming *timing, GError **error)
{
    const VidadcMode *mode = &reading->mode;
    const VidadcAxis *v = &timing->v;

    if (vidadc_mode_fields(mode) == 1) {
        return !(mode->flags & VIDADC_MODE_EVEN_TOTAL) ||
               vidadc_fail(error, "even-total needs interlace");
    }
    if (vidadc_mode_scans(mode) == 2) {
        return vidadc_fail(error, "interlace does not go with double scan");
    }
    if (mode->height % 2 || !mode->vsync) {
        return vidadc_fail(error, "with interlace the height must be even, and "
                                  "Vsync at least 2 lines");
    }
    if (mode->flags & VIDADC_MODE_EVEN_TOTAL && v->total % 2) {
        return vidadc_fail(error, "even-total is given, but the total is %d",
                           v->total);
    }
    if (vidadc_mode_vtotal(mode) != v->total) {
        vidadc_remark(reading,
                      "interlace needs a half line in each field, so the total "
                      "of %d lines is taken as %d, as X11 takes it (a modeline "
                      "with the flag even-total keeps it)",
                      v->total, vidadc_mode_vtotal(mode));
    }
    if ((v->sync_start - v->display) % 2 || (v->sync_end - v->sync_start) % 2) {
        vidadc_remark(reading,
                      "a field's front porch and Vsync are rounded down to %d "
                      "and %d whole lines, and its back porch gets the rest",
                      mode->vfront, mode->vsync);
    }
    return true;
}

bool vidadc_take_timing(VidadcModeReading *reading, const VidadcTiming *timing,
                        GError **error)
{
    const VidadcAxis *h = &timing->h, *v = &timing->v;
    VidadcMode *mode = &reading->mode;
    int fields, scans;
    int64_t millihz;

    *mode = (VidadcMode){ .flags = timing->flags };
    fields = vidadc_mode_fields(mode);
    scans = vidadc_mode_scans(mode);
    if (!check_limits(timing, scans, error)) {
        return false;
    }
    mode->clock_hz = (int32_t)timing->clock_hz;
    mode->width = h->display;
    mode->hfront = h->sync_start - h->display;
    mode->hsync = h->sync_end - h->sync_start;
    mode->hback = h->total - h->sync_end;
    mode->height = v->display * scans;
    mode->vfront = (v->sync_start - v->display) * scans / fields;
    mode->vsync = (v->sync_end - v->sync_start) * scans / fields;
    mode->vback =
        (v->total - v->display) * scans / fields - mode->vfront - mode->vsync;
    if (!check_interlace(reading, timing, error)) {
        return false;
    }
    millihz = vidadc_mode_field_millihz(mode);
    if (millihz < MIN_FIELD_HZ * INT64_C(1000) ||
        millihz > MAX_FIELD_HZ * INT64_C(1000)) {
        return vidadc_fail(error, "%.2f fields a second is not within %d to %d",
                           (double)millihz / 1000, MIN_FIELD_HZ, MAX_FIELD_HZ);
    }
    g_snprintf(mode->name, sizeof(mode->name), "%dx%d%s@%d", mode->width,
               v->display, fields == 2 ? "i" : "",
               (int)vidadc_div_round(millihz, 1000));
    return true;
}
