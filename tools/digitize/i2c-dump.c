/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-dump.h"

#include <string.h>

#include "core/error.h"
#include "digitize/i2c-builtins.h"

#define BYTE_DIGITS 2
#define WORD_DIGITS 4
#define ROW_DIGITS 32
/* Cells are never further apart, but the column of text is. */
#define MAX_GAP 4

bool script_is_dump_row(const char *line)
{
    return g_ascii_isxdigit(line[0]) && (line[1] == '0' || line[1] == '8') &&
           line[2] == ':' && (!line[3] || g_ascii_isspace(line[3]));
}

/* A word's low byte is its own register, and its high byte is the next one. */
static bool parse_cell(ScriptParser *parser, const char *cell, size_t digits,
                       size_t address, GError **error)
{
    size_t length = strcspn(cell, " \t");

    if (length == digits && strspn(cell, "0123456789abcdef") == digits) {
        uint8_t data[] = { (uint8_t)address, (uint8_t)strtol(cell, NULL, 16) };

        script_add_message(parser, script_add_step(parser, STEP_DUMP_CELL), 0,
                           data, sizeof(data));
        return true;
    }
    return (length == digits && strspn(cell, "x") == digits) ||
           vidadc_fail(
               error,
               "i2cdump cell '%.*s' is not %zu hexadecimal digits or %.*s",
               (int)MIN(length, 20), cell, digits, (int)digits, "XXXX");
}

/*
 * A cell is all X where the read failed, and blank outside the range of -r. So
 * cells go by their column, unless the blanks have been squeezed.
 */
bool script_parse_dump_row(ScriptParser *parser, const char *line,
                           GError **error)
{
    size_t first = strtoul(line, NULL, 16);
    const char *at = line + strlen("00:");
    size_t gap = strspn(at, " "), digits, column;

    if (parser->smbus_block_dump) {
        return vidadc_fail(error, "i2cdump's mode s takes the first register "
                                  "for a length, so its table is shifted; use "
                                  "mode b");
    }
    at += strspn(at, " \t");
    digits = line[1] == '8' || strcspn(at, " \t") == WORD_DIGITS ? WORD_DIGITS
                                                                 : BYTE_DIGITS;
    column = gap % (digits + 1) == 1 ? gap / (digits + 1) : 0;
    for (; column < ROW_DIGITS / digits && *at; column++) {
        if (!parse_cell(parser, at, digits, first + column, error)) {
            return false;
        }
        at += digits;
        if (strspn(at, " ") > MAX_GAP) {
            break;
        }
        at += strspn(at, " \t");
    }
    return true;
}

bool script_parse_i2cdump(ScriptParser *parser, char **words, GError **error)
{
    const char *const *all = (const char *const *)words;

    parser->smbus_block_dump =
        g_strv_contains(all, "s") || g_strv_contains(all, "sp");
    return script_parse_true(parser, words, error);
}
