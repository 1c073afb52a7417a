/* SPDX-License-Identifier: MIT */
#include "util/options.h"

#include <string.h>

#include "core/error.h"
#include "util/nearest.h"

/* GLib tells a context's options only in its help. */
static GStrv list_options(GOptionContext *context)
{
    g_autofree char *help = g_option_context_get_help(context, false, NULL);
    g_autoptr(GRegex) regex =
        g_regex_new("^  (?:-., )?(--[\\w-]+)", G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_autoptr(GMatchInfo) match = NULL;

    for (g_regex_match(regex, help, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1);

        g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

bool options_parse(GOptionContext *context, int *argc, char ***argv,
                   GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autofree char *typed = NULL, *as_long = NULL;
    g_auto(GStrv) names = NULL;
    const char *option;

    if (g_option_context_parse(context, argc, argv, &cause)) {
        return true;
    }
    option = strchr(cause->message, '-');
    if (!option || !g_error_matches(cause, G_OPTION_ERROR,
                                    G_OPTION_ERROR_UNKNOWN_OPTION)) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return false;
    }
    names = list_options(context);
    typed = g_strndup(option, strcspn(option, "="));
    as_long = g_strconcat("--", typed + strspn(typed, "-"), NULL);
    return vidadc_fail(
        error, "unknown option %s; the nearest is %s (see '%s --help')", typed,
        nearest_name(as_long, (const char **)names), g_get_prgname());
}

char **options_take_rest(int *argc, char **argv)
{
    int all = *argc;

    for (*argc = 1; *argc < all; ++*argc) {
        if (g_str_equal(argv[*argc], "--")) {
            return argv + *argc + 1;
        }
    }
    return argv + all;
}

char *options_quote(const char *word)
{
    static const char plain[] =
        G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_./,=:@+";

    return *word && !word[strspn(word, plain)] ? g_strdup(word)
                                               : g_shell_quote(word);
}

bool options_take_picture(int argc, char **argv, const char **picture,
                          GError **error)
{
    /* GLib leaves the "--" that lets a name begin with a dash. */
    int first = argc > 1 && g_str_equal(argv[1], "--") ? 2 : 1;

    *picture = first < argc ? argv[first] : NULL;
    return argc <= first + 1 ||
           vidadc_fail(error, "one picture at most; '%s' is a second",
                       argv[first + 1]);
}

GStrv options_split_lists(char **lists)
{
    g_autofree char *all = lists ? g_strjoinv(",", lists) : NULL;

    return all && !*all ? g_strdupv((char *[]){ all, NULL })
                        : g_strsplit(all ? all : "", ",", 0);
}

bool options_mark_names(const char *option, char **lists,
                        const char *const *names, bool *marks, bool value,
                        GError **error)
{
    g_auto(GStrv) words = options_split_lists(lists);

    for (char **word = words; *word; word++) {
        int index = names_index(names, g_strstrip(*word));
        g_autofree char *all = g_strjoinv(", ", (char **)names);

        if (index < 0) {
            return vidadc_fail(error, "%s: no '%s'; there are: %s", option,
                               *word, all);
        }
        marks[index] = value;
    }
    return true;
}
