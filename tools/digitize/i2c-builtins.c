/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-builtins.h"

#include <string.h>

#include "core/arith.h"
#include "core/error.h"

#define MAX_SLEEP_SECONDS 3600

bool script_parse_sleep(ScriptParser *parser, char **words, GError **error)
{
    char *unit = NULL;
    double seconds = words[0] ? g_ascii_strtod(words[0], &unit) : 0;

    if (!unit || unit == words[0] || words[1] ||
        (*unit && (unit[1] || !strchr("smh", *unit)))) {
        return vidadc_fail(error, "sleep takes one time in seconds, like 0.05");
    }
    seconds *= *unit == 'h' ? 3600 : *unit == 'm' ? 60 : 1;
    if (!(seconds >= 0 && seconds <= MAX_SLEEP_SECONDS)) {
        return vidadc_fail(error, "sleep takes 0 to %d seconds",
                           MAX_SLEEP_SECONDS);
    }
    script_add_step(parser, STEP_SLEEP)->sleep_ns =
        (int64_t)(seconds * VIDADC_NS_PER_S);
    return true;
}

bool script_parse_echo(ScriptParser *parser, char **words, GError **error)
{
    bool ends_line = g_strcmp0(*words, "-n") != 0;
    g_autofree char *text = g_strjoinv(" ", words + !ends_line);

    if (!g_strcmp0(*words, "-e")) {
        return vidadc_fail(error, "echo -e " SHELL_ADVICE);
    }
    script_add_step(parser, STEP_ECHO)->text =
        g_strconcat(text, ends_line ? "\n" : "", NULL);
    return true;
}

bool script_parse_exit(ScriptParser *parser, char **words, GError **error)
{
    bool given = *words && !g_str_equal(*words, "$?");
    gint64 status = 0;

    if ((*words && words[1]) ||
        (given && !g_ascii_string_to_signed(*words, 10, -UINT8_MAX, UINT8_MAX,
                                            &status, NULL))) {
        return vidadc_fail(error, "exit takes one status, from 0 to 255");
    }
    script_add_step(parser, STEP_EXIT)->exit_status =
        given ? (uint8_t)status : EXIT_AS_LAST_COMMAND;
    return true;
}

/* The shell's options are passed over, since a failure always ends the run. */
bool script_parse_set(ScriptParser *parser, char **words, GError **error)
{
    if (!*words || (**words != '-' && **words != '+') ||
        !g_ascii_isalpha((*words)[1])) {
        return vidadc_fail(error, "set without options " SHELL_ADVICE);
    }
    return script_parse_true(parser, words, error);
}

bool script_parse_true(ScriptParser *parser, char **words, GError **error)
{
    script_add_step(parser, STEP_NOTHING);
    return true;
}
