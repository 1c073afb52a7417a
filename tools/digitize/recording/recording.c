/* SPDX-License-Identifier: MIT */
/* Tells the formats apart by their first lines, and keeps the records. */
#include "digitize/recording/readers.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/arith.h"
#include "core/error.h"
#include "util/fd.h"
#include "util/text-file.h"

#define HEAD_BYTES 16384
#define LAST_ADDRESS 0x7f
#define MAX_SPAN_S (3600.0 * RECORDING_MAX_HOURS)
/* A clock may give the time since 1970. */
#define MAX_TIME_S 4e9

#define NUMBER "\"?[-+0-9.eE]+\"?"
static const struct {
    const char *pattern;
    TextReader *read;
} formats[] = {
    /* A script's comments and values may look like anything. */
    { "\\bi2c(set|get|transfer|dump|detect)\\s+(-\\w|\\d)", NULL },
    { "\\A(\\s|META .*)*+\\$(date|version|timescale|comment|scope|var)\\b",
      read_vcd },
    { "^(?!.*#)(?=.*\\btype\\b)(?=.*\\bduration\\b).*\\bstart[_ ]time\\b",
      read_logic_2 },
    { "^(?!\\s*#)(?=.*\\bPacket[_ ]ID\\b).*\\bRead/Write\\b", read_logic_1 },
    { "^\\s*+(\\d+-\\d+\\s+)?(i2c-\\d+:\\s|[^\\s:#]+:\\s(.*:\\s)?(Address|Data)"
      " "
      "(read|write):\\s[0-9A-F]+\\s*$)",
      read_annotations },
    { "\\A\\s*+\\d+\\.\\d+\\s+(start|write|read|stop|poke|chip resets)\\b",
      read_i2c_log },
    { "\\A[\\s\";]*+(CSV generated|Time[^,;\\t\\n]{0,8}[,;\\t])|"
      "^\\s*+" NUMBER "( *[,;\\t] *" NUMBER ")+[,;\\s]*$",
      read_sample_rows },
};

/* No tool but their own reads these. */
static const struct {
    const char *start, *advice;
} refused[] = {
    { "<SALEAE>", "Saleae's binary export has a file for each channel; export "
                  "CSV instead" },
    { "libsigrok ", "sigrok's bits, hex and ascii are for looking at; save the "
                    "recording as .sr, VCD or CSV" },
    { "\x1f\x8b", "it is compressed; unpack it, as in 'zcat FILE | vidadc "
                  "digitize --i2c -'" },
};

void recording_free(Recording *recording)
{
    if (recording->records) {
        (void)fclose(recording->records);
    }
    g_clear_error(&recording->trouble);
    g_free(recording);
}

int64_t recording_time_ns(Recording *recording, double seconds)
{
    if (fabs(seconds) <= MAX_TIME_S) {
        return llround(seconds * VIDADC_NS_PER_S);
    }
    if (!recording->trouble) {
        vidadc_fail(&recording->trouble, "%g s is no time", seconds);
    }
    return 0;
}

static bool check_limits(Recording *recording, int64_t time_ns)
{
    GError **trouble = &recording->trouble;

    /* Times before a trigger are negative, and a clock's are far from 0. */
    if (!recording->count &&
        (time_ns < 0 || (double)time_ns > MAX_SPAN_S * VIDADC_NS_PER_S)) {
        recording->origin_ns = recording->latest_ns = time_ns;
    }
    if (time_ns < recording->latest_ns) {
        return vidadc_fail(trouble, "the time goes back; have the lines been "
                                    "sorted, or two recordings joined?");
    }
    if ((double)(time_ns - recording->origin_ns) >
        MAX_SPAN_S * VIDADC_NS_PER_S) {
        return vidadc_fail(trouble, "it lasts over %d hours",
                           RECORDING_MAX_HOURS);
    }
    return recording->count < RECORDING_MAX_RECORDS ||
           vidadc_fail(trouble, "it has over %d bytes on the bus",
                       RECORDING_MAX_RECORDS);
}

void recording_add(Recording *recording, Record record)
{
    bool is_byte = record.kind == RECORD_WRITE || record.kind == RECORD_READ;

    if ((is_byte || record.kind == RECORD_STOP) && !recording->in_transfer) {
        recording->begins_in_transfer |= is_byte && !recording->count;
        return;
    }
    if (recording->trouble || !check_limits(recording, record.time_ns)) {
        return;
    }
    if (record.kind == RECORD_START) {
        recording->in_transfer = true;
        recording->reading = record.reading;
        recording->has_8_bit_addresses |= record.byte > LAST_ADDRESS;
        recording->has_odd_write |= record.byte & 1 && !record.reading;
    } else if (is_byte) {
        record.kind = recording->reading ? RECORD_READ : RECORD_WRITE;
    } else if (record.kind == RECORD_STOP) {
        recording->in_transfer = false;
    }
    recording->latest_ns = record.time_ns;
    record.time_ns -= recording->origin_ns;
    recording->count++;
    if (fwrite(&record, sizeof(record), 1, recording->records) != 1) {
        fd_fail(&recording->trouble, "cannot write a temporary file");
    }
}

void recording_rewind(Recording *recording)
{
    (void)fseek(recording->records, 0, SEEK_SET);
}

bool recording_next(Recording *recording, Record *record)
{
    if (fread(record, sizeof(*record), 1, recording->records) != 1) {
        return false;
    }
    if (record->kind == RECORD_START && recording->has_8_bit_addresses) {
        record->byte >>= 1;
    }
    return true;
}

/* Unlike tmpfile(), this heeds TMPDIR. */
static FILE *open_temporary(GError **error)
{
    g_autofree char *path = NULL;
    int fd = g_file_open_tmp("vidadc-XXXXXX", &path, error);

    if (fd < 0) {
        return NULL;
    }
    (void)remove(path);
    return fdopen(fd, "w+b");
}

/* An archive's directory is at its end, so a pipe goes into a file first. */
static bool read_archive(Recording *recording, FILE *file, GString *head,
                         GError **error)
{
    FILE *copy;
    int64_t total = 0;
    bool good = true;

    if (ftell(file) == (long)head->len) {
        return read_sigrok_session(recording, file, error);
    }
    copy = open_temporary(error);
    if (!copy) {
        return false;
    }
    for (size_t bytes = head->len; good && bytes;
         bytes = fread(head->str, 1, head->len, file)) {
        total += (int64_t)bytes;
        good = (total >> 30 < RECORDING_MAX_GIGABYTES ||
                vidadc_fail(error, "it is over the limit of %d GiB",
                            RECORDING_MAX_GIGABYTES)) &&
               ((fwrite(head->str, bytes, 1, copy) && !fflush(copy)) ||
                fd_fail(error, "cannot write a temporary file"));
    }
    good = good && read_sigrok_session(recording, copy, error);
    (void)fclose(copy);
    return good;
}

static bool take_trouble(GError **trouble, GError **error)
{
    if (*trouble) {
        g_clear_error(error);
        g_propagate_error(error, g_steal_pointer(trouble));
        return false;
    }
    return true;
}

static bool read_text(Recording *recording, TextReader *read, Lines *lines,
                      GError **error)
{
    bool good = read(recording, lines, error);

    if (!take_trouble(&lines->trouble, error)) {
        return false;
    }
    good &= take_trouble(&recording->trouble, error);
    if (!good) {
        g_prefix_error(error, "line %" PRId64 ": ", lines->number);
    }
    return good;
}

static bool finish(Recording *recording, GError **error)
{
    if (!take_trouble(&recording->trouble, error)) {
        return false;
    }
    if (recording->has_8_bit_addresses && recording->has_odd_write) {
        return vidadc_fail(error, "one address is above 0x7f, so they have 8 "
                                  "bits, yet another is odd in a write; are "
                                  "they in hexadecimal, and all alike?");
    }
    return !fflush(recording->records) ||
           fd_fail(error, "cannot write a temporary file");
}

static TextReader *find_format(Lines *lines)
{
    const char *text = lines_peek(lines);

    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (g_regex_match_simple(
                formats[i].pattern, text,
                G_REGEX_MULTILINE | G_REGEX_RAW | G_REGEX_CASELESS, 0)) {
            return formats[i].read;
        }
    }
    return NULL;
}

static bool read_file(FILE *file, RecordingOptions options, Recording **result,
                      char **script, GError **error)
{
    g_autoptr(GString) head = g_string_sized_new(HEAD_BYTES);
    g_autoptr(Recording) recording = g_new0(Recording, 1);
    g_auto(Lines) lines;
    bool is_archive;
    TextReader *read;

    g_string_set_size(head, fread(head->str, 1, HEAD_BYTES, file));
    lines_init(&lines, file, head);
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        if (g_str_has_prefix(head->str, refused[i].start)) {
            return vidadc_fail(error, "%s", refused[i].advice);
        }
    }
    is_archive = g_str_has_prefix(head->str, "PK\3\4");
    read = is_archive ? NULL : find_format(&lines);
    if (!is_archive && !read) {
        *script = text_file_read_rest(file, head, error);
        return *script != NULL;
    }
    recording->options = options;
    recording->records = open_temporary(error);
    if (!recording->records ||
        !(read ? read_text(recording, read, &lines, error)
               : read_archive(recording, file, head, error)) ||
        !finish(recording, error)) {
        return false;
    }
    *result = g_steal_pointer(&recording);
    return true;
}

bool recording_or_script_read(const char *path, RecordingOptions options,
                              Recording **recording, char **script,
                              GError **error)
{
    FILE *file = text_file_open(path, error);
    bool good = file && read_file(file, options, recording, script, error);

    text_file_close(file);
    if (!good) {
        g_prefix_error(error, "cannot read '%s': ", path);
    }
    return good;
}
