/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-dump.h"

#include <string.h>

#include "core/error.h"
#include "digitize/i2c-builtins.h"

#define BLANKS " \t"
#define BYTE_DIGITS 2
#define WORD_DIGITS 4
#define ROW_DIGITS 32
#define MAX_CELLS (ROW_DIGITS / BYTE_DIGITS)
#define FAILED_READ (-1)
/* Where i2cdump puts things in a line */
#define FIRST_CELL_AT 4
#define TEXT_AT 55

typedef struct Row {
    const char *line;
    int label, digits, columns;
    int count, values[MAX_CELLS];
    /* The first cell's, if all stand in i2cdump's columns; or -1 */
    int aligned_column;
    const char *rest; /* after the cells, and the blanks that follow them */
} Row;

bool script_is_dump_row(const char *line)
{
    return g_ascii_isxdigit(line[0]) && (line[1] == '0' || line[1] == '8') &&
           line[2] == ':' && (!line[3] || g_ascii_isspace(line[3]));
}

static bool is_cell(const char *at, size_t digits)
{
    return strcspn(at, BLANKS) == digits &&
           (strspn(at, "0123456789abcdef") == digits ||
            strspn(at, "x") == digits);
}

static int cell_offset(const Row *row, int column)
{
    return FIRST_CELL_AT + column * (row->digits + 1);
}

static Row split_row(const char *line)
{
    const char *at = line + strlen("00:");
    Row row = { .line = line, .label = (int)strtol(line, NULL, 16) };

    at += strspn(at, BLANKS);
    row.digits = line[1] == '8' || strcspn(at, BLANKS) == WORD_DIGITS
                     ? WORD_DIGITS
                     : BYTE_DIGITS;
    row.columns = ROW_DIGITS / row.digits;
    row.aligned_column = strchr(line, '\t') ? -1
                                            : (int)(at - line - FIRST_CELL_AT) /
                                                  (row.digits + 1);
    while (row.count < row.columns && is_cell(at, (size_t)row.digits)) {
        if (row.aligned_column >= 0 && at - line >= TEXT_AT) {
            break;
        }
        if (at - line != cell_offset(&row, row.aligned_column + row.count)) {
            row.aligned_column = -1;
        }
        row.values[row.count++] =
            *at == 'x' ? FAILED_READ : (int)strtol(at, NULL, 16);
        at += row.digits;
        at += strspn(at, BLANKS);
    }
    row.rest = at;
    return row;
}

/*
 * Whether the row ends in a character for each cell. Which ones they are tells
 * nothing, since people change a cell and leave its character.
 */
static bool text_counts_cells(const Row *row)
{
    int missing = 0;

    for (int i = 0; i < row->count; i++) {
        missing += row->values[i] != ' ';
    }
    for (const char *at = row->rest; *at; at++) {
        missing -= !g_ascii_isspace(*at);
    }
    return row->digits == BYTE_DIGITS && *row->rest && !missing;
}

static bool text_is_in_its_column(const Row *row)
{
    size_t length = strlen(row->line);

    while (g_ascii_isspace(row->line[length - 1])) {
        length--;
    }
    return row->digits == BYTE_DIGITS && row->aligned_column >= 0 &&
           row->aligned_column + row->count <= row->columns &&
           row->rest - row->line >= TEXT_AT && length <= TEXT_AT + MAX_CELLS;
}

static bool check_rest(const Row *row, GError **error)
{
    if (!*row->rest || text_is_in_its_column(row) || text_counts_cells(row)) {
        return true;
    }
    if (row->count == row->columns) {
        return vidadc_fail(error,
                           "'%.20s' follows the row's last cell, and is not "
                           "its column of text; are two lines joined?",
                           row->rest);
    }
    return vidadc_fail(error,
                       "after %d of %d cells, '%.*s' is not %d hexadecimal "
                       "digits or %.*s; is a cell missing?",
                       row->count, row->columns,
                       (int)MIN(strcspn(row->rest, BLANKS), 20), row->rest,
                       row->digits, row->digits, "XXXX");
}

/* A lost cell would have moved the end of the row, or have left its text. */
static bool keeps_its_width(const Row *row)
{
    int end = row->aligned_column + row->count;

    if (row->aligned_column < 0 || end > row->columns) {
        return false;
    }
    if (*row->rest) {
        int blanks = 0;

        while (blanks < row->count && row->values[blanks] == ' ') {
            blanks++;
        }
        return row->rest - row->line ==
                   TEXT_AT + row->aligned_column + blanks &&
               text_counts_cells(row);
    }
    return end == row->columns ||
           row->rest - row->line == cell_offset(row, row->columns);
}

/* Returns the register of the first cell, or -1. Only -r makes a row short. */
static int place_row(const DumpTable *table, const Row *row, GError **error)
{
    int first = MAX(row->label, table->first);
    int last = MIN(row->label + row->columns - 1, table->last);

    if (!table->last && row->count == row->columns) {
        return row->label;
    }
    if (row->count == last - first + 1) {
        return first;
    }
    if (table->last && row->count > last - first + 1) {
        vidadc_fail(error, "the row has more cells than i2cdump's -r asks for");
        return -1;
    }
    if (!table->last && keeps_its_width(row) &&
        !(table->rows && row->aligned_column)) {
        return row->label + row->aligned_column;
    }
    vidadc_fail(error,
                "the row has %d of %d cells, and it is not certain which; "
                "write %.*s for each that is to be left out, or keep the "
                "i2cdump command with its -r above the table",
                row->count, row->columns, row->digits, "XXXX");
    return -1;
}

/* A word's low byte is its own register, and its high byte is the next one. */
static bool words_overlap(const Row *row)
{
    int votes = 0;

    for (int i = 1; i < row->count; i++) {
        if (row->values[i - 1] != FAILED_READ &&
            row->values[i] != FAILED_READ) {
            votes += row->values[i - 1] >> 8 == (row->values[i] & UINT8_MAX)
                         ? 1
                         : -1;
        }
    }
    return votes >= 0;
}

static bool check_table(const DumpTable *table, const Row *row, GError **error)
{
    if (table->refusal) {
        return vidadc_fail(error, "%s", table->refusal);
    }
    if (table->rows && row->label <= table->last_label) {
        return vidadc_fail(error,
                           "row %02x begins another table, perhaps of another "
                           "device; put its i2cdump command above it",
                           row->label);
    }
    if (table->ended_short) {
        return vidadc_fail(error, "the row before this one lacks its last "
                                  "cells; write XX for each");
    }
    return row->digits == BYTE_DIGITS || words_overlap(row) ||
           vidadc_fail(error, "these words do not overlap as those of "
                              "i2cdump's mode w do; are they pairs of bytes?");
}

bool script_parse_dump_row(ScriptParser *parser, const char *line,
                           GError **error)
{
    DumpTable *table = &parser->table;
    Row row = split_row(line);
    int first;

    /* i2cdetect prints such rows. */
    if (!row.count && !*row.rest) {
        return true;
    }
    if (!check_table(table, &row, error) || !check_rest(&row, error)) {
        return false;
    }
    first = place_row(table, &row, error);
    if (first < 0) {
        return false;
    }
    for (int i = 0; i < row.count; i++) {
        uint8_t data[] = { (uint8_t)(first + i), (uint8_t)row.values[i] };

        if (row.values[i] != FAILED_READ) {
            script_add_message(parser, script_add_step(parser, STEP_DUMP_CELL),
                               table->address, data, sizeof(data));
        }
    }
    table->rows++;
    table->last_label = row.label;
    table->ended_short = first + row.count < row.label + row.columns;
    return true;
}

static bool read_range(const char *text, DumpTable *table)
{
    char *end;
    guint64 first = g_ascii_strtoull(text, &end, 0);
    guint64 last = *end == '-' ? g_ascii_strtoull(end + 1, &end, 0) : G_MAXUINT;

    table->first = (int)first;
    table->last = (int)last;
    return !*end && first <= last && last <= UINT8_MAX;
}

/* [-y] [-f] [-a] [-r FIRST-LAST] BUS ADDRESS [MODE]; returns BUS, or NULL. */
static const char *read_command(char **words, DumpTable *table)
{
    guint64 address;
    char *end;

    for (; *words && **words == '-'; words++) {
        const char *range = strchr(*words, 'r');

        range = !range ? NULL : range[1] ? range + 1 : *++words;
        if (!*words || (range && !read_range(range, table))) {
            return NULL;
        }
    }
    if (!words[0] || !words[1]) {
        return NULL;
    }
    address = g_ascii_strtoull(words[1], &end, 0);
    if (*end || address == DUMP_ANY_DEVICE || address >= I2C_ADDRESSES) {
        return NULL;
    }
    table->address = (uint8_t)address;
    if (words[2] && words[2][0] == 's') {
        table->refusal = "i2cdump's mode s takes the first register for a "
                         "length, so its table is shifted; use mode b";
    }
    return words[0];
}

static bool begin_table(ScriptParser *parser, char **words)
{
    DumpTable table = { .last = UINT8_MAX };
    const char *bus = read_command(words, &table);
    guint *first_bus = &parser->dump_buses[table.address];

    if (!bus) {
        return false;
    }
    *first_bus = *first_bus ? *first_bus : g_str_hash(bus);
    if (*first_bus != g_str_hash(bus)) {
        table.refusal = "this table is from another bus than an earlier one "
                        "at its address; keep only the chip's";
    }
    parser->table = table;
    return true;
}

/* Without a table the command does nothing, so it may be anything. */
bool script_parse_i2cdump(ScriptParser *parser, char **words, GError **error)
{
    if (!begin_table(parser, words)) {
        parser->table = (DumpTable){
            .refusal = "the i2cdump command above this table does not give its "
                       "address and range as numbers"
        };
    }
    return script_parse_true(parser, words, error);
}

void script_note_i2cdump(ScriptParser *parser, const char *arguments)
{
    g_auto(GStrv) words =
        g_regex_split_simple("\\s+", arguments, G_REGEX_RAW, 0);

    begin_table(parser, words);
}
