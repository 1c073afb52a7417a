/* SPDX-License-Identifier: MIT */
#include "machine/mode-argument.h"

#include <string.h>

#include "core/error.h"
#include "util/text-file.h"

#define EDID_HEADER "\0\xff\xff\xff\xff\xff\xff"
#define EDID_BLOCK_BYTES 128

char *mode_file_decode(GBytes *file, GError **error)
{
    gsize length;
    const uint8_t *bytes = g_bytes_get_data(file, &length);
    GString *dump;

    if (length < sizeof(EDID_HEADER) ||
        memcmp(bytes, EDID_HEADER, sizeof(EDID_HEADER)) != 0) {
        return text_file_decode(file, error);
    }
    dump = g_string_new(NULL);
    for (gsize i = 0; i < MIN(length, EDID_BLOCK_BYTES); i++) {
        g_string_append_printf(dump, "%02x", bytes[i]);
    }
    return g_string_free(dump, false);
}

static bool read_file(const char *path, VidadcMode *mode, char **remark,
                      GError **error)
{
    g_autoptr(GBytes) file = text_file_read_bytes(path, error);
    g_autofree char *text = file ? mode_file_decode(file, error) : NULL;

    if (!text || !vidadc_mode_read(text, mode, remark, error)) {
        g_autofree char *name = vidadc_printable(path);

        g_prefix_error(error, "cannot read a mode from '%s': ", name);
        return false;
    }
    return true;
}

/* A name with a folder or an extension is a file's, even if there is none. */
static bool names_file(const char *text, const char *path)
{
    return g_str_equal(path, "-") ||
           (text[0] && g_file_test(path, G_FILE_TEST_EXISTS)) ||
           g_regex_match_simple("^(?:\\.{0,2}/.*|\\S*\\.[a-z]+)$", text,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* Scenarios and their machines are read more than once. */
static void print_once(const char *remark)
{
    if (!g_quark_try_string(remark)) {
        g_quark_from_string(remark);
        g_printerr("vidadc: %s\n", remark);
    }
}

char *mode_argument_read(const char *text, const char *path, VidadcMode *mode,
                         GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autofree char *remark = NULL;
    VidadcMode found;
    bool is_mode = vidadc_mode_read(text, &found, &remark, &cause);

    if (!is_mode && !names_file(text, path)) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    }
    if (!is_mode && !read_file(path, &found, &remark, error)) {
        return NULL;
    }
    if (remark) {
        print_once(remark);
    }
    if (mode) {
        *mode = found;
    }
    return is_mode && !remark ? g_strdup(text) : vidadc_mode_format(&found);
}
