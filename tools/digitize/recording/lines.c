/* SPDX-License-Identifier: MIT */
#include "digitize/recording/lines.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "digitize/recording/recording.h"
#include "util/text-file.h"

#define BLOCK_BYTES ((size_t)1 << 18)
#define MAX_LINE_BYTES ((size_t)1 << 20)
#define MAX_NUMBER_BYTES 48
#define NO_TEXT "it is not text in UTF-8 or UTF-16"

void lines_init(Lines *lines, FILE *file, const GString *head)
{
    const char *order = text_file_utf16_order(head->str, head->len);

    *lines = (Lines){ .file = file,
                      .from_utf16 = order ? g_iconv_open("UTF-8", order) : NULL,
                      .raw = g_string_new_len(head->str, (gssize)head->len),
                      .text = g_string_new(NULL) };
}

void lines_clear(Lines *lines)
{
    if (lines->from_utf16) {
        g_iconv_close(lines->from_utf16);
    }
    g_string_free(lines->raw, true);
    g_string_free(lines->text, true);
    g_clear_error(&lines->trouble);
}

/* What is left over is half a character, which the next block completes. */
static void convert(Lines *lines)
{
    GString *raw = lines->raw;
    gsize taken = raw->len, bytes = raw->len;
    g_autofree char *converted =
        lines->from_utf16
            ? g_convert_with_iconv(raw->str, (gssize)raw->len,
                                   lines->from_utf16, &taken, &bytes, NULL)
            : NULL;

    if (lines->from_utf16 && !converted) {
        vidadc_fail(&lines->trouble, NO_TEXT);
        return;
    }
    g_string_append_len(lines->text, converted ? converted : raw->str,
                        (gssize)bytes);
    g_string_erase(raw, 0, (gssize)taken);
}

/* Returns false at the end of the file. */
static bool read_block(Lines *lines)
{
    size_t kept = lines->raw->len, bytes = 0;

    /* The head alone must do at first, since a script's rest is read apart. */
    if (lines->bytes_read) {
        g_string_set_size(lines->raw, kept + BLOCK_BYTES);
        bytes = fread(lines->raw->str + kept, 1, BLOCK_BYTES, lines->file);
        g_string_truncate(lines->raw, kept + bytes);
    } else {
        bytes = kept;
    }
    lines->bytes_read += (int64_t)bytes;
    if (ferror(lines->file)) {
        vidadc_fail(&lines->trouble, "%s", g_strerror(errno));
    } else if (lines->bytes_read >> 30 >= RECORDING_MAX_GIGABYTES) {
        vidadc_fail(&lines->trouble, "it is over the limit of %d GiB",
                    RECORDING_MAX_GIGABYTES);
    } else {
        convert(lines);
    }
    return bytes;
}

static bool is_plain(const char *text, size_t bytes)
{
    uint8_t all = 0;

    for (size_t i = 0; i < bytes; i++) {
        all |= (uint8_t)text[i];
    }
    return all <= INT8_MAX && !memchr(text, '\0', bytes);
}

/* The lines up to @whole get plain line feeds and spaces. */
static void tidy(Lines *lines)
{
    GString *text = lines->text;
    char *end = text->str + lines->whole;
    g_autoptr(GBytes) bytes = g_bytes_new_static(text->str, lines->whole);
    g_autofree char *decoded = NULL;

    for (char *at = text->str; (at = memchr(at, '\r', end - at)); at++) {
        *at = at[1] == '\n' ? ' ' : '\n';
    }
    if (is_plain(text->str, lines->whole)) {
        return;
    }
    decoded = text_file_decode(bytes, NULL);
    /* Nor may these lines have been taken for UTF-16. */
    if (!decoded || text_file_utf16_order(text->str, lines->whole)) {
        vidadc_fail(&lines->trouble, NO_TEXT);
        lines->whole = 0;
        return;
    }
    g_string_prepend(g_string_erase(text, 0, (gssize)lines->whole), decoded);
    lines->whole = strlen(decoded);
}

/* Past the last line end; a carriage return at the very end may be half one. */
static size_t find_whole(const GString *text)
{
    size_t end = text->len - (text->len && text->str[text->len - 1] == '\r');

    while (end && text->str[end - 1] != '\n' && text->str[end - 1] != '\r') {
        end--;
    }
    return end;
}

static bool fill(Lines *lines)
{
    GString *text = g_string_erase(lines->text, 0, (gssize)lines->whole);

    lines->next = lines->whole = 0;
    while (!lines->whole && !lines->trouble) {
        if (text->len > MAX_LINE_BYTES) {
            return vidadc_fail(&lines->trouble, "a line is over 1 MiB long");
        }
        if (!read_block(lines)) {
            if (!text->len) {
                return false;
            }
            lines->is_cut = text->str[text->len - 1] != '\r';
            g_string_append_c(text, '\n');
        }
        lines->whole = find_whole(text);
    }
    if (!lines->trouble) {
        tidy(lines);
    }
    return !lines->trouble;
}

const char *lines_peek(Lines *lines)
{
    read_block(lines);
    lines->whole = find_whole(lines->text);
    if (!lines->trouble) {
        tidy(lines);
    }
    return lines->trouble ? "" : lines->text->str;
}

char *lines_next(Lines *lines)
{
    while (lines->next < lines->whole || fill(lines)) {
        char *line = lines->text->str + lines->next;
        char *end = memchr(line, '\n', lines->whole - lines->next);

        lines->next = end + 1 - lines->text->str;
        lines->number++;
        while (line < end && (*line == ' ' || *line == '\t')) {
            line++;
        }
        while (line < end && (end[-1] == ' ' || end[-1] == '\t')) {
            end--;
        }
        if (line < end) {
            *end = '\0';
            lines->length = end - line;
            return line;
        }
    }
    return NULL;
}

/* Returns where the next field begins, or NULL. */
static char *cut_field(char *field, char separator)
{
    bool is_quoted = *field == '"';
    char *from = field + is_quoted, *to = field;

    for (; *from && (is_quoted || *from != separator); from++) {
        if (is_quoted && *from == '"' && *++from != '"') {
            is_quoted = false;
            from--;
        } else {
            *to++ = *from;
        }
    }
    from = *from ? from + 1 : NULL;
    while (to > field && to[-1] == ' ') {
        to--;
    }
    *to = '\0';
    return from;
}

void fields_split(Fields *fields, char *line)
{
    if (!fields->separator) {
        fields->separator = line[strcspn(line, ",;\t")];
    }
    for (fields->count = 0; line && fields->count < LINES_MAX_FIELDS;) {
        while (*line == ' ') {
            line++;
        }
        fields->texts[fields->count++] = line;
        line = cut_field(line, fields->separator);
    }
}

const char *fields_text(const Fields *fields, int index)
{
    return index >= 0 && index < fields->count ? fields->texts[index] : "";
}

int fields_find(const Fields *fields, const char *beginning)
{
    for (int i = 0; i < fields->count; i++) {
        g_autofree char *text =
            g_strdelimit(g_strdup(fields->texts[i]), "_", ' ');

        if (!g_ascii_strncasecmp(text, beginning, strlen(beginning))) {
            return i;
        }
    }
    return -1;
}

bool fields_number(const Fields *fields, int index, double *number)
{
    char text[MAX_NUMBER_BYTES], *end;

    if (g_strlcpy(text, fields_text(fields, index), sizeof(text)) >=
        sizeof(text)) {
        return false;
    }
    *number = g_ascii_strtod(g_strdelimit(text, ",", '.'), &end);
    return end > text && !*end && isfinite(*number);
}

bool fields_are_empty(const Fields *fields)
{
    for (int i = 0; i < fields->count; i++) {
        if (*fields->texts[i]) {
            return false;
        }
    }
    return true;
}
