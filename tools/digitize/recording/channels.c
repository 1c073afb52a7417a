/* SPDX-License-Identifier: MIT */
/* Which of an analyser's channels are SCL and SDA, and how often it samples. */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

#define MAX_NAMES_TOLD 32
#define MAX_SAMPLES_PER_S 1e15
/* Without a rate, only the order of the edges counts. */
#define UNTIMED_SAMPLES_PER_S 1e6

typedef enum Fit {
    FIT_NONE,
    FIT_PART,     /* "I2C1_SCL", or for "3", "Channel 3" */
    FIT_IN_SCOPE, /* "top.scl" */
    FIT_WHOLE,
} Fit;

static Fit fit_of(const char *name, const char *wanted, bool is_users)
{
    const char *dot = strrchr(name, '.');
    const char *digits = name + strcspn(name, "0123456789");

    if (!g_ascii_strcasecmp(name, wanted)) {
        return FIT_WHOLE;
    }
    if (dot && !g_ascii_strcasecmp(dot + 1, wanted)) {
        return FIT_IN_SCOPE;
    }
    return (is_users ? *digits && g_str_equal(digits, wanted)
                     : strcasestr(dot ? dot : name, wanted) != NULL)
               ? FIT_PART
               : FIT_NONE;
}

static bool refuse(const GPtrArray *names, const char *wanted, int fitting,
                   GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (guint i = 0, told = 0; i < names->len; i++) {
        if (names->pdata[i] && told++ < MAX_NAMES_TOLD) {
            g_string_append_printf(list, "%s%s", list->len ? ", " : "",
                                   (char *)names->pdata[i]);
        }
    }
    return vidadc_fail(
        error,
        "%s named '%s'; choose with --channels scl=NAME,sda=NAME "
        "among: %s",
        fitting ? "several channels are" : "no channel is", wanted,
        list->len ? list->str : "(none)");
}

static bool find(const GPtrArray *names, const char *usual, const char *users,
                 int *index, GError **error)
{
    const char *wanted = users ? users : usual;
    Fit best = FIT_PART;
    int fitting = 0;

    for (guint i = 0; i < names->len; i++) {
        Fit fit =
            names->pdata[i] ? fit_of(names->pdata[i], wanted, users) : FIT_NONE;

        if (fit >= best) {
            fitting = fit > best ? 1 : fitting + 1;
            best = fit;
            *index = (int)i;
        }
    }
    return fitting == 1 || refuse(names, wanted, fitting, error);
}

bool channels_choose(const Recording *recording, const GPtrArray *names,
                     Channels *channels, GError **error)
{
    return find(names, "SCL", recording->options.scl, &channels->scl, error) &&
           find(names, "SDA", recording->options.sda, &channels->sda, error) &&
           (channels->scl != channels->sda ||
            vidadc_fail(error, "SCL and SDA cannot both be '%s'",
                        (char *)names->pdata[channels->scl]));
}

double sample_rate_parse(const char *text)
{
    static const char prefixes[] = "kmg";
    char *unit;
    double rate = g_ascii_strtod(text, &unit);
    const char *prefix;

    unit += strspn(unit, " ");
    prefix = *unit ? strchr(prefixes, g_ascii_tolower(*unit)) : NULL;
    for (const char *step = prefixes; prefix && step <= prefix; step++) {
        rate *= 1000;
    }
    unit += prefix != NULL;
    return (!*unit || !g_ascii_strcasecmp(unit, "Hz")) && rate >= 1 &&
                   rate <= MAX_SAMPLES_PER_S
               ? rate
               : 0;
}

double recording_choose_rate(Recording *recording, double samples_per_s)
{
    double rate =
        samples_per_s ? samples_per_s : recording->options.samples_per_s;

    recording->is_timed = rate > 0;
    return rate ? rate : UNTIMED_SAMPLES_PER_S;
}
