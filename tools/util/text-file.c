/* SPDX-License-Identifier: MIT */
#include "util/text-file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "util/user-files.h"

#define MAX_BYTES ((size_t)TEXT_FILE_MAX_MEGABYTES << 20)

FILE *text_file_open(const char *path, GError **error)
{
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "rbe");

    if (file) {
        user_files_note_input(file == stdin ? "/dev/stdin" : path);
    } else {
        vidadc_fail(error, "%s", g_strerror(errno));
    }
    return file;
}

void text_file_close(FILE *file)
{
    if (file && file != stdin) {
        (void)fclose(file);
    }
}

static bool read_bytes(FILE *file, GString *bytes, GError **error)
{
    char chunk[4096];
    size_t length;

    while (bytes->len <= MAX_BYTES &&
           (length = fread(chunk, 1, sizeof(chunk), file)) > 0) {
        g_string_append_len(bytes, chunk, (gssize)length);
    }
    if (ferror(file)) {
        return vidadc_fail(error, "%s", g_strerror(errno));
    }
    return bytes->len <= MAX_BYTES ||
           vidadc_fail(error, "it is over the limit of %d MiB",
                       TEXT_FILE_MAX_MEGABYTES);
}

/* These files begin with ASCII, so without a mark a zero byte tells. */
const char *text_file_utf16_order(const char *start, size_t length)
{
    if (length < 2) {
        return NULL;
    }
    if (!memcmp(start, "\xff\xfe", 2) || (start[0] && !start[1])) {
        return "UTF-16LE";
    }
    return !memcmp(start, "\xfe\xff", 2) || (!start[0] && start[1]) ? "UTF-16BE"
                                                                    : NULL;
}

static char *to_utf8(GBytes *file, GError **error)
{
    gsize length;
    const char *data = g_bytes_get_data(file, &length);
    const char *order = text_file_utf16_order(data, length);
    g_autofree char *text = order ? g_convert(data, (gssize)length, "UTF-8",
                                              order, NULL, &length, NULL)
                                  : g_strndup(length ? data : "", length);

    if (!text || strlen(text) != length) {
        vidadc_fail(error, "it is not text in UTF-8 or UTF-16");
        return NULL;
    }
    return g_utf8_make_valid(text, -1);
}

char *text_file_decode(GBytes *file, GError **error)
{
    g_autofree char *decoded = to_utf8(file, error);
    GString *text;

    if (!decoded) {
        return NULL;
    }
    text = g_string_sized_new(g_bytes_get_size(file));
    for (const char *at = decoded; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);

        if (c == '\r' && at[1] != '\n') {
            g_string_append_c(text, '\n');
        } else if (g_unichar_type(c) == G_UNICODE_SPACE_SEPARATOR) {
            g_string_append_c(text, ' ');
        } else if (c != '\r' && g_unichar_type(c) != G_UNICODE_FORMAT) {
            /* Format characters are invisible: byte-order marks and the like.
             */
            g_string_append_unichar(text, c);
        }
    }
    return g_string_free(text, false);
}

GBytes *text_file_read_bytes(const char *path, GError **error)
{
    GString *bytes = g_string_new(NULL);
    FILE *file = text_file_open(path, error);
    bool whole = file && read_bytes(file, bytes, error);
    g_autoptr(GBytes) contents = g_string_free_to_bytes(bytes);

    text_file_close(file);
    return whole ? g_steal_pointer(&contents) : NULL;
}

char *text_file_read_rest(FILE *file, GString *head, GError **error)
{
    g_autoptr(GBytes) contents = read_bytes(file, head, error)
                                     ? g_bytes_new_static(head->str, head->len)
                                     : NULL;

    return contents ? text_file_decode(contents, error) : NULL;
}

char *text_file_read(const char *path, GError **error)
{
    g_autoptr(GBytes) file = text_file_read_bytes(path, error);
    char *text = file ? text_file_decode(file, error) : NULL;

    if (!text) {
        g_prefix_error(error, "cannot read '%s': ", path);
    }
    return text;
}
