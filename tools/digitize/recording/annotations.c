/* SPDX-License-Identifier: MIT */
/*
 * What sigrok's I2C decoder prints, such as "1051-1407 i2c-1: Address read:
 * 50". The sample numbers, and the starts, stops and acknowledges, may be left
 * out.
 */
#include "digitize/recording/readers.h"

#include <string.h>

#include "core/error.h"

#define PULSEVIEW_ROW "Address/data:"

typedef struct Annotation {
    double first_sample, last_sample;
    const char *decoder;
    const char *text; /* without the name of PulseView's row */
} Annotation;

typedef struct Reading {
    Recording *recording;
    char *decoder; /* the one that has given addresses and data */
    /* A byte waits for its acknowledge, which comes on a later line. */
    Record byte;
    bool has_byte, has_stops;
} Reading;

static bool begins(const char *text, const char *with)
{
    return !g_ascii_strncasecmp(text, with, strlen(with));
}

static bool split_line(char *line, Annotation *annotation)
{
    char *colon, *end;

    annotation->first_sample = g_ascii_strtod(line, &end);
    annotation->last_sample = -1;
    if (end > line && *end == '-') {
        annotation->last_sample = g_ascii_strtod(end + 1, &line);
    }
    annotation->decoder = g_strchug(line);
    colon = strchr(line, ':');
    if (!colon) {
        return false;
    }
    *colon++ = '\0';
    colon = g_strchug(colon);
    annotation->text = begins(colon, PULSEVIEW_ROW)
                           ? g_strchug(colon + strlen(PULSEVIEW_ROW))
                           : colon;
    return true;
}

static void add_byte(Reading *reading, RecordAnswer answer)
{
    if (reading->has_byte) {
        reading->byte.answer = answer;
        recording_add(reading->recording, reading->byte);
    }
    reading->has_byte = false;
}

/* Only --sample-rate gives the numbers a meaning. */
static int64_t time_of(Reading *reading, const Annotation *annotation,
                       bool at_end)
{
    Recording *recording = reading->recording;
    double rate = recording->options.samples_per_s;

    recording->is_timed = rate && annotation->last_sample >= 0;
    return recording->is_timed
               ? recording_time_ns(recording,
                                   (at_end ? annotation->last_sample
                                           : annotation->first_sample) /
                                       rate)
               : 0;
}

static bool take_byte(Reading *reading, const Annotation *annotation,
                      RecordKind kind, bool is_read, GError **error)
{
    const char *digits = g_strchug(strchr(annotation->text, ':') + 1);
    guint64 value;

    if (strlen(digits) != 2 ||
        !g_ascii_string_to_unsigned(digits, 16, 0, UINT8_MAX, &value, NULL)) {
        return vidadc_fail(
            error, "'%s' is not a byte in two hexadecimal digits", digits);
    }
    if (!reading->decoder) {
        reading->decoder = g_strdup(annotation->decoder);
    } else if (!g_str_equal(reading->decoder, annotation->decoder)) {
        return vidadc_fail(error, "%s and %s are two buses; keep the chip's",
                           reading->decoder, annotation->decoder);
    }
    add_byte(reading, ANSWER_UNKNOWN);
    if (kind != RECORD_START && reading->recording->in_transfer &&
        is_read != reading->recording->reading) {
        return vidadc_fail(error, "the direction changes without an address; "
                                  "have the decoder print those too");
    }
    reading->byte = (Record){
        .time_ns =
            time_of(reading, annotation, kind == RECORD_START || !is_read),
        .kind = kind,
        .byte = (uint8_t)value,
        .reading = is_read,
    };
    reading->has_byte = true;
    return true;
}

static bool take(Reading *reading, const Annotation *annotation, GError **error)
{
    const char *text = annotation->text;
    bool is_ours = !g_strcmp0(reading->decoder, annotation->decoder);
    bool is_address = begins(text, "Address ");
    const char *direction = text + strcspn(text, " ");

    if ((is_address || begins(text, "Data ")) &&
        (begins(direction, " read:") || begins(direction, " write:"))) {
        return take_byte(reading, annotation,
                         is_address ? RECORD_START : RECORD_WRITE,
                         begins(direction, " read"), error);
    }
    if (is_ours && !g_ascii_strcasecmp(text, "ACK")) {
        add_byte(reading, ANSWER_ACK);
    } else if (is_ours && !g_ascii_strcasecmp(text, "NACK")) {
        add_byte(reading, ANSWER_NACK);
    } else if (is_ours && !g_ascii_strcasecmp(text, "Stop")) {
        add_byte(reading, ANSWER_UNKNOWN);
        reading->has_stops = true;
        recording_add(reading->recording,
                      (Record){ .time_ns = time_of(reading, annotation, true),
                                .kind = RECORD_STOP });
    }
    return true;
}

bool read_annotations(Recording *recording, Lines *lines, GError **error)
{
    Reading reading = { .recording = recording };
    bool good = true;

    for (char *line;
         good && !recording->trouble && (line = lines_next(lines));) {
        Annotation annotation;

        good = !split_line(line, &annotation) ||
               take(&reading, &annotation, lines->is_cut ? NULL : error) ||
               lines->is_cut;
    }
    add_byte(&reading, ANSWER_UNKNOWN);
    recording->ends_in_transfer = reading.has_stops && recording->in_transfer;
    g_free(reading.decoder);
    return good;
}
