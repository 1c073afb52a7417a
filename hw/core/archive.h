/* SPDX-License-Identifier: MIT */
/*
 * State as bytes; docs/reference/snapshots.md has the format. One function per
 * structure walks its fields, both to save and to load, and names each one's
 * range. Bytes to be loaded are not trusted.
 */
#ifndef VIDADC_ARCHIVE_H
#define VIDADC_ARCHIVE_H

#include "core/arith.h"

#define VIDADC_ARCHIVE_VERSION 4
#define VIDADC_ARCHIVE_MAX_BYTES 65536
/* Nine years, which leaves the model's sums of times room to spare. */
#define VIDADC_MAX_TIME_NS (INT64_C(1) << 58)

typedef struct VidadcArchive {
    GByteArray *out; /* NULL while loading */
    const uint8_t *in;
    size_t left;
    int64_t now_ns;
    GError *error; /* the first; after it no field changes */
    int version;   /* of the bytes */
} VidadcArchive;

/* @kind says what is saved, so that nothing else takes it for its own. */
VidadcArchive vidadc_archive_writer(const char *kind);
GBytes *vidadc_archive_finish(VidadcArchive *archive);

VidadcArchive vidadc_archive_reader(const char *kind, GBytes *bytes,
                                    int64_t now_ns);
/* Whether every field was good, and no byte is left over. */
bool vidadc_archive_check(VidadcArchive *archive, GError **error);

/* Keeps the first error. */
void vidadc_archive_refuse(VidadcArchive *archive, const char *format, ...)
    G_GNUC_PRINTF(2, 3);

/* Returns what the field is to hold. */
int64_t vidadc_archive_number(VidadcArchive *archive, const char *name,
                              int64_t value, int64_t min, int64_t max);
void vidadc_archive_bytes(VidadcArchive *archive, uint8_t *bytes, size_t count);
/* *@text is owned with g_free(), and may start as NULL when loading. */
void vidadc_archive_text(VidadcArchive *archive, char **text);

#define VIDADC_ARCHIVE(archive, field, min, max)         \
    ((field) = (__typeof__(field))vidadc_archive_number( \
         archive, #field, (int64_t)(field), min, max))

/* A time that has come; and one that may be ahead, as no delay is this long. */
#define VIDADC_ARCHIVE_PAST(archive, field) \
    VIDADC_ARCHIVE(archive, field, 0, (archive)->now_ns)
#define VIDADC_ARCHIVE_DUE(archive, field) \
    VIDADC_ARCHIVE(archive, field, 0, (archive)->now_ns + 60 * VIDADC_NS_PER_S)

#endif
