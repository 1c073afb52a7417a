/* SPDX-License-Identifier: MIT */
/* Timings that give the porches: fb.modes, MiSTer.ini and the Pi's config.txt.
 */
#include "core/error.h"
#include "source/modes/text.h"

#define PS_PER_S (VIDADC_FS_PER_S / VIDADC_FS_PER_PS)
/* A stated rate is often rounded down, or is that of the next standard. */
#define RATE_TOLERANCE_MILLIHZ 1500

static GStrv split(const char *text)
{
    g_autofree char *spaced =
        vidadc_replace(text, "(?<!\\S)/(?!\\S)|[,\"]", " ");
    g_autofree char *lower = g_ascii_strdown(g_strstrip(spaced), -1);

    return g_regex_split_simple("\\s+", lower, G_REGEX_RAW, 0);
}

/* From three words */
static bool read_size_and_rate(char **words, VidadcModeRequest *request,
                               GError **error)
{
    return vidadc_read_figures(words, 1, &request->width, error) &&
           vidadc_read_figures(words + 1, 1, &request->height, error) &&
           vidadc_read_rate(words[2], &request->millihz, error);
}

/* fb.modes(5) */

enum {
    FB_WIDTH,
    FB_HEIGHT,
    FB_GEOMETRY_FIGURES = 5
};
enum {
    FB_PIXEL_PS,
    FB_LEFT,
    FB_RIGHT,
    FB_UPPER,
    FB_LOWER,
    FB_HSYNC,
    FB_VSYNC,
    FB_TIMING_FIGURES
};

static bool read_fb_option(char **words, unsigned *flags,
                           VidadcModeReading *reading, GError **error)
{
    static const struct {
        const char *name;
        unsigned flags;
    } switches[] = {
        { "hsync", VIDADC_MODE_HSYNC_HIGH },
        { "vsync", VIDADC_MODE_VSYNC_HIGH },
        { "csync", VIDADC_MODE_COMPOSITE | VIDADC_MODE_HSYNC_HIGH },
        { "laced", VIDADC_MODE_INTERLACED },
        { "double", VIDADC_MODE_DOUBLE_SCAN },
        { "gsync", 0 },
    };
    /* These say nothing about the timing on the wires. */
    static const char *const others[] = { "accel",     "bcast",  "extsync",
                                          "grayscale", "nonstd", "rgba",
                                          NULL };
    static const char *const on[] = { "high", "true", NULL };
    static const char *const off[] = { "low", "false", NULL };

    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
        if (!g_str_equal(words[0], switches[i].name)) {
            continue;
        }
        if (!words[1] || !g_strv_contains(on, words[1])) {
            return (words[1] && g_strv_contains(off, words[1])) ||
                   vidadc_fail(error, "%s must be high, low, true or false",
                               words[0]);
        }
        *flags |= switches[i].flags;
        if (!switches[i].flags) {
            vidadc_remark(
                reading,
                "gsync is no part of a mode; give the source sync=green");
        }
        return true;
    }
    return g_strv_contains(others, words[0]) ||
           vidadc_fail(error, "unknown word '%.40s'", words[0]);
}

/* The word after this line's keyword and values. */
static char **after_fb_option(char **words)
{
    bool is_list = g_str_equal(*words++, "rgba");

    words += *words != NULL;
    while (is_list && *words && g_ascii_isdigit(**words)) {
        words++;
    }
    return words;
}

bool vidadc_read_fb_mode(const char *text, VidadcModeReading *reading,
                         GError **error)
{
    g_auto(GStrv) words = split(text);
    int size[FB_GEOMETRY_FIGURES] = { 0 }, time[FB_TIMING_FIGURES] = { 0 };
    VidadcTiming timing = { 0 };

    for (char **word = words; *word;) {
        bool is_size = g_str_equal(*word, "geometry");
        int *figures = is_size ? size : time;
        int count = is_size ? FB_GEOMETRY_FIGURES : FB_TIMING_FIGURES;

        if (!is_size && !g_str_equal(*word, "timings")) {
            if (!read_fb_option(word, &timing.flags, reading, error)) {
                return false;
            }
            word = after_fb_option(word);
        } else if (figures[0]) {
            return vidadc_fail(error, "%s is given twice", *word);
        } else if (vidadc_read_figures(word + 1, count, figures, error)) {
            word += 1 + count;
        } else {
            g_prefix_error(error, "%s: ", *word);
            return false;
        }
    }
    if (!size[FB_WIDTH] || !time[FB_PIXEL_PS]) {
        return vidadc_fail(error,
                           "it needs a geometry, and timings that are not 0");
    }
    timing.clock_hz = vidadc_div_round(PS_PER_S, time[FB_PIXEL_PS]);
    timing.h = vidadc_axis(size[FB_WIDTH], time[FB_RIGHT], time[FB_HSYNC],
                           time[FB_LEFT]);
    timing.v = vidadc_axis(size[FB_HEIGHT], time[FB_LOWER], time[FB_VSYNC],
                           time[FB_UPPER]);
    return vidadc_take_timing(reading, &timing, error);
}

/* MiSTer.ini */

enum {
    MISTER_H,
    MISTER_V = 4,
    MISTER_KHZ = 8,
    MISTER_FIGURES
};

static VidadcAxis axis_of(const int figures[4])
{
    return vidadc_axis(figures[0], figures[1], figures[2], figures[3]);
}

/* Two of 0 and 1, or words such as +hsync. */
static bool read_mister_polarities(char **words, unsigned *flags,
                                   GError **error)
{
    static const char *const names[][2] = { { "+hsync", "-hsync" },
                                            { "+vsync", "-vsync" } };
    static const unsigned high[] = { VIDADC_MODE_HSYNC_HIGH,
                                     VIDADC_MODE_VSYNC_HIGH };
    guint count = g_strv_length(words);
    bool given[2] = { false, false };

    for (guint i = 0; i < count; i++) {
        bool digit = count == 2 &&
                     (g_str_equal(words[i], "0") || g_str_equal(words[i], "1"));
        guint which = digit ? i : words[i][0] && words[i][1] == 'v';

        if (given[which] ||
            (!digit && !g_str_equal(words[i], names[which][0]) &&
             !g_str_equal(words[i], names[which][1]))) {
            return vidadc_fail(error,
                               "'%.40s' is out of place; after the clock come "
                               "the two polarities, as in 1,0 or +hsync,-vsync",
                               words[i]);
        }
        given[which] = true;
        *flags |= words[i][0] == '1' || words[i][0] == '+' ? high[which] : 0;
    }
    return true;
}

/* WIDTH,HEIGHT,RATE has reduced blanking, unless cvt follows. */
static bool read_mister_cvt(char **words, VidadcModeReading *reading,
                            GError **error)
{
    const char *formula = words[3] ? words[3] : "cvtrb";
    VidadcModeRequest request = { .reduced = g_str_equal(formula, "cvtrb") };

    if (!request.reduced && !g_str_equal(formula, "cvt")) {
        return vidadc_fail(error, "the short form is WIDTH,HEIGHT,RATE, and "
                                  "then perhaps cvt or cvtrb");
    }
    return read_size_and_rate(words, &request, error) &&
           vidadc_take_formula(reading, &request, error);
}

bool vidadc_read_mister_mode(const char *text, VidadcModeReading *reading,
                             GError **error)
{
    g_auto(GStrv) words = split(text);
    guint count = g_strv_length(words);
    VidadcTiming timing = { 0 };
    int figures[MISTER_FIGURES];

    if (count == 1) {
        return vidadc_fail(
            error,
            "'%.40s' is a row of MiSTer's own list; give the size and rate",
            words[0]);
    }
    if (count == 3 || count == 4) {
        return read_mister_cvt(words, reading, error);
    }
    if (!vidadc_read_figures(words, MISTER_FIGURES, figures, error) ||
        !read_mister_polarities(words + MISTER_FIGURES, &timing.flags, error)) {
        return false;
    }
    timing.clock_hz = figures[MISTER_KHZ] * INT64_C(1000);
    timing.h = axis_of(figures + MISTER_H);
    timing.v = axis_of(figures + MISTER_V);
    return vidadc_take_timing(reading, &timing, error);
}

/* The Raspberry Pi's config.txt */

enum {
    PI_DISPLAY,
    PI_POLARITY,
    PI_FRONT,
    PI_SYNC,
    PI_BACK,
    PI_AXIS_FIGURES
};
enum {
    PI_VSYNC_OFFSET_A = 2 * PI_AXIS_FIGURES,
    PI_VSYNC_OFFSET_B,
    PI_REPETITION,
    PI_RATE, /* may have a fraction */
    PI_INTERLACED,
    PI_CLOCK_HZ, /* too large for a figure */
    PI_ASPECT,
    PI_WORDS
};

static VidadcAxis pi_axis(const int figures[PI_AXIS_FIGURES])
{
    return vidadc_axis(figures[PI_DISPLAY], figures[PI_FRONT], figures[PI_SYNC],
                       figures[PI_BACK]);
}

static bool check_pi_rate(int64_t stated_millihz, VidadcModeReading *reading,
                          GError **error)
{
    int64_t millihz = vidadc_mode_field_millihz(&reading->mode);
    double hz = (double)stated_millihz / 1000;

    if (ABS(millihz - stated_millihz) <= RATE_TOLERANCE_MILLIHZ) {
        return true;
    }
    /* People count these lines by the field, and by the frame. */
    if (vidadc_mode_fields(&reading->mode) == 2) {
        return vidadc_fail(error,
                           "as lines of a frame the figures give %.2f fields a "
                           "second, not %g; write it as a modeline",
                           (double)millihz / 1000, hz);
    }
    vidadc_remark(
        reading,
        "the clock and the totals give %.2f Hz, so the rate of %g is ignored",
        (double)millihz / 1000, hz);
    return true;
}

bool vidadc_read_pi_timings(const char *text, VidadcModeReading *reading,
                            GError **error)
{
    g_auto(GStrv) words = split(text);
    int figures[PI_CLOCK_HZ];
    const int *h = figures, *v = figures + PI_AXIS_FIGURES;
    VidadcTiming timing = { 0 };
    gint64 clock_hz;
    int64_t millihz;

    if (g_strv_length(words) != PI_WORDS) {
        return vidadc_fail(error, "it needs %d figures, and has %u", PI_WORDS,
                           g_strv_length(words));
    }
    if (!vidadc_read_figures(words, PI_RATE, figures, error) ||
        !vidadc_read_rate(words[PI_RATE], &millihz, error) ||
        !vidadc_read_figures(words + PI_INTERLACED, 1, figures + PI_INTERLACED,
                             error)) {
        return false;
    }
    if (!g_ascii_string_to_signed(words[PI_CLOCK_HZ], 10, 0, INT64_MAX,
                                  &clock_hz, NULL)) {
        return vidadc_fail(error, "'%.40s' is not a clock in Hz",
                           words[PI_CLOCK_HZ]);
    }
    if (h[PI_POLARITY] > 1 || v[PI_POLARITY] > 1 ||
        figures[PI_INTERLACED] > 1) {
        return vidadc_fail(error,
                           "the polarities and interlace must be 0 or 1");
    }
    if (figures[PI_VSYNC_OFFSET_A] || figures[PI_VSYNC_OFFSET_B] ||
        figures[PI_REPETITION]) {
        return vidadc_fail(
            error, "the Vsync offsets and the pixel repetition must be 0");
    }
    timing.clock_hz = clock_hz;
    timing.h = pi_axis(h);
    timing.v = pi_axis(v);
    timing.flags = (h[PI_POLARITY] ? VIDADC_MODE_HSYNC_HIGH : 0) |
                   (v[PI_POLARITY] ? VIDADC_MODE_VSYNC_HIGH : 0) |
                   (figures[PI_INTERLACED] ? VIDADC_MODE_INTERLACED : 0);
    return vidadc_take_timing(reading, &timing, error) &&
           check_pi_rate(millihz, reading, error);
}

bool vidadc_read_pi_cvt(const char *text, VidadcModeReading *reading,
                        GError **error)
{
    enum {
        WIDTH,
        HEIGHT,
        RATE,
        ASPECT,
        MARGINS,
        INTERLACED,
        REDUCED,
        FIGURES
    };
    g_auto(GStrv) words = split(text);
    int count = (int)g_strv_length(words), figures[FIGURES] = { 0 };
    VidadcModeRequest request = { 0 };

    if (count <= RATE || count > FIGURES) {
        return vidadc_fail(error, "it needs 3 to %d figures, and has %d",
                           FIGURES, count);
    }
    if (!read_size_and_rate(words, &request, error) ||
        !vidadc_read_figures(words + ASPECT, count - ASPECT, figures + ASPECT,
                             error)) {
        return false;
    }
    if (figures[MARGINS]) {
        return vidadc_fail(error, "the margins must be 0");
    }
    if (figures[INTERLACED] > 1 || figures[REDUCED] > 1) {
        return vidadc_fail(error,
                           "interlace and reduced blanking must be 0 or 1");
    }
    request.interlaced = figures[INTERLACED];
    request.reduced = figures[REDUCED];
    return vidadc_take_formula(reading, &request, error);
}
