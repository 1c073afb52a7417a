/* SPDX-License-Identifier: MIT */
#include "source/modes/hex-dump.h"

#include <string.h>

#include "source/modes/text.h"

#define ROW_DIGITS 32
/* No EDID's base block has more. */
#define MAX_REPEATED_BYTES 256

#define BYTE "(?:(?:0x)?+[[:xdigit:]]{2},? ?)"
#define ADDRESS                                                   \
    "[[:xdigit:]]{3,8} (?=\\S\\S )|[[:xdigit:]]{6,8} (?=\\S{4} )" \
    "|(?:0x)?[[:xdigit:]]{2,8}h? ?\\| ?"
/* A log's, an address with a colon, the Windows registry's, or a C array's */
#define TAG ".{0,200}?(?:: |hex:|\\{ ?)"
#define ROW                           \
    "^(?:" ADDRESS "||" TAG ")(" BYTE \
    "{16}(?:[[:xdigit:], x]*+(?=[}; ]*+$))?|" BYTE "{8,15}(?=[}; ]*+$))"

static void add_digits(GString *digits, const char *bytes)
{
    for (const char *at = bytes; *at; at++) {
        if (g_ascii_isxdigit(*at) && g_ascii_tolower(at[1]) != 'x') {
            g_string_append_c(digits, g_ascii_tolower(*at));
        }
    }
}

/*
 * A * stands for copies of the row @before it, up to the address @after it. od
 * counts in octal, which shows in the address that the run has reached.
 */
static void repeat_row(GString *digits, size_t run_digits, const char *before,
                       const char *after)
{
    guint64 address = (run_digits - ROW_DIGITS) / 2;
    guint base = g_ascii_strtoull(before, NULL, 16) == address ? 16 : 8;
    guint64 end = MIN(g_ascii_strtoull(after, NULL, base), MAX_REPEATED_BYTES);
    char row[ROW_DIGITS];

    memcpy(row, digits->str + digits->len - ROW_DIGITS, ROW_DIGITS);
    while ((address += ROW_DIGITS / 2) < end) {
        g_string_append_len(digits, row, ROW_DIGITS);
    }
}

VidadcHexDump vidadc_hex_dump_read(const char *text)
{
    g_autoptr(GRegex) row = vidadc_regex(ROW);
    g_autofree char *copy = g_strdup(text);
    VidadcHexDump dump = { g_string_new(NULL),
                           g_array_new(false, false, sizeof(size_t)) };
    const char *before = "";
    size_t run_start = 0;

    for (char *rest = copy; rest;) {
        const char *line = strsep(&rest, "\n");
        size_t run_digits = dump.digits->len - run_start;
        g_autoptr(GMatchInfo) match = NULL;

        if (g_str_equal(line, "*") && run_digits >= ROW_DIGITS && rest) {
            repeat_row(dump.digits, run_digits, before, rest);
        } else if (g_regex_match(row, line, 0, &match)) {
            g_autofree char *bytes = g_match_info_fetch(match, 1);

            add_digits(dump.digits, bytes);
        } else if (run_digits) {
            run_start = dump.digits->len;
            g_array_append_val(dump.run_ends, run_start);
        }
        before = line;
    }
    return dump;
}

void vidadc_hex_dump_clear(VidadcHexDump *dump)
{
    g_string_free(dump->digits, true);
    g_array_unref(dump->run_ends);
}

size_t vidadc_hex_dump_run_end(const VidadcHexDump *dump, size_t place)
{
    for (guint i = 0; i < dump->run_ends->len; i++) {
        if (g_array_index(dump->run_ends, size_t, i) >= place) {
            return g_array_index(dump->run_ends, size_t, i);
        }
    }
    return dump->digits->len;
}
