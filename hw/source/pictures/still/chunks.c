/* SPDX-License-Identifier: MIT */
/* What the libraries do not tell of PNG, WebP and HEIF files. */
#include <string.h>
#include <unistd.h>

#include "source/pictures/still/bitmap.h"

#define CHUNK_HEAD_BYTES 8
#define PNG_MAGIC "\x89PNG\r\n\x1a\n"
#define PNG_CRC_BYTES 4
#define PNG_INTERLACE_OFFSET 28
#define RIFF_HEAD_BYTES 12
#define BOX_VERSION_BYTES 4
#define MAX_PROFILE_BYTES (16 << 20)
#define EXIF_ENTRY_BYTES 12
#define EXIF_ORIENTATION 0x0112
#define EXIF_LONG 4

/* A part of a file or of memory. What lies outside it reads as zeros. */
typedef struct Span {
    int fd;
    const uint8_t *memory; /* NULL for the file */
    int64_t start, bytes;
    bool big_endian;
} Span;

static bool read_at(Span span, int64_t offset, void *data, int64_t bytes)
{
    if (offset + bytes > span.bytes) {
        return false;
    }
    if (span.memory) {
        memcpy(data, span.memory + span.start + offset, (size_t)bytes);
        return true;
    }
    return pread(span.fd, data, (size_t)bytes, span.start + offset) == bytes;
}

static bool has_text(Span span, int64_t offset, const char *text)
{
    char found[CHUNK_HEAD_BYTES];
    size_t length = strlen(text);

    return read_at(span, offset, found, (int64_t)length) &&
           !memcmp(found, text, length);
}

static uint32_t number_at(Span span, int64_t offset, int bytes)
{
    uint8_t data[sizeof(uint32_t)];
    uint32_t number = 0;

    if (read_at(span, offset, data, bytes)) {
        for (int i = 0; i < bytes; i++) {
            number = number << 8 | data[span.big_endian ? i : bytes - 1 - i];
        }
    }
    return number;
}

static Span part_of(Span span, int64_t offset, int64_t bytes)
{
    span.start += offset;
    span.bytes = MIN(bytes, span.bytes - offset);
    return span;
}

/*
 * EXIF is a TIFF directory. Some writers keep the prefix that it has in JPEG.
 */
static int exif_orientation(Span exif)
{
    int64_t entry;

    if (has_text(exif, 0, "Exif")) {
        exif = part_of(exif, 6, exif.bytes);
    }
    exif.big_endian = has_text(exif, 0, "MM");
    entry = number_at(exif, 4, 4) + INT64_C(2);
    for (uint32_t left = number_at(exif, entry - 2, 2); left; left--) {
        if (number_at(exif, entry, 2) == EXIF_ORIENTATION) {
            int bytes = number_at(exif, entry + 2, 2) == EXIF_LONG ? 4 : 2;

            return (uint8_t)number_at(exif, entry + 8, bytes);
        }
        entry += EXIF_ENTRY_BYTES;
    }
    return 0;
}

static GBytes *read_profile(Span span)
{
    g_autofree void *data =
        span.bytes <= MAX_PROFILE_BYTES ? g_malloc(span.bytes) : NULL;

    return data && read_at(span, 0, data, span.bytes)
               ? g_bytes_new_take(g_steal_pointer(&data), span.bytes)
               : NULL;
}

static bool read_png(VidadcBitmap *bitmap, Span file)
{
    int64_t at = strlen(PNG_MAGIC);

    while (at + CHUNK_HEAD_BYTES <= file.bytes &&
           !has_text(file, at + 4, "IEND")) {
        int64_t bytes = number_at(file, at, 4);
        Span data = part_of(file, at + CHUNK_HEAD_BYTES, bytes);

        if (has_text(file, at + 4, "eXIf") && !bitmap->orientation) {
            bitmap->orientation = exif_orientation(data);
        } else if (has_text(file, at + 4, "cICP")) {
            bitmap->colour = (VidadcColourTag){ (int)number_at(data, 0, 1),
                                                (int)number_at(data, 1, 1) };
        } else if (has_text(file, at + 4, "IDAT") && data.bytes < bytes) {
            /* The loader reports every row in the first of the seven passes. */
            return !number_at(file, PNG_INTERLACE_OFFSET, 1);
        }
        at += CHUNK_HEAD_BYTES + bytes + PNG_CRC_BYTES;
    }
    return true;
}

static bool read_webp(VidadcBitmap *bitmap, Span file)
{
    int64_t end = number_at(file, 4, 4) + (int64_t)CHUNK_HEAD_BYTES;

    /* The loader reports all rows at once, whatever it has got. */
    if (end > file.bytes) {
        return false;
    }
    for (int64_t at = RIFF_HEAD_BYTES; at + CHUNK_HEAD_BYTES <= end;) {
        int64_t bytes = number_at(file, at + 4, 4);
        Span data = part_of(file, at + CHUNK_HEAD_BYTES, bytes);

        if (has_text(file, at, "EXIF") && !bitmap->orientation) {
            bitmap->orientation = exif_orientation(data);
        } else if (has_text(file, at, "ICCP") && !bitmap->icc_profile) {
            bitmap->icc_profile = read_profile(data);
        }
        at += CHUNK_HEAD_BYTES + bytes + bytes % 2;
    }
    return true;
}

static bool is_png(int fd)
{
    return has_text((Span){ .fd = fd, .bytes = strlen(PNG_MAGIC) }, 0,
                    PNG_MAGIC);
}

bool vidadc_bitmap_read_chunks(VidadcBitmap *bitmap, int fd)
{
    Span file = { .fd = fd, .bytes = lseek(fd, 0, SEEK_END) };

    if (is_png(fd)) {
        file.big_endian = true;
        return read_png(bitmap, file);
    }
    return !has_text(file, 0, "RIFF") || read_webp(bitmap, file);
}

/*
 * The contents of the first box of this type; their size is negative for none.
 */
static Span find_box(Span boxes, const char *type)
{
    for (int64_t at = 0, bytes; at < boxes.bytes; at += bytes) {
        int64_t head_bytes = CHUNK_HEAD_BYTES;

        bytes = number_at(boxes, at, 4);
        /*
         * 1 means that a size of 64 bits follows. No still needs its top half.
         */
        if (bytes == 1) {
            bytes = number_at(boxes, at + head_bytes + 4, 4);
            head_bytes += sizeof(uint64_t);
        }
        if (bytes < head_bytes) {
            break;
        }
        if (has_text(boxes, at + 4, type)) {
            return part_of(boxes, at + head_bytes, bytes - head_bytes);
        }
    }
    return part_of(boxes, 0, -1);
}

int vidadc_heif_exif_orientation(int fd, const uint8_t *item, size_t bytes)
{
    Span file = { .fd = fd,
                  .bytes = lseek(fd, 0, SEEK_END),
                  .big_endian = true };
    Span exif = { .memory = item, .bytes = (int64_t)bytes, .big_endian = true };
    Span meta = find_box(file, "meta");
    Span properties = find_box(
        find_box(part_of(meta, BOX_VERSION_BYTES, meta.bytes), "iprp"), "ipco");

    if (find_box(properties, "irot").bytes >= 0 ||
        find_box(properties, "imir").bytes >= 0) {
        return 0;
    }
    /* The item begins with the number of bytes that follow before the EXIF. */
    return exif_orientation(
        part_of(exif, number_at(exif, 0, 4) + INT64_C(4), exif.bytes));
}
