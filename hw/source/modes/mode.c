/* SPDX-License-Identifier: MIT */
#include "source/mode.h"

#include "core/error.h"
#include "source/modes/text.h"

#define MAX_QUOTED_BYTES 60

int vidadc_mode_row_of_line(const VidadcMode *mode, int line)
{
    int fields = vidadc_mode_fields(mode);
    int second_field_line = (vidadc_mode_vtotal(mode) + 1) / 2;
    int second = vidadc_mode_vsyncs(mode) == 2 && line >= second_field_line;
    int index = line - second * second_field_line - mode->vsync - mode->vback;

    return index >= 0 && index < mode->height / fields
               ? index * fields + second % fields
               : -1;
}

/* Undoes what web pages and word processors do to a text. */
static char *to_plain(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *plain = g_string_new(NULL);

    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        GUnicodeType type = g_unichar_type(c);

        if (c == '\r' || c == '\n') {
            g_string_append(plain, c == '\r' && at[1] == '\n' ? "" : "\n");
        } else if (g_unichar_isspace(c) || g_ascii_isspace(*at)) {
            g_string_append_c(plain, ' ');
        } else if (type == G_UNICODE_DASH_PUNCTUATION || c == u'\u2212') {
            g_string_append_c(plain, '-');
        } else if (type == G_UNICODE_INITIAL_PUNCTUATION ||
                   type == G_UNICODE_FINAL_PUNCTUATION || c == u'\u201e' ||
                   c == u'\u2033') {
            g_string_append_c(plain, '"');
        } else if (c == u'\u00d7') {
            g_string_append_c(plain, 'x');
        } else if (type != G_UNICODE_FORMAT) {
            g_string_append_unichar(plain, c);
        }
    }
    return g_string_free(plain, false);
}

/* One space for many keeps every later search linear in the text's length. */
static char *tidy(const char *text)
{
    g_autofree char *coloured = to_plain(text);
    /* A terminal's colours, and the marks of a quoted mail */
    g_autofree char *plain =
        vidadc_replace(coloured, "\\e\\[[\\d;]*+[mK]|^ *+>[> ]*+", "");
    /* modetest numbers its modes with the sign that starts a comment. */
    g_autofree char *code = vidadc_replace(
        plain, "(\"[^\"\\n]*+\")|#(?!\\d++ ++\\d++x\\d).*|^ *+;.*", "\\1");
    g_autofree char *joined = vidadc_replace(code, "(?: |\\\\ *+\\n)++", " ");

    return g_strstrip(vidadc_replace(joined, " ?\\n\\s*+", "\n"));
}

static bool read_text(const char *text, VidadcModeReading *reading,
                      GError **error)
{
    static VidadcModeReader *const readers[] = {
        vidadc_read_machine_name,
        vidadc_read_mode_name,
        vidadc_read_edid,
        vidadc_read_pasted_timing,
    };
    g_autofree char *tidied = tidy(text);

    for (size_t i = 0; i < G_N_ELEMENTS(readers); i++) {
        g_autoptr(GError) cause = NULL;

        if (readers[i](tidied, reading, &cause)) {
            return true;
        }
        if (cause) {
            g_propagate_error(error, g_steal_pointer(&cause));
            return false;
        }
    }
    return vidadc_fail(error,
                       "unknown mode '%.*s'; write it like 1024x768@60, "
                       "576i, amiga or a modeline (see 'vidadc modes')",
                       MAX_QUOTED_BYTES, text);
}

bool vidadc_mode_read(const char *text, VidadcMode *mode, char **remark,
                      GError **error)
{
    g_autoptr(GString) remarks = g_string_new(NULL);
    VidadcModeReading reading = { .remarks = remarks };

    if (!read_text(text, &reading, error)) {
        return false;
    }
    *mode = reading.mode;
    *remark = remarks->len ? g_strdup(remarks->str) : NULL;
    return true;
}

bool vidadc_mode_parse(const char *text, VidadcMode *mode, GError **error)
{
    g_autofree char *remark = NULL;

    return vidadc_mode_read(text, mode, &remark, error);
}
