/* SPDX-License-Identifier: MIT */
/* A Value Change Dump, as IEEE 1364 has it: words, on lines of any length. */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

#define MAX_VARIABLES 100000
#define MAX_DECLARATION_WORDS 8
#define MAX_SCOPE_BYTES 1024

typedef struct Dump {
    Recording *recording;
    Lines *lines;
    char *rest; /* of the line */

    double tick_s;
    GString *scope;
    /* Of the variables that have one bit, each code once */
    GPtrArray *names, *codes;
    GHashTable *known_codes;
} Dump;

static void dump_clear(Dump *dump)
{
    g_string_free(dump->scope, true);
    g_hash_table_unref(dump->known_codes);
    g_ptr_array_unref(dump->names);
    g_ptr_array_unref(dump->codes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Dump, dump_clear)

/* It is good until the next call. */
static char *next_word(Dump *dump)
{
    char *word = dump->rest ? dump->rest : lines_next(dump->lines), *end = word;

    if (!word) {
        return NULL;
    }
    while (*end && *end != ' ' && *end != '\t') {
        end++;
    }
    dump->rest = *end ? end + strspn(end, " \t") : NULL;
    *end = '\0';
    return word;
}

/* The first few of those up to $end */
static GStrv read_declaration(Dump *dump)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    const char *word;

    for (int count = 0;
         (word = next_word(dump)) && g_ascii_strcasecmp(word, "$end");) {
        if (count < MAX_DECLARATION_WORDS) {
            g_strv_builder_add(words, word);
            count++;
        }
    }
    return g_strv_builder_end(words);
}

static bool take_timescale(Dump *dump, char **words, GError **error)
{
    static const char *const units[] = { "s", "ms", "us", "ns", "ps", "fs" };
    g_autofree char *text = g_strjoinv("", words);
    char *unit;

    dump->tick_s = g_ascii_strtod(text, &unit);
    for (size_t i = 0; dump->tick_s > 0 && i < G_N_ELEMENTS(units); i++) {
        if (!g_ascii_strcasecmp(unit, units[i])) {
            return true;
        }
        dump->tick_s /= 1000;
    }
    return vidadc_fail(error, "'%s' is no time scale such as 10 ns", text);
}

/* Type, width, code, and a name that may have blanks */
static bool take_variable(Dump *dump, char **words, GError **error)
{
    g_autofree char *name = NULL;

    if (g_strv_length(words) < 4 || !g_str_equal(words[1], "1") ||
        g_hash_table_contains(dump->known_codes, words[2])) {
        return true;
    }
    name = g_strjoinv(" ", words + 3);
    g_ptr_array_add(dump->names, g_strconcat(dump->scope->str, name, NULL));
    g_ptr_array_add(dump->codes, g_strdup(words[2]));
    g_hash_table_add(dump->known_codes,
                     dump->codes->pdata[dump->codes->len - 1]);
    return dump->names->len <= MAX_VARIABLES ||
           vidadc_fail(error, "it has over %d signals", MAX_VARIABLES);
}

static void leave_scope(GString *scope)
{
    gsize end = scope->len - (scope->len > 0);

    while (end && scope->str[end - 1] != '.') {
        end--;
    }
    g_string_truncate(scope, end);
}

static bool read_header(Dump *dump, GError **error)
{
    for (const char *word; (word = next_word(dump));) {
        g_autofree char *keyword = g_ascii_strdown(word, -1);
        g_auto(GStrv) words = *keyword == '$' ? read_declaration(dump) : NULL;

        if (!words) {
            continue;
        }
        if (g_str_equal(keyword, "$enddefinitions")) {
            return true;
        }
        if ((g_str_equal(keyword, "$timescale") &&
             !take_timescale(dump, words, error)) ||
            (g_str_equal(keyword, "$var") &&
             !take_variable(dump, words, error))) {
            return false;
        }
        if (g_str_equal(keyword, "$scope") && words[0] && words[1] &&
            dump->scope->len < MAX_SCOPE_BYTES) {
            g_string_append_printf(dump->scope, "%s.", words[1]);
        } else if (g_str_equal(keyword, "$upscope")) {
            leave_scope(dump->scope);
        }
    }
    return vidadc_fail(error, "the dump ends before $enddefinitions");
}

static bool read_time(const Dump *dump, const char *digits, guint64 *tick,
                      GError **error)
{
    char *end;
    guint64 next = g_ascii_strtoull(digits, &end, 10);

    if (g_ascii_isdigit(*digits) && !*end && next >= *tick) {
        *tick = next;
        return true;
    }
    return dump->lines->is_cut ||
           vidadc_fail(error,
                       "'#%s' is not a later time than #%" G_GUINT64_FORMAT,
                       digits, *tick);
}

/* The wires have pull-up resistors, so all but a 0 is high. */
static bool read_changes(Dump *dump, const char *scl_code, const char *sda_code,
                         GError **error)
{
    g_autoptr(Edges) edges = edges_new(dump->recording);
    bool scl_high = true, sda_high = true, changed = false;
    guint64 tick = 0;

    while (!dump->recording->trouble) {
        const char *word = next_word(dump), *code = word ? word + 1 : NULL;
        char value = *(word ? word : "#");

        if (value == '#' && changed) {
            edges_add(
                edges,
                recording_time_ns(dump->recording, (double)tick * dump->tick_s),
                scl_high, sda_high);
            changed = false;
        }
        if (!word) {
            break;
        }
        if (value == '#' && !read_time(dump, code, &tick, error)) {
            return false;
        }
        if (strchr("bBrRsS", value)) {
            value = word[strlen(word) - 1];
            code = next_word(dump);
        } else if (!g_ascii_strcasecmp(word, "$comment")) {
            g_strfreev(read_declaration(dump));
            continue;
        } else if (value == '#' || value == '$') {
            continue;
        } else if (!strchr("01xXzZuUwWlLhH-", value)) {
            return vidadc_fail(error, "'%s' is no change of a value", word);
        }
        if (code &&
            (g_str_equal(code, scl_code) || g_str_equal(code, sda_code))) {
            *(g_str_equal(code, scl_code) ? &scl_high : &sda_high) =
                !strchr("0lL", value);
            changed = true;
        }
    }
    return true;
}

bool read_vcd(Recording *recording, Lines *lines, GError **error)
{
    g_auto(Dump) dump = {
        .recording = recording,
        .lines = lines,
        .scope = g_string_new(NULL),
        .names = g_ptr_array_new_with_free_func(g_free),
        .codes = g_ptr_array_new_with_free_func(g_free),
        .known_codes = g_hash_table_new(g_str_hash, g_str_equal),
    };
    Channels channels;

    if (!read_header(&dump, error) ||
        !channels_choose(recording, dump.names, &channels, error)) {
        return false;
    }
    dump.tick_s =
        1 / recording_choose_rate(recording, dump.tick_s ? 1 / dump.tick_s : 0);
    return read_changes(&dump, dump.codes->pdata[channels.scl],
                        dump.codes->pdata[channels.sda], error);
}
