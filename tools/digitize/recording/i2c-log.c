/* SPDX-License-Identifier: MIT */
/* Our own I2C log, as docs/reference/debugging.md shows it. */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

/* Returns where it ends, or NULL. A byte may follow its register, as in 01=31.
 */
static const char *read_byte(const char *text, Record *record)
{
    const char *equals = text + strcspn(text, "= ");

    if (*equals == '=') {
        record->address = (uint8_t)g_ascii_strtoull(text, NULL, 16);
        text = equals + 1;
    }
    if (!g_ascii_isxdigit(text[0]) || !g_ascii_isxdigit(text[1]) ||
        (text[2] && text[2] != ' ')) {
        return NULL;
    }
    record->byte = (uint8_t)(g_ascii_xdigit_value(text[0]) << 4 |
                             g_ascii_xdigit_value(text[1]));
    return text + 2;
}

static bool take_event(Recording *recording, const char *text, Record record)
{
    static const char *const words[] = {
        [RECORD_START] = "start ",      [RECORD_WRITE] = "write ",
        [RECORD_READ] = "read ",        [RECORD_STOP] = "stop",
        [RECORD_RESET] = "chip resets", [RECORD_POKE] = "poke ",
    };
    const char *device = strstr(text, " on "), *nack = strstr(text, " nack");
    size_t kind = 0;

    while (kind < G_N_ELEMENTS(words) && !g_str_has_prefix(text, words[kind])) {
        kind++;
    }
    if (kind == G_N_ELEMENTS(words)) {
        return false;
    }
    record.kind = (RecordKind)kind;
    text += strlen(words[kind]);
    if (kind != RECORD_STOP && kind != RECORD_RESET) {
        text = read_byte(text, &record);
    }
    if (text && kind == RECORD_START) {
        record.reading = g_str_has_prefix(text, " for reading");
        text = record.reading || g_str_has_prefix(text, " for writing") ? text
                                                                        : NULL;
    }
    record.answer =
        nack && (!device || nack < device) ? ANSWER_NACK : ANSWER_ACK;
    record.label = device ? (uint16_t)(g_str_hash(device) | 1) : 0;
    if (text) {
        recording_add(recording, record);
    }
    return text;
}

bool read_i2c_log(Recording *recording, Lines *lines, GError **error)
{
    recording->is_timed = true;
    for (char *line; !recording->trouble && (line = lines_next(lines));) {
        g_autofree char *lower =
            g_strdelimit(g_ascii_strdown(line, -1), "\t", ' ');
        char *text;
        double seconds = g_ascii_strtod(lower, &text);
        Record record = { .time_ns = recording_time_ns(recording, seconds) };

        if ((text == lower ||
             !take_event(recording, g_strchug(text), record)) &&
            !lines->is_cut) {
            return vidadc_fail(error,
                               "'%s' is no line of an I2C log, which must be "
                               "whole",
                               line);
        }
    }
    recording->ends_in_transfer = recording->in_transfer;
    return true;
}
