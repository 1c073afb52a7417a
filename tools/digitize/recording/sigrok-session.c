/* SPDX-License-Identifier: MIT */
/* sigrok's .sr: a ZIP archive with a description, and the samples in pieces. */
#include "digitize/recording/readers.h"

#include <string.h>
#include <unistd.h>
#include <zip.h>

#include "core/error.h"

#define DEVICE "device 1"
#define MAX_DESCRIPTION_BYTES 65536
#define MAX_SAMPLE_BYTES 64
#define BLOCK_BYTES 65536

G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_t, zip_discard)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_file_t, zip_fclose)

typedef struct Session {
    Recording *recording;
    Edges *edges;
    Channels channels;
    int sample_bytes;
    double samples_per_s;

    int64_t samples;
    int levels; /* of the latest sample; -1 before the first */
    /* A piece may end within a sample. */
    uint8_t block[BLOCK_BYTES];
    size_t kept_bytes;
} Session;

static zip_t *open_archive(FILE *file, GError **error)
{
    int fd = dup(fileno(file)), cause = ZIP_ER_OPEN;
    zip_t *archive = fd < 0 ? NULL : zip_fdopen(fd, 0, &cause);
    zip_error_t words;

    if (!archive) {
        close(fd);
        zip_error_init_with_code(&words, cause);
        vidadc_fail(error, "the archive is damaged or cut short: %s",
                    zip_error_strerror(&words));
        zip_error_fini(&words);
    }
    return archive;
}

static bool read_description(zip_t *archive, GKeyFile *keys, GError **error)
{
    g_autoptr(zip_file_t) file = zip_fopen(archive, "metadata", 0);
    g_autofree char *text = g_malloc(MAX_DESCRIPTION_BYTES);
    zip_int64_t bytes = file ? zip_fread(file, text, MAX_DESCRIPTION_BYTES) : 0;

    if (!file) {
        return vidadc_fail(error, "it is an archive, but not sigrok's; from "
                                  "Saleae's Logic or DSView, export CSV");
    }
    return (bytes > 0 &&
            g_key_file_load_from_data(keys, text, (gsize)bytes, 0, NULL)) ||
           vidadc_fail(error, "the archive's metadata is damaged");
}

static bool describe(Session *session, GKeyFile *keys, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *rate =
        g_key_file_get_string(keys, DEVICE, "samplerate", NULL);

    session->sample_bytes =
        g_key_file_get_integer(keys, DEVICE, "unitsize", NULL);
    if (session->sample_bytes < 1 || session->sample_bytes > MAX_SAMPLE_BYTES) {
        return vidadc_fail(error, "it has no logic channels");
    }
    for (int bit = 0; bit < session->sample_bytes * CHAR_BIT; bit++) {
        g_autofree char *key = g_strdup_printf("probe%d", bit + 1);

        g_ptr_array_add(names, g_key_file_get_string(keys, DEVICE, key, NULL));
    }
    session->samples_per_s = recording_choose_rate(
        session->recording, rate ? sample_rate_parse(g_strstrip(rate)) : 0);
    return channels_choose(session->recording, names, &session->channels,
                           error);
}

static int level(const uint8_t *sample, int channel)
{
    return sample[(unsigned)channel / CHAR_BIT] >>
               (unsigned)channel % CHAR_BIT &
           1;
}

static void take_samples(Session *session, size_t bytes)
{
    const size_t step = (size_t)session->sample_bytes;
    const Channels channels = session->channels;
    size_t count = bytes / step;

    for (size_t i = 0; i < count; i++) {
        const uint8_t *sample = session->block + i * step;
        int levels =
            level(sample, channels.scl) << 1 | level(sample, channels.sda);

        if (levels != session->levels) {
            session->levels = levels;
            edges_add(
                session->edges,
                recording_time_ns(session->recording,
                                  (double)(session->samples + (int64_t)i) /
                                      session->samples_per_s),
                levels >> 1, levels & 1);
        }
    }
    session->samples += (int64_t)count;
    session->kept_bytes = bytes % step;
    memmove(session->block, session->block + count * step, session->kept_bytes);
}

static bool read_piece(Session *session, zip_t *archive, const char *name,
                       GError **error)
{
    g_autoptr(zip_file_t) file = zip_fopen(archive, name, 0);
    zip_int64_t bytes = -1;

    while (file && !session->recording->trouble &&
           (bytes = zip_fread(file, session->block + session->kept_bytes,
                              BLOCK_BYTES - session->kept_bytes)) > 0) {
        take_samples(session, session->kept_bytes + (size_t)bytes);
        if (session->samples * session->sample_bytes >> 30 >=
            RECORDING_MAX_GIGABYTES) {
            return vidadc_fail(error,
                               "unpacked, it is over the limit of %d GiB",
                               RECORDING_MAX_GIGABYTES);
        }
    }
    return bytes >= 0 || session->recording->trouble ||
           vidadc_fail(error, "the archive's %s is damaged: %s", name,
                       file ? zip_file_strerror(file) : zip_strerror(archive));
}

/* The first version has one piece, and the second numbers them from 1. */
static bool read_pieces(Session *session, zip_t *archive, const char *stem,
                        GError **error)
{
    if (zip_name_locate(archive, stem, 0) >= 0) {
        return read_piece(session, archive, stem, error);
    }
    for (int number = 1;; number++) {
        g_autofree char *name = g_strdup_printf("%s-%d", stem, number);

        if (number > 1 && zip_name_locate(archive, name, 0) < 0) {
            return true;
        }
        if (!read_piece(session, archive, name, error)) {
            return false;
        }
    }
}

bool read_sigrok_session(Recording *recording, FILE *file, GError **error)
{
    g_autoptr(zip_t) archive = open_archive(file, error);
    g_autoptr(GKeyFile) keys = g_key_file_new();
    g_autoptr(Edges) edges = edges_new(recording);
    g_autofree Session *session = g_new0(Session, 1);
    g_autofree char *stem = NULL;

    session->recording = recording;
    session->edges = edges;
    session->levels = -1;
    if (!archive || !read_description(archive, keys, error) ||
        !describe(session, keys, error)) {
        return false;
    }
    stem = g_key_file_get_string(keys, DEVICE, "capturefile", NULL);
    return read_pieces(session, archive, stem ? stem : "logic-1", error);
}
