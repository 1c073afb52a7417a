/* SPDX-License-Identifier: MIT */
#include "source/mode.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "source/modeline.h"

/* A name taken apart. A rate of 0 means that none was given. */
typedef struct Request {
    int width, height;
    bool interlaced, reduced;
    int64_t millihz;
} Request;

int vidadc_mode_row_of_line(const VidadcMode *mode, int line)
{
    int fields = vidadc_mode_fields(mode);
    int second_field_line = (vidadc_mode_vtotal(mode) + 1) / 2;
    int second = fields == 2 && line >= second_field_line;
    int index = line - second * second_field_line - mode->vsync - mode->vback;

    return index >= 0 && index < mode->height / fields ? index * fields + second
                                                       : -1;
}

/* Lower case without blanks, with aliases and TV short names spelled out. */
static char *normalise(const char *text)
{
    static const char *const aliases[][2] = {
        { "vga", "640x480" },      { "svga", "800x600" },
        { "xga", "1024x768" },     { "sxga", "1280x1024" },
        { "sxga+", "1400x1050" },  { "uxga", "1600x1200" },
        { "wuxga", "1920x1200" },  { "pal", "720x576i" },
        { "ntsc", "720x480i" },    { "240p", "720x240" },
        { "288p", "720x288" },     { "480i", "720x480i" },
        { "480p", "720x480" },     { "576i", "720x576i" },
        { "576p", "720x576" },     { "720p", "1280x720" },
        { "1080i", "1920x1080i" }, { "1080p", "1920x1080" },
    };
    g_autofree char *lower = g_ascii_strdown(text, -1);
    GString *name = g_string_new(lower);

    g_string_replace(name, "\u00d7", "x", 0);
    g_string_replace(name, "\u00a0", "", 0);
    g_string_replace(name, " ", "", 0);
    g_string_replace(name, "\t", "", 0);
    g_string_replace(name, "\r", "", 0);
    g_string_replace(name, "\n", "", 0);
    for (size_t i = 0; i < G_N_ELEMENTS(aliases); i++) {
        size_t length = strlen(aliases[i][0]);
        const char *rest = name->str + MIN(length, name->len);

        if (g_str_has_prefix(name->str, aliases[i][0]) && *rest != '+') {
            g_string_erase(name, 0, (gssize)length);
            if (g_ascii_isdigit(name->str[0])) {
                g_string_prepend_c(name, '@');
            }
            g_string_prepend(name, aliases[i][1]);
            break;
        }
    }
    return g_string_free(name, false);
}

static double group_number(const GMatchInfo *match, int group)
{
    g_autofree char *text = g_match_info_fetch(match, group);

    return text ? g_ascii_strtod(text, NULL) : 0;
}

static bool parse_request(const char *name, Request *request)
{
    g_autoptr(GRegex) pattern =
        g_regex_new("^(\\d{1,5})x(\\d{1,5})"
                    "(?:[ip]|(?:[ip]?[@_-]|[ip])(\\d{1,4}(?:\\.\\d+)?)"
                    "(?:hz)?[ip]?)?(?:rb)?$",
                    G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(pattern, name, 0, &match)) {
        return false;
    }
    *request = (Request){
        .width = (int)group_number(match, 1),
        .height = (int)group_number(match, 2),
        .interlaced = strchr(name, 'i') != NULL,
        .reduced = g_str_has_suffix(name, "rb"),
        .millihz =
            vidadc_div_round((int64_t)(group_number(match, 3) * 1e4), 10),
    };
    /* Broadcasters name interlaced modes by the frame rate: 1080i25. */
    if (request->interlaced && request->millihz <= 30000) {
        request->millihz *= 2;
    }
    return true;
}

static int64_t named_millihz(const VidadcMode *mode)
{
    return 1000 * strtol(strchr(mode->name, '@') + 1, NULL, 10);
}

static bool rate_fits(const VidadcMode *mode, int64_t millihz)
{
    int64_t actual = vidadc_mode_field_millihz(mode);

    /* VESA names its one interlaced mode by the frame rate. */
    return millihz == named_millihz(mode) ||
           ABS(millihz - actual) * 200 <= actual ||
           (g_str_equal(mode->name, "1024x768i@87") && millihz == 43000);
}

/* How far a mode is from the request, for choosing and for suggesting. */
static int64_t distance(const VidadcMode *mode, const Request *request)
{
    int64_t millihz = request->millihz ? request->millihz : 60000;

    return 20000 * (int64_t)(abs(mode->width - request->width) +
                             abs(mode->height - request->height) +
                             (request->interlaced !=
                              (vidadc_mode_fields(mode) == 2))) +
           ABS(named_millihz(mode) - millihz) +
           (request->reduced != g_str_has_suffix(mode->name, "rb"));
}

static bool fits(const VidadcMode *mode, const Request *request)
{
    return mode->width == request->width && mode->height == request->height &&
           request->interlaced == (vidadc_mode_fields(mode) == 2) &&
           (!request->reduced || g_str_has_suffix(mode->name, "rb")) &&
           (!request->millihz || rate_fits(mode, request->millihz));
}

static gint nearer_first(gconstpointer a, gconstpointer b, gpointer request)
{
    int64_t difference = distance(*(const VidadcMode *const *)a, request) -
                         distance(*(const VidadcMode *const *)b, request);

    return (difference > 0) - (difference < 0);
}

/* 59.94 and its kin mean the whole-numbered mode with a slower clock. */
static void apply_ntsc_rate(VidadcMode *mode, int64_t millihz)
{
    int64_t named = named_millihz(mode);

    if (vidadc_mode_field_millihz(mode) == named &&
        ABS(millihz - named * 1000 / 1001) <= 5) {
        mode->clock_hz =
            (int32_t)vidadc_div_round(mode->clock_hz * INT64_C(1000), 1001);
    }
}

bool vidadc_mode_parse(const char *text, VidadcMode *mode, GError **error)
{
    g_autofree char *name = normalise(text);
    g_autoptr(GPtrArray) modes = g_ptr_array_new();
    const VidadcMode **nearest;
    Request request;

    if (vidadc_is_modeline(text)) {
        return vidadc_modeline_parse(text, mode, error);
    }
    if (!parse_request(name, &request)) {
        return vidadc_fail(error,
                           "unknown mode '%s'; write it like 1024x768@60, "
                           "576i or a modeline (see 'vidadc modes')",
                           text);
    }
    for (const VidadcMode *entry = vidadc_modes; entry->name[0]; entry++) {
        g_ptr_array_add(modes, (gpointer)entry);
    }
    g_ptr_array_sort_with_data(modes, nearer_first, &request);
    nearest = (const VidadcMode **)modes->pdata;
    for (guint i = 0; i < modes->len; i++) {
        if (fits(nearest[i], &request)) {
            *mode = *nearest[i];
            apply_ntsc_rate(mode, request.millihz);
            return true;
        }
    }
    return vidadc_fail(error,
                       "unknown mode '%s'; the nearest are %s, %s and %s", text,
                       nearest[0]->name, nearest[1]->name, nearest[2]->name);
}
