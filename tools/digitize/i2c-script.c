/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-script.h"

#include <string.h>

#include "core/error.h"
#include "digitize/i2c-commands.h"

#define DUMP_COLUMNS 16

static const struct {
    const char *name;
    bool (*parse)(ScriptParser *parser, char **words, GError **error);
} commands[] = {
    { "i2cset", script_parse_i2cset },
    { "i2cget", script_parse_i2cget },
    { "i2ctransfer", script_parse_i2ctransfer },
    { "sleep", script_parse_sleep },
};

/* What i2cdump prints besides its rows, and the start of a shell script. */
#define HARMLESS_LINE                                                  \
    "^(0\\s+1\\s+2\\s+3\\s+4\\s+5\\s+6\\s+7\\s+8\\s+9\\s+a\\s+b\\s.*"  \
    "|no size specified.*|warning! this program.*|i will probe file.*" \
    "|probe range limited.*|continue\\?.*|set\\s+[-+][a-z].*)$"
#define DUMP_ROW "^[0-9a-f]0:(\\s|$)"

static bool matches(const char *pattern, const char *line)
{
    return g_regex_match_simple(pattern, line, 0, 0);
}

/*
 * A cell is "xx" where the read failed, and blank outside the range of -r. So
 * cells go by their column, unless the blanks have been squeezed.
 */
static bool parse_dump_row(ScriptParser *parser, const char *line,
                           GError **error)
{
    const char *at = line + strlen("00:");
    size_t gap = strspn(at, " ");
    int column = gap > 3 && gap % 3 == 1 ? (int)MIN(gap / 3, DUMP_COLUMNS) : 0;

    for (at += strspn(at, " \t"); column < DUMP_COLUMNS && *at; column++) {
        size_t length = strcspn(at, " \t");
        int high = g_ascii_xdigit_value(at[0]),
            low = g_ascii_xdigit_value(at[1]);

        if (length == 2 && high >= 0 && low >= 0) {
            uint8_t data[] = { (uint8_t)(g_ascii_xdigit_value(line[0]) *
                                             DUMP_COLUMNS +
                                         column),
                               (uint8_t)(high << 4 | low) };

            script_add_message(parser, script_add_step(parser, STEP_DUMP_CELL),
                               0, data, sizeof(data));
        } else if (length != 2 || !g_str_has_prefix(at, "xx")) {
            return vidadc_fail(error,
                               "i2cdump cell '%.*s' is not two hexadecimal "
                               "digits or XX",
                               (int)MIN(length, 20), at);
        }
        at += length;
        /* Before the text column, a row cut short by -r has a wide gap. */
        if (strspn(at, " ") > 4) {
            break;
        }
        at += strspn(at, " \t");
    }
    return true;
}

static bool parse_command(ScriptParser *parser, const char *text,
                          GError **error)
{
    g_auto(GStrv) all_words = NULL;
    g_autofree char *name = NULL;
    char **words;

    if (!text[strspn(text, " \t")]) {
        return true;
    }
    if (!g_shell_parse_argv(text, NULL, &all_words, NULL)) {
        return vidadc_fail(error, "a quote is not closed");
    }
    words = all_words;
    while (words[1] &&
           (g_str_equal(*words, "sudo") || g_str_equal(*words, "$"))) {
        words++;
    }
    name = g_path_get_basename(*words);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(name, commands[i].name)) {
            return commands[i].parse(parser, words + 1, error);
        }
    }
    /* The line that made a pasted table, or a prompt with nothing after it. */
    if (g_str_equal(name, "i2cdump") || g_str_equal(name, "$")) {
        return true;
    }
    return vidadc_fail(error,
                       "'%.40s' is not i2cset, i2cget, i2ctransfer, sleep or a "
                       "row of i2cdump",
                       *words);
}

static bool parse_line(ScriptParser *parser, char *line, GError **error)
{
    g_auto(GStrv) parts = NULL;

    g_strstrip(line);
    if (!line[0] || line[0] == '#' || matches(HARMLESS_LINE, line)) {
        return true;
    }
    if (matches(DUMP_ROW, line)) {
        return parse_dump_row(parser, line, error);
    }
    parts = g_regex_split_simple("(?:^|[\\s;])#.*|;|&&", line, 0, 0);
    for (char **part = parts; *part; part++) {
        if (!parse_command(parser, *part, error)) {
            return false;
        }
    }
    return true;
}

static void clear_step(gpointer step)
{
    g_array_unref(((Step *)step)->messages);
}

GArray *i2c_script_parse(const char *name, const char *text, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_auto(GStrv) lines = g_strsplit(lower, "\n", -1);
    g_autoptr(GArray) steps = g_array_new(false, false, sizeof(Step));
    g_autoptr(GString) joined = g_string_new(NULL);
    ScriptParser parser = { .steps = steps };

    g_array_set_clear_func(steps, clear_step);
    for (int i = 0; lines[i]; i++) {
        parser.line = joined->len ? parser.line : i + 1;
        g_string_append(joined, lines[i]);
        if (lines[i + 1] && g_str_has_suffix(lines[i], "\\") &&
            !strpbrk(lines[i], "#:")) {
            joined->str[joined->len - 1] = ' ';
            continue;
        }
        if (!parse_line(&parser, joined->str, error) ||
            (parser.bytes > SCRIPT_MAX_BUS_BYTES &&
             !vidadc_fail(error, "the script is over the limit of %d bus bytes",
                          SCRIPT_MAX_BUS_BYTES))) {
            g_prefix_error(error, "%s:%d: ", name, parser.line);
            return NULL;
        }
        g_string_truncate(joined, 0);
    }
    return g_steal_pointer(&steps);
}
