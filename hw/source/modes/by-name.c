/* SPDX-License-Identifier: MIT */
/* Modes by size and rate: from the standards, the machines, or a formula. */
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "source/modes/machines.h"
#include "source/modes/text.h"

#define USUAL_MILLIHZ 60000
#define MAX_NAME_BYTES 200
#define DEPTH "(?:8|15|16|24|32)"

typedef VidadcModeRequest Request;

/* The ways of putting a size and a rate side by side, made into one. */
static GString *unify(const char *text)
{
    static const char *const rewrites[][2] = {
        /* The kernel's command line, with a connector and how to force it */
        { "^video=(?:[\\w-]+:)?(.*?)[ed]?$", "\\1" },
        /* A line of the kernel's /sys/class/graphics/fb0/modes */
        { "^[dsuv]:", "" },
        /* A shape, or a number that is said to be the depth */
        { " \\(?\\d\\d?:\\d\\d?\\)?|[ ,x-]+" DEPTH "[ -]?(?:bits?|bpp)", "" },
        /* A number that could be the depth must not get an @ below. */
        { "(x ?\\d{3,5})[ ,]+(" DEPTH "|256)$", "\\1-\\2" },
        { "(?<=\\d) ?(?:by|\\*) ?(?=\\d{3})", "x" },
        { " at ", "@" },
        /* The commands cvt and gtf, and a formula's name before the size */
        { "^(cvt|gtf) (\\d+) (\\d+)\\b", "\\1 \\2x\\3" },
        { "^(cvt|gtf)[ :]*(.*)", "\\2 \\1" },
        { "interlaced?", "i" },
        { "[()\"]", " " },
        /* These have NTSC's timing, and PAL's colour is not on our wires. */
        { "^pal[ -]?(?:60(?: ?hz)?|m)$", "ntsc" },
        { "^(?:vga|mode)[ -]?0?3h$", "720x400@70" },
        { "^(?:vga|mode)[ -]?1[12]h$", "640x480@60" },
        { "(x ?\\d{3,5}[ipr]?|[x-]" DEPTH ")[ ,]+(?=\\d)", "\\1@" },
        { "(?<=\\d),(?=\\d)", "." },
        { "\\s", "" },
    };
    g_autofree char *name = g_ascii_strdown(text, -1);

    /* Most names are plain, and compiling the patterns takes time. */
    for (size_t i = 0;
         i < G_N_ELEMENTS(rewrites) && name[strspn(name, "0123456789x@ip")];
         i++) {
        g_autofree char *before = name;

        name = vidadc_replace(before, rewrites[i][0], rewrites[i][1]);
    }
    return g_string_new(name);
}

/* Lower case without blanks, with aliases and TV short names spelled out. */
static char *normalise(const char *text)
{
    static const char *const aliases[][2] = {
        { "vga", "640x480" },      { "svga", "800x600" },
        { "xga", "1024x768" },     { "sxga", "1280x1024" },
        { "sxga+", "1400x1050" },  { "uxga", "1600x1200" },
        { "wuxga", "1920x1200" },  { "pal", "720x576i" },
        { "ntsc", "720x480i" },    { "240p", "720x240p" },
        { "288p", "720x288p" },    { "480i", "720x480i" },
        { "480p", "720x480p" },    { "576i", "720x576i" },
        { "576p", "720x576p" },    { "720p", "1280x720p" },
        { "1080i", "1920x1080i" }, { "1080p", "1920x1080p" },
    };
    GString *name = unify(text);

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

/* A name taken apart. */
typedef struct Name {
    Request request;    /* a rate of 0 means that none was given */
    bool wants_formula; /* by its name, or by the kernel's M */
    bool may_be_depth; /* the last number could be bits or colours, not hertz */
    bool after_x;
} Name;

static bool group_matched(const GMatchInfo *match, int group)
{
    int start, end;

    return g_match_info_fetch_pos(match, group, &start, &end) && end > start;
}

static bool parse_name(const char *text, Name *name)
{
    enum {
        WIDTH = 1,
        HEIGHT,
        CVT,
        DEPTH_OR_RATE,
        RATE,
        FORMULA
    };
    g_autoptr(GRegex) pattern = vidadc_regex(
        "^(\\d{1,5})x(\\d{1,5})[ip]?(m?)(?:rb?)?"
        "(?:[x-]" DEPTH "(?=@)|(?=[x-](" DEPTH "|256)$))?"
        "(?:(?:[@_x-]|(?<=[ipr]))(\\d{1,4}(?:\\.\\d+)?)(?:hz)?)?[ip]?"
        "(?:[_-]?rb?)?(?:[_,-]?(cvt|gtf))?[*+]*$");
    g_autoptr(GMatchInfo) match = NULL;
    Request *request = &name->request;

    if (!g_regex_match(pattern, text, 0, &match) ||
        (strchr(text, 'i') && strchr(text, 'p'))) {
        return false;
    }
    *request = (Request){
        .width = (int)group_number(match, WIDTH),
        .height = (int)group_number(match, HEIGHT),
        .interlaced = strchr(text, 'i') != NULL,
        .reduced = strchr(text, 'r') != NULL,
        .gtf = strstr(text, "gtf") != NULL,
        .millihz =
            vidadc_div_round((int64_t)(group_number(match, RATE) * 1e4), 10),
    };
    if (group_matched(match, RATE) && !request->millihz) {
        return false;
    }
    name->wants_formula =
        group_matched(match, CVT) || group_matched(match, FORMULA);
    name->may_be_depth = group_matched(match, DEPTH_OR_RATE);
    name->after_x = strchr(text, 'x') != strrchr(text, 'x');
    /* Broadcasters name interlaced modes by the frame rate: 1080i25. */
    if (request->interlaced && request->millihz <= 30000) {
        request->millihz *= 2;
    }
    /* cvt leaves the rate out of a name such as 1920x1080R if it is 60. */
    if (request->reduced && !strstr(text, "rb") && !request->millihz) {
        request->millihz = USUAL_MILLIHZ;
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

/* For choosing among modes of the right size. */
static int64_t distance(const VidadcMode *mode, const Request *request)
{
    int64_t millihz = request->millihz ? request->millihz : USUAL_MILLIHZ;

    return ABS(named_millihz(mode) - millihz) +
           (request->reduced != g_str_has_suffix(mode->name, "rb"));
}

static bool has_size(const VidadcMode *mode, const Request *request)
{
    return mode->width == request->width &&
           mode->height == request->height * vidadc_mode_scans(mode) &&
           request->interlaced == (vidadc_mode_fields(mode) == 2);
}

static void consider(const VidadcMode *mode, const Request *request,
                     const VidadcMode **best)
{
    if (strchr(mode->name, '@') && has_size(mode, request) &&
        (!request->reduced || g_str_has_suffix(mode->name, "rb")) &&
        (!request->millihz || rate_fits(mode, request->millihz)) &&
        (!*best || distance(mode, request) < distance(*best, request))) {
        *best = mode;
    }
}

/* A standard mode goes before a machine's, however near that one is. */
static const VidadcMode *look_up(const Request *request)
{
    const VidadcMode *standard = NULL, *other = NULL;

    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        consider(mode, request, &standard);
    }
    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         machine->origin; machine++) {
        consider(&machine->mode, request, &other);
    }
    return standard ? standard : other;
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

static void add_if_same_size(GString *names, const VidadcMode *mode,
                             const Request *request)
{
    if (has_size(mode, request)) {
        g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                               mode->name);
    }
}

/* The rate may be a slip, or the user may have a machine in mind. */
static void remark_on_same_size(VidadcModeReading *reading,
                                const Request *request)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        add_if_same_size(names, mode, request);
    }
    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         machine->origin; machine++) {
        add_if_same_size(names, &machine->mode, request);
    }
    if (names->len) {
        vidadc_remark(reading, "at this size the tables have %s", names->str);
    }
}

bool vidadc_read_mode_name(const char *text, VidadcModeReading *reading,
                           GError **error)
{
    g_autofree char *plain =
        strlen(text) <= MAX_NAME_BYTES ? normalise(text) : NULL;
    const VidadcMode *listed;
    Request *request;
    Name name;

    if (!plain || !parse_name(plain, &name)) {
        return false;
    }
    request = &name.request;
    listed = name.wants_formula ? NULL : look_up(request);
    if (name.may_be_depth && (name.after_x || !listed)) {
        return vidadc_fail(error,
                           "the last number of '%s' may be a colour depth or a "
                           "rate; leave a depth out, and put @ before a rate",
                           text);
    }
    if (listed) {
        reading->mode = *listed;
        apply_ntsc_rate(&reading->mode, request->millihz);
        return true;
    }
    /* VGA-12 and NTSC50 are names that we do not know, not sizes and rates. */
    if (g_regex_match_simple("^(?:vga|pal|ntsc)(?!.*(?:@|hz))", text,
                             G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
        return false;
    }
    request->millihz = request->millihz ? request->millihz : USUAL_MILLIHZ;
    if (!vidadc_take_formula(reading, request, error)) {
        return false;
    }
    remark_on_same_size(reading, request);
    return true;
}
