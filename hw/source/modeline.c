/* SPDX-License-Identifier: MIT */
#include "source/modeline.h"

#include "core/error.h"
#include "core/wire.h"

#define MIN_CLOCK_MHZ 3
#define MAX_CLOCK_MHZ 400
#define MIN_TOTAL 64
#define MIN_FIELD_HZ 10
#define MAX_FIELD_HZ 300

enum {
    DISPLAY,
    SYNC_START,
    SYNC_END,
    TOTAL,
    NUMBERS_PER_AXIS
};

bool vidadc_is_modeline(const char *text)
{
    return g_regex_match_simple("modeline|([\\d.]+\\s+){3}\\d", text,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* The words, less comments, the keyword and the mode's name. */
static GStrv split_words(const char *text)
{
    g_autoptr(GRegex) extras =
        g_regex_new("#.*|modeline\\s+[^\"\\s]*x\\S*|modeline|\"[^\"]*\"",
                    G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autofree char *bare =
        g_regex_replace_literal(extras, text, -1, 0, " ", 0, NULL);

    return g_regex_split_simple("\\s+", g_strstrip(bare), G_REGEX_RAW, 0);
}

static bool parse_axis(char **words, const char *axis, int max_total,
                       int numbers[NUMBERS_PER_AXIS], GError **error)
{
    for (int i = 0; i < NUMBERS_PER_AXIS; i++) {
        guint64 number;

        if (!g_ascii_string_to_unsigned(words[i], 10, 1, (guint64)max_total,
                                        &number, NULL)) {
            return vidadc_fail(error,
                               "modeline: %s figure '%s' is not a whole "
                               "number from 1 to %d",
                               axis, words[i], max_total);
        }
        numbers[i] = (int)number;
    }
    if (numbers[SYNC_START] < numbers[DISPLAY] ||
        numbers[SYNC_END] <= numbers[SYNC_START] ||
        numbers[TOTAL] < numbers[SYNC_END]) {
        return vidadc_fail(error,
                           "modeline: the %s figures must rise: display, "
                           "sync start, sync end, total",
                           axis);
    }
    if (numbers[TOTAL] < MIN_TOTAL ||
        4 * (numbers[SYNC_END] - numbers[SYNC_START]) > numbers[TOTAL]) {
        return vidadc_fail(error,
                           "modeline: the %s total must be at least %d, and "
                           "four times the sync",
                           axis, MIN_TOTAL);
    }
    return true;
}

static bool parse_flags(char **words, unsigned *flags, GError **error)
{
    for (; *words; words++) {
        g_autofree char *word = g_ascii_strdown(*words, -1);

        if (g_str_equal(word, "+hsync")) {
            *flags |= VIDADC_MODE_HSYNC_HIGH;
        } else if (g_str_equal(word, "+vsync")) {
            *flags |= VIDADC_MODE_VSYNC_HIGH;
        } else if (g_str_equal(word, "interlace")) {
            *flags |= VIDADC_MODE_INTERLACED;
        } else if (!g_str_equal(word, "-hsync") &&
                   !g_str_equal(word, "-vsync")) {
            return vidadc_fail(error,
                               "modeline: unknown flag '%s'; there are +hsync, "
                               "-hsync, +vsync, -vsync and interlace",
                               *words);
        }
    }
    return true;
}

/* An interlaced modeline counts the lines of a frame, a mode those of a field.
 */
static bool fill_mode(VidadcMode *mode, const int h[], const int v[],
                      GError **error)
{
    int fields = vidadc_mode_fields(mode);
    int64_t millihz;

    mode->width = h[DISPLAY];
    mode->hfront = h[SYNC_START] - h[DISPLAY];
    mode->hsync = h[SYNC_END] - h[SYNC_START];
    mode->hback = h[TOTAL] - h[SYNC_END];
    mode->height = v[DISPLAY];
    mode->vfront = (v[SYNC_START] - v[DISPLAY]) / fields;
    mode->vsync = (v[SYNC_END] - v[SYNC_START]) / fields;
    mode->vback = (v[TOTAL] - v[DISPLAY]) / fields - mode->vfront - mode->vsync;
    if (mode->width > VIDADC_MODE_MAX_WIDTH) {
        return vidadc_fail(error, "modeline: wider than %d pixels",
                           VIDADC_MODE_MAX_WIDTH);
    }
    if (mode->height % fields || !mode->vsync) {
        return vidadc_fail(error, "modeline: with interlace the height must be "
                                  "even, and Vsync at least 2 lines");
    }
    millihz = vidadc_mode_field_millihz(mode);
    if (millihz < MIN_FIELD_HZ * INT64_C(1000) ||
        millihz > MAX_FIELD_HZ * INT64_C(1000)) {
        return vidadc_fail(error,
                           "modeline: %.2f fields a second is not within %d "
                           "to %d",
                           (double)millihz / 1000, MIN_FIELD_HZ, MAX_FIELD_HZ);
    }
    g_snprintf(mode->name, sizeof(mode->name), "%dx%d%s@%d", mode->width,
               mode->height, fields == 2 ? "i" : "",
               (int)vidadc_div_round(millihz, 1000));
    return true;
}

bool vidadc_modeline_parse(const char *text, VidadcMode *mode, GError **error)
{
    g_auto(GStrv) words = split_words(text);
    int h[NUMBERS_PER_AXIS] = { 0 }, v[NUMBERS_PER_AXIS] = { 0 };
    VidadcMode parsed = { 0 };
    double clock_mhz;
    char *end;

    if (g_strv_length(words) < 1 + 2 * NUMBERS_PER_AXIS) {
        return vidadc_fail(error, "modeline: needs a clock in MHz, four "
                                  "horizontal and four vertical figures");
    }
    clock_mhz = g_ascii_strtod(words[0], &end);
    if (*end || !(clock_mhz >= MIN_CLOCK_MHZ && clock_mhz <= MAX_CLOCK_MHZ)) {
        return vidadc_fail(error,
                           "modeline: clock '%s' is not from %d to %d (MHz)",
                           words[0], MIN_CLOCK_MHZ, MAX_CLOCK_MHZ);
    }
    parsed.clock_hz = (int32_t)vidadc_div_round((int64_t)(clock_mhz * 1e7), 10);
    if (!parse_axis(words + 1, "horizontal", VIDADC_MODE_MAX_HTOTAL, h,
                    error) ||
        !parse_axis(words + 1 + NUMBERS_PER_AXIS, "vertical",
                    VIDADC_MAX_LINES - 1, v, error) ||
        !parse_flags(words + 1 + NUMBERS_PER_AXIS + NUMBERS_PER_AXIS,
                     &parsed.flags, error) ||
        !fill_mode(&parsed, h, v, error)) {
        return false;
    }
    *mode = parsed;
    return true;
}
