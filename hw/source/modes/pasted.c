/* SPDX-License-Identifier: MIT */
/* Finds the one timing in a piece of a log, a command or a configuration. */
#include <string.h>

#include "core/error.h"
#include "source/modes/text.h"

typedef struct Form {
    const char *name;
    const char *pattern;
    const char *argument; /* for the reader, made of the pattern's groups */
    VidadcModeReader *read;
} Form;

#define EIGHT_FIGURES "(?:\\d++\\s){7}\\d++"
#define XRANDR_AXIS " (\\d++) start (\\d++) end (\\d++) total (\\d++)"
#define FB_KEYWORD "\\b(?:geometry|timings) \\d"
#define MODELINE_NAME                                                         \
    "\"[^\"]{0,200}+\"(?:x[\\d.]++)?|'[^'\\n]{0,200}+'|(?![+\\d.,]++(?:mhz)?" \
    "\\s)\\S{1,200}+\\s"
#define LINE_OF_FLAGS "\\n(?:flags:? )?[\"'(]?" VIDADC_MODELINE_FLAG ".*+"
/* Up to a comment or the next command, with the lines that it is wrapped onto
 */
#define LIST                                                           \
    "([^;&\\n]*+(?:\\n(?:[\\d,]|cvt\\b|cvtrb\\b|" VIDADC_MODELINE_FLAG \
    "\\b)[^;&\\n]*+)*+)"
/* What is left of a timing that has been torn apart */
#define STRAY_FLAG                         \
    "(?<![\\w-])(?:[+-]|[pn])[hvc]sync\\b" \
    "|^[^\\w\\n]*+(?:interlace|doublescan|dblscan)[^\\w\\n]*+$"
/* A line after it with a few figures, or with the start of a flag */
#define STRAY_END                                                      \
    "\\G\\n(?:(?:(?:0x|\\d)[[:xdigit:]]*+|[a-f])(?:[ ,.]++\\d++){0,2}" \
    "|\"?(?:[+pn-](?:[hvc](?:s|sy|syn)?)?"                             \
    "|(?:i|in|int[erlac]*+|d|do|dou[blesca]*+|db[lsca]*+|co|com[posit]*+)))$"

/* The modeline comes last, because the others contain its figures. */
static const Form forms[] = {
    { "DRM mode",
      "(?<![\\d.])\\d++\\s(\\d++\\s" EIGHT_FIGURES
      ")\\s0x[[:xdigit:]]++\\s(0x[[:xdigit:]]++)",
      "\\1 \\2", vidadc_read_modeline_khz },
    { "modetest",
      "(?:\\A|(?<!\\S)(?=\\S*?[a-z])\\S++\\s)[\\d.,]++\\s(" EIGHT_FIGURES
      ")\\s(\\d++)\\sflags:" LIST,
      "\\2 \\1 \\3", vidadc_read_modeline_khz },
    { "xrandr",
      "\\) ([\\d.,]++) ?mhz(.{0,200}+)\\nh: width" XRANDR_AXIS
      ".*+\\nv: height" XRANDR_AXIS ".*",
      "\\1 \\3 \\4 \\5 \\6 \\7 \\8 \\9 \\g<10> \\2", vidadc_read_modeline_mhz },
    { "Mode section",
      "(?:\\bmode \"[^\"]{0,200}+\"\\s|\\A)dotclock (\\S++)\\s"
      "htimings((?: \\d++)++)\\svtimings((?: \\d++)++)"
      "(?:\\sflags((?: \"[^\"\\n]*+\")++))?\\sendmode\\b",
      "\\1 \\2 \\3 \\4", vidadc_read_modeline_mhz },
    { "fb.modes",
      "(?s)(?:\\bmode \"[^\"]{0,200}+\"(?=[^\"]{0,400}" FB_KEYWORD
      ")|(?=" FB_KEYWORD "))"
      "(.+?)(?:\\bendmode\\b|(?=\\bmode \")|\\z)",
      "\\1", vidadc_read_fb_mode },
    { "video_mode", "\\bvideo_mode\\w{0,8}\\s?=" LIST "(?:;.*)?", "\\1",
      vidadc_read_mister_mode },
    { "hdmi_timings", "\\b(?:hdmi|dpi)_timings(?::\\d)? ?[= ]" LIST, "\\1",
      vidadc_read_pi_timings },
    { "hdmi_cvt", "\\bhdmi_cvt(?::\\d)? ?[= ]" LIST, "\\1",
      vidadc_read_pi_cvt },
    { "modeline",
      "(?:\\bmodeline:?|-newmode|^)\\s?(?:" MODELINE_NAME ")??\\s?"
      "(?<![^\\s\"'])([+.\\d][\\d.,e+]*+)(?: ?mhz)?"
      "((?:\\s\\d\\S*+){3,8}+.*+(?:" LINE_OF_FLAGS ")*+)",
      "\\1 \\2", vidadc_read_modeline_mhz },
};

/* What has been found so far. */
typedef struct Search {
    char *text; /* with what has been read blanked out */
    VidadcModeReading *reading;
    char *modeline;
    const GRegex *stray_end;
} Search;

static bool read_match(Search *search, const Form *form,
                       const GMatchInfo *match, GError **error)
{
    g_autofree char *argument =
        g_match_info_expand_references(match, form->argument, NULL);
    g_autoptr(GString) repeated_remarks = g_string_new(NULL);
    VidadcModeReading later = { .remarks = repeated_remarks };
    VidadcModeReading *reading = search->modeline ? &later : search->reading;
    g_autofree char *modeline = NULL;

    if (!form->read(g_strstrip(argument), reading, error)) {
        g_prefix_error(error, "%s: ", form->name);
        return false;
    }
    modeline = vidadc_mode_format(&reading->mode);
    if (!search->modeline) {
        search->modeline = g_steal_pointer(&modeline);
        return true;
    }
    return g_str_equal(modeline, search->modeline) ||
           vidadc_fail(error,
                       "there is more than one timing, such as '%s' and '%s'; "
                       "keep only the one that you mean",
                       search->modeline, modeline);
}

static bool check_none(const GRegex *stray, const char *text, int length,
                       int from, GError **error)
{
    g_autoptr(GMatchInfo) match = NULL;
    g_autofree char *found = NULL;

    if (!g_regex_match_full(stray, text, length, from, 0, &match, NULL)) {
        return true;
    }
    found = g_match_info_fetch(match, 0);
    return vidadc_fail(error,
                       "'%.40s' stands apart from the timing; join it to that, "
                       "or take it out",
                       g_strstrip(found));
}

static bool read_form(Search *search, const Form *form, GError **error)
{
    g_autoptr(GRegex) pattern = vidadc_regex(form->pattern);
    g_autofree char *subject = g_strdup(search->text);
    int length = (int)strlen(subject);
    g_autoptr(GMatchInfo) match = NULL;

    for (g_regex_match(pattern, subject, 0, &match);
         g_match_info_matches(match); g_match_info_next(match, NULL)) {
        int start, end;

        g_match_info_fetch_pos(match, 0, &start, &end);
        if (!read_match(search, form, match, error) ||
            !check_none(search->stray_end, subject, length, end, error)) {
            return false;
        }
        memset(search->text + start, '\n', (size_t)(end - start));
    }
    return true;
}

bool vidadc_read_pasted_timing(const char *text, VidadcModeReading *reading,
                               GError **error)
{
    g_autoptr(GRegex) stray_flag = vidadc_regex(STRAY_FLAG);
    g_autoptr(GRegex) stray_end = vidadc_regex(STRAY_END);
    Search search = { .text = g_strdup(text),
                      .reading = reading,
                      .stray_end = stray_end };
    bool good = true, found;

    for (size_t i = 0; good && i < G_N_ELEMENTS(forms); i++) {
        good = read_form(&search, &forms[i], error);
    }
    found = search.modeline;
    good =
        good && (!found || check_none(stray_flag, search.text, -1, 0, error));
    g_free(search.text);
    g_free(search.modeline);
    if (good && !found &&
        g_regex_match_simple("\\bmodeline\\s|-newmode\\s", text,
                             G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
        return vidadc_fail(error, "modeline: it needs a clock in MHz, four "
                                  "horizontal and four vertical figures");
    }
    return good && found;
}
