/* SPDX-License-Identifier: MIT */
/* The figures and flags of a modeline, which X11 and Linux's DRM share. */
#include "core/error.h"
#include "source/modes/text.h"

#define FIGURES 8
#define MAX_CLOCK_HZ 1e15

/* The bits that both give to the flags, and one of our own. */
enum {
    FLAG_HSYNC_HIGH = 1 << 0,
    FLAG_HSYNC_LOW = 1 << 1,
    FLAG_VSYNC_HIGH = 1 << 2,
    FLAG_VSYNC_LOW = 1 << 3,
    FLAG_INTERLACE = 1 << 4,
    FLAG_DOUBLE_SCAN = 1 << 5,
    FLAG_CSYNC = 1 << 6,
    FLAG_CSYNC_HIGH = 1 << 7,
    FLAG_CSYNC_LOW = 1 << 8,
    FLAG_EVEN_TOTAL = 1 << 30,
    /* HDMI's pixel repetition and picture aspect, which no analog wire has */
    FLAGS_OF_HDMI = 1 << 12 | 0xf << 19,
};

/* Each as X11 spells it, and as modetest does. */
static const struct {
    const char *names[2];
    unsigned bit;
} flag_names[] = {
    { { "+hsync", "phsync" }, FLAG_HSYNC_HIGH },
    { { "-hsync", "nhsync" }, FLAG_HSYNC_LOW },
    { { "+vsync", "pvsync" }, FLAG_VSYNC_HIGH },
    { { "-vsync", "nvsync" }, FLAG_VSYNC_LOW },
    { { "interlace", "interlaced" }, FLAG_INTERLACE },
    { { "doublescan", "dblscan" }, FLAG_DOUBLE_SCAN },
    { { "composite", "csync" }, FLAG_CSYNC },
    { { "+csync", "pcsync" }, FLAG_CSYNC_HIGH },
    { { "-csync", "ncsync" }, FLAG_CSYNC_LOW },
    { { "even-total", "eventotal" }, FLAG_EVEN_TOTAL },
    { { "dblclk", "dblclk" }, FLAGS_OF_HDMI },
};

static bool add_flag(const char *word, unsigned *bits, GError **error)
{
    const guint64 known = (2 * FLAG_CSYNC_LOW - 1) | FLAGS_OF_HDMI;
    guint64 number;

    for (size_t i = 0; i < G_N_ELEMENTS(flag_names); i++) {
        if (!g_ascii_strcasecmp(word, flag_names[i].names[0]) ||
            !g_ascii_strcasecmp(word, flag_names[i].names[1])) {
            *bits |= flag_names[i].bit;
            return true;
        }
    }
    if (g_str_has_prefix(word, "0x") &&
        g_ascii_string_to_unsigned(word + 2, 16, 0, UINT32_MAX, &number,
                                   NULL) &&
        !(number & ~known)) {
        *bits |= (unsigned)number;
        return true;
    }
    return vidadc_fail(
        error,
        "unknown flag '%.40s'; there are +hsync, -hsync, +vsync, "
        "-vsync, interlace, doublescan, composite, +csync, "
        "-csync and even-total",
        word);
}

static bool read_flags(char **words, unsigned *flags, GError **error)
{
    const unsigned highs = FLAG_HSYNC_HIGH | FLAG_VSYNC_HIGH | FLAG_CSYNC_HIGH;
    const unsigned csync_polarity = FLAG_CSYNC_HIGH | FLAG_CSYNC_LOW;
    unsigned bits = 0, line_high;

    /* The kernel's type and flags, after figures of which one is lost */
    if (words[0] && words[1] && g_str_has_prefix(words[0], "0x") &&
        g_str_has_prefix(words[1], "0x")) {
        return vidadc_fail(error, "a DRM mode needs a rate, a clock in kHz and "
                                  "eight figures");
    }
    if (!g_strcmp0(*words, "flags:")) {
        return vidadc_fail(error, "modetest's line needs a rate, eight figures "
                                  "and a clock in kHz");
    }
    for (; *words; words++) {
        if (!add_flag(*words, &bits, error)) {
            return false;
        }
    }
    if (bits & highs & bits >> 1) {
        return vidadc_fail(error, "a sync is both positive and negative");
    }
    /* Composite sync takes the Hsync wire. */
    line_high = bits & csync_polarity ? FLAG_CSYNC_HIGH : FLAG_HSYNC_HIGH;
    *flags = (bits & line_high ? VIDADC_MODE_HSYNC_HIGH : 0) |
             (bits & FLAG_VSYNC_HIGH ? VIDADC_MODE_VSYNC_HIGH : 0) |
             (bits & FLAG_INTERLACE ? VIDADC_MODE_INTERLACED : 0) |
             (bits & FLAG_EVEN_TOTAL ? VIDADC_MODE_EVEN_TOTAL : 0) |
             (bits & FLAG_DOUBLE_SCAN ? VIDADC_MODE_DOUBLE_SCAN : 0) |
             (bits & (FLAG_CSYNC | csync_polarity) ? VIDADC_MODE_COMPOSITE : 0);
    return true;
}

/*
 * Less what may follow: a log's note, another command, xrandr's marks. What
 * begins with a flag is none of those.
 */
static GStrv split_words(const char *text)
{
    g_autofree char *bare = vidadc_replace(
        text,
        "\\((?! ?" VIDADC_MODELINE_FLAG ")[^()]*+\\)"
        "|(?:;(?! ?" VIDADC_MODELINE_FLAG ")|&&).*"
        "|\\*current|\\+preferred|^flags(?!:)|[\"'`();]|(?<!\\d),|,(?!\\d)",
        " ");

    return g_regex_split_simple("\\s+", g_strstrip(bare), G_REGEX_RAW, 0);
}

static bool read_modeline(const char *text, double unit_hz,
                          VidadcModeReading *reading, GError **error)
{
    g_auto(GStrv) words = split_words(text);
    VidadcTiming timing = { 0 };
    int figures[FIGURES];
    double clock_hz;
    char *end;

    if (g_strv_length(words) < 1 + FIGURES) {
        return vidadc_fail(error, "it needs a clock in MHz, four horizontal "
                                  "and four vertical figures");
    }
    /* cvt prints the decimal comma of its locale. */
    clock_hz = unit_hz * g_ascii_strtod(g_strdelimit(words[0], ",", '.'), &end);
    if (*end || !(clock_hz >= 0 && clock_hz < MAX_CLOCK_HZ)) {
        return vidadc_fail(error, "'%.40s' is not a clock in MHz", words[0]);
    }
    if (!vidadc_read_figures(words + 1, FIGURES, figures, error) ||
        !read_flags(words + 1 + FIGURES, &timing.flags, error)) {
        return false;
    }
    timing.clock_hz = vidadc_div_round((int64_t)(clock_hz * 10), 10);
    timing.h = (VidadcAxis){ figures[0], figures[1], figures[2], figures[3] };
    timing.v = (VidadcAxis){ figures[4], figures[5], figures[6], figures[7] };
    return vidadc_take_timing(reading, &timing, error);
}

bool vidadc_read_modeline_mhz(const char *text, VidadcModeReading *reading,
                              GError **error)
{
    return read_modeline(text, 1e6, reading, error);
}

bool vidadc_read_modeline_khz(const char *text, VidadcModeReading *reading,
                              GError **error)
{
    return read_modeline(text, 1e3, reading, error);
}

char *vidadc_mode_format(const VidadcMode *mode)
{
    int fields = vidadc_mode_fields(mode), scans = vidadc_mode_scans(mode);
    VidadcAxis h =
        vidadc_axis(mode->width, mode->hfront, mode->hsync, mode->hback);
    int vsync_start = mode->height + fields * mode->vfront;
    char clock_mhz[G_ASCII_DTOSTR_BUF_SIZE];

    if ((mode->height | mode->vfront | mode->vsync | mode->vback) % scans) {
        return g_strdup(mode->name);
    }
    return g_strdup_printf(
        "%s %d %d %d %d %d %d %d %d %chsync %cvsync%s%s%s%s",
        g_ascii_formatd(clock_mhz, sizeof(clock_mhz), "%.9g",
                        mode->clock_hz / 1e6),
        h.display, h.sync_start, h.sync_end, h.total, mode->height / scans,
        vsync_start / scans, (vsync_start + fields * mode->vsync) / scans,
        vidadc_mode_vtotal(mode) / scans,
        mode->flags & VIDADC_MODE_HSYNC_HIGH ? '+' : '-',
        mode->flags & VIDADC_MODE_VSYNC_HIGH ? '+' : '-',
        fields == 2 ? " interlace" : "",
        mode->flags & VIDADC_MODE_EVEN_TOTAL ? " even-total" : "",
        scans == 2 ? " doublescan" : "",
        mode->flags & VIDADC_MODE_COMPOSITE ? " composite" : "");
}
