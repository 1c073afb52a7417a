/* SPDX-License-Identifier: MIT */
#include "core/archive.h"

#include <inttypes.h>
#include <string.h>

#include "core/error.h"

#define MAX_TEXT_BYTES 8192

void vidadc_archive_refuse(VidadcArchive *archive, const char *format, ...)
{
    g_autofree char *cause = NULL;
    va_list values;

    va_start(values, format);
    cause = g_strdup_vprintf(format, values);
    va_end(values);
    if (!archive->error) {
        g_autofree char *line = vidadc_printable(cause);

        vidadc_fail_as(&archive->error, VIDADC_ERROR_SNAPSHOT,
                       "cannot load the snapshot: %s", line);
    }
}

void vidadc_archive_bytes(VidadcArchive *archive, uint8_t *bytes, size_t count)
{
    if (archive->out) {
        g_byte_array_append(archive->out, bytes, (guint)count);
    } else if (count > archive->left) {
        vidadc_archive_refuse(archive, "it is cut short");
    } else if (!archive->error) {
        memcpy(bytes, archive->in, count);
        archive->in += count;
        archive->left -= count;
    }
}

int64_t vidadc_archive_number(VidadcArchive *archive, const char *name,
                              int64_t value, int64_t min, int64_t max)
{
    int64_t stored = GINT64_TO_LE(value);

    vidadc_archive_bytes(archive, (uint8_t *)&stored, sizeof(stored));
    stored = GINT64_FROM_LE(stored);
    if (!archive->out && (stored < min || stored > max)) {
        vidadc_archive_refuse(
            archive, "%s is %" PRId64 ", not from %" PRId64 " to %" PRId64,
            name, stored, min, max);
    }
    return archive->error ? value : stored;
}

void vidadc_archive_text(VidadcArchive *archive, char **text)
{
    size_t length = archive->out ? strlen(*text) : 0;

    VIDADC_ARCHIVE(archive, length, 0, MAX_TEXT_BYTES);
    if (!archive->out) {
        g_free(*text);
        *text = g_malloc0(length + 1);
    }
    vidadc_archive_bytes(archive, (uint8_t *)*text, length);
}

static void header(VidadcArchive *archive, const char *kind)
{
    g_autofree char *stored = g_strdup(kind);

    archive->version = (int)vidadc_archive_number(archive, "its version",
                                                  VIDADC_ARCHIVE_VERSION, 1,
                                                  VIDADC_ARCHIVE_VERSION);
    vidadc_archive_text(archive, &stored);
    if (!g_str_equal(stored, kind)) {
        vidadc_archive_refuse(archive, "it is for '%.40s', not for '%s'",
                              stored, kind);
    }
}

VidadcArchive vidadc_archive_writer(const char *kind)
{
    VidadcArchive archive = { .out = g_byte_array_new() };

    header(&archive, kind);
    return archive;
}

GBytes *vidadc_archive_finish(VidadcArchive *archive)
{
    return g_byte_array_free_to_bytes(archive->out);
}

VidadcArchive vidadc_archive_reader(const char *kind, GBytes *bytes,
                                    int64_t now_ns)
{
    VidadcArchive archive = { .now_ns = CLAMP(now_ns, 0, VIDADC_MAX_TIME_NS) };

    archive.in = g_bytes_get_data(bytes, &archive.left);
    if (archive.now_ns != now_ns) {
        vidadc_archive_refuse(&archive, "its clock shows %" PRId64 " ns",
                              now_ns);
    }
    header(&archive, kind);
    return archive;
}

bool vidadc_archive_check(VidadcArchive *archive, GError **error)
{
    if (archive->left) {
        vidadc_archive_refuse(archive, "it has %zu bytes too many",
                              archive->left);
    }
    if (!archive->error) {
        return true;
    }
    g_propagate_error(error, g_steal_pointer(&archive->error));
    return false;
}
