/* SPDX-License-Identifier: MIT */
/*
 * The tables of Saleae's I2C analyser. Logic 2 has a row for each start,
 * address, byte and stop. Logic 1 has one for each byte, and numbers the
 * messages.
 */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

/* From a byte's first clock to its eighth, of the nine that it has */
#define DATA_SHARE_OF_BYTE (8.0 / 9)
/* Between two messages, an address passes that has no row. */
#define LEAST_GAP_IN_BYTES 1.8

static bool is(const Fields *fields, int column, const char *word)
{
    return !g_ascii_strcasecmp(fields_text(fields, column), word);
}

/* Skips any title. */
static void read_headings(Fields *fields, Lines *lines, const char *telling)
{
    for (char *line; (line = lines_next(lines));) {
        fields->separator = 0;
        fields_split(fields, line);
        if (fields_find(fields, telling) >= 0) {
            return;
        }
    }
    fields->count = 0;
}

static bool find_columns(const Fields *fields, const char *const *headings,
                         int *columns, GError **error)
{
    for (int i = 0; headings[i]; i++) {
        columns[i] = fields_find(fields, headings[i]);
        if (columns[i] < 0) {
            return vidadc_fail(error, "the table lacks the column '%s'",
                               headings[i]);
        }
    }
    return true;
}

/* "0x4C", "76", "0b 0100 1100" or "L (0x4C)". A character alone may be a digit.
 */
static bool read_byte(const Fields *fields, int column, uint8_t *byte,
                      GError **error)
{
    const char *text = fields_text(fields, column);
    const char *bracket = strrchr(text, '(');
    g_autoptr(GString) digits = g_string_new(bracket ? bracket + 1 : text);
    guint base = 10;
    guint64 value;

    g_string_replace(digits, " ", "", 0);
    g_string_replace(digits, ")", "", bracket ? 1 : 0);
    if (!g_ascii_strncasecmp(digits->str, "0x", 2)) {
        base = 16;
    } else if (!g_ascii_strncasecmp(digits->str, "0b", 2)) {
        base = 2;
    }
    if (!g_ascii_string_to_unsigned(digits->str + (base == 10 ? 0 : 2), base, 0,
                                    UINT8_MAX, &value, NULL)) {
        return vidadc_fail(error,
                           "'%s' is not a byte as a number; export the table "
                           "in hexadecimal",
                           text);
    }
    *byte = (uint8_t)value;
    return true;
}

static bool read_seconds(const Fields *fields, int column, double *seconds,
                         GError **error)
{
    return fields_number(fields, column, seconds) ||
           vidadc_fail(error,
                       "'%s' is not a time in seconds; export the table "
                       "without ISO 8601 times",
                       fields_text(fields, column));
}

static bool read_choice(const Fields *fields, int column, const char *yes,
                        const char *no, bool *choice, GError **error)
{
    *choice = is(fields, column, yes);
    return *choice || is(fields, column, no) ||
           vidadc_fail(error, "'%s' is neither %s nor %s",
                       fields_text(fields, column), yes, no);
}

enum {
    NAME,
    TYPE,
    START_TIME,
    DURATION,
    ACK,
    ADDRESS,
    READ,
    DATA,
    COLUMNS
};

static bool take_frame(Recording *recording, const Fields *fields,
                       const int *columns, GError **error)
{
    bool is_address = is(fields, columns[TYPE], "address"), acknowledged;
    Record record = { .kind = is_address ? RECORD_START : RECORD_WRITE };
    double seconds, duration_s = 0;

    if (!read_seconds(fields, columns[START_TIME], &seconds, error)) {
        return false;
    }
    fields_number(fields, columns[DURATION], &duration_s);
    if (is(fields, columns[TYPE], "stop")) {
        record.kind = RECORD_STOP;
    } else if (!read_byte(fields, columns[is_address ? ADDRESS : DATA],
                          &record.byte, error) ||
               (is_address && !read_choice(fields, columns[READ], "true",
                                           "false", &record.reading, error))) {
        return false;
    } else if (is_address || !recording->reading) {
        seconds += DATA_SHARE_OF_BYTE * duration_s;
    }
    if (read_choice(fields, columns[ACK], "true", "false", &acknowledged,
                    NULL)) {
        record.answer = acknowledged ? ANSWER_ACK : ANSWER_NACK;
    }
    /* A spreadsheet may have rounded the times, so that two bytes overlap. */
    record.time_ns = recording_time_ns(recording, seconds);
    if (recording->count && recording->latest_ns - record.time_ns <
                                recording_time_ns(recording, duration_s)) {
        record.time_ns = MAX(record.time_ns, recording->latest_ns);
    }
    recording_add(recording, record);
    return true;
}

bool read_logic_2(Recording *recording, Lines *lines, GError **error)
{
    static const char *const headings[] = { "name",     "type", "start time",
                                            "duration", "ack",  "address",
                                            "read",     "data", NULL };
    g_autofree char *bus = NULL;
    Fields fields = { 0 };
    int columns[COLUMNS] = { 0 };

    recording->is_timed = true;
    read_headings(&fields, lines, "start time");
    if (!find_columns(&fields, headings, columns, error)) {
        return false;
    }
    for (char *line; !recording->trouble && (line = lines_next(lines));) {
        const char *name;

        fields_split(&fields, line);
        name = fields_text(&fields, columns[NAME]);
        /* Other analysers' rows may be among these. */
        if (is(&fields, columns[TYPE], "address")) {
            bus = bus ? bus : g_strdup(name);
            if (!g_str_equal(bus, name)) {
                return vidadc_fail(
                    error, "%s and %s are two buses; export only the chip's",
                    bus, name);
            }
        } else if (!is(&fields, columns[TYPE], "data") &&
                   !is(&fields, columns[TYPE], "stop")) {
            if (!g_strcmp0(bus, name) && !is(&fields, columns[TYPE], "start") &&
                !lines->is_cut) {
                return vidadc_fail(error,
                                   "'%s' is not start, address, data or stop",
                                   fields_text(&fields, columns[TYPE]));
            }
            continue;
        }
        /* What is left of 0x31 would still be a number. */
        if (lines->is_cut && is(&fields, columns[TYPE], "data") &&
            strlen(fields_text(&fields, columns[DATA])) < strlen("0x00")) {
            break;
        }
        if (!bus) {
            recording->begins_in_transfer |=
                *fields_text(&fields, columns[ACK]);
        } else if (g_str_equal(bus, name) &&
                   !take_frame(recording, &fields, columns,
                               lines->is_cut ? NULL : error) &&
                   !lines->is_cut) {
            return false;
        }
    }
    recording->ends_in_transfer = recording->in_transfer;
    return true;
}

enum {
    TIME,
    PACKET,
    SLAVE,
    BYTE,
    DIRECTION,
    ANSWER,
    OLD_COLUMNS
};

typedef struct Packets {
    Recording *recording;
    char *number; /* of the latest */
    Record start;
    bool numbers_change;
    int64_t shortest_gap_ns, longest_gap_ns;
} Packets;

static void note_gap(Packets *packets, int64_t gap_ns)
{
    packets->longest_gap_ns = MAX(packets->longest_gap_ns, gap_ns);
    packets->shortest_gap_ns = MIN(packets->shortest_gap_ns, gap_ns);
}

/* A row without data is of an address that has got no acknowledge. */
static bool take_row(Packets *packets, const Fields *fields, const int *columns,
                     GError **error)
{
    Recording *recording = packets->recording;
    const char *number = fields_text(fields, columns[PACKET]);
    bool has_data = *fields_text(fields, columns[BYTE]), acknowledged;
    Record start = { .kind = RECORD_START }, byte = { .kind = RECORD_WRITE };
    double seconds;

    if (!read_seconds(fields, columns[TIME], &seconds, error) ||
        !read_byte(fields, columns[SLAVE], &start.byte, error) ||
        (has_data && !read_byte(fields, columns[BYTE], &byte.byte, error)) ||
        !read_choice(fields, columns[DIRECTION], "Read", "Write",
                     &start.reading, error) ||
        !read_choice(fields, columns[ANSWER], "ACK", "NAK", &acknowledged,
                     error)) {
        return false;
    }
    start.time_ns = byte.time_ns = recording_time_ns(recording, seconds);
    byte.answer = acknowledged ? ANSWER_ACK : ANSWER_NACK;
    start.answer = has_data ? ANSWER_ACK : byte.answer;
    packets->numbers_change |= packets->number && *packets->number && *number &&
                               !g_str_equal(packets->number, number);
    if (!has_data || !recording->in_transfer ||
        g_strcmp0(packets->number, number) != 0 ||
        start.byte != packets->start.byte ||
        start.reading != packets->start.reading) {
        packets->start = start;
        recording_add(recording, start);
    } else {
        note_gap(packets, byte.time_ns - recording->latest_ns);
    }
    byte.kind = has_data ? RECORD_WRITE : RECORD_STOP;
    recording_add(recording, byte);
    g_free(packets->number);
    packets->number = g_strdup(number);
    return true;
}

bool read_logic_1(Recording *recording, Lines *lines, GError **error)
{
    static const char *const headings[] = { "Time", "Packet ID",  "Address",
                                            "Data", "Read/Write", "ACK",
                                            NULL };
    Packets packets = { .recording = recording, .shortest_gap_ns = INT64_MAX };
    Fields fields = { 0 };
    int columns[OLD_COLUMNS] = { 0 };
    bool good;

    recording->is_timed = true;
    read_headings(&fields, lines, "Packet ID");
    good = find_columns(&fields, headings, columns, error);
    for (char *line;
         good && !recording->trouble && (line = lines_next(lines));) {
        fields_split(&fields, line);
        good = fields_are_empty(&fields) ||
               take_row(&packets, &fields, columns,
                        lines->is_cut ? NULL : error) ||
               lines->is_cut;
    }
    g_free(packets.number);
    return good &&
           (packets.numbers_change || !packets.longest_gap_ns ||
            (double)packets.longest_gap_ns <
                LEAST_GAP_IN_BYTES * (double)packets.shortest_gap_ns ||
            vidadc_fail(error, "every row has the same Packet ID, so it is not "
                               "certain where a message begins; in Logic 2, "
                               "export the data table instead"));
}
