/* SPDX-License-Identifier: MIT */
/*
 * Intel HEX: each line is ":", count, offset, type, data and a checksum. The
 * micro:bit's Universal Hex adds blocks, each for one version of that board.
 */
#include <string.h>

#include "core/error.h"
#include "machine/firmware/image.h"
#include "util/text-file.h"

#define END_OF_DOS_TEXT "\x1a"
#define SEGMENT_SHIFT 4
#define LINEAR_SHIFT 16
#define MAX_SEGMENTS 4096
/* Decoding makes several copies of the text. */
#define MAX_FILE_MEGABYTES 64
/* The ids of the micro:bit v1.3 and v1.5, the only ones that QEMU has */
#define BOARD_V1_3 0x9900
#define BOARD_V1_5 0x9901
#define BOARD_ID_BYTES 2

/* Where a record's fields are, in bytes */
enum {
    COUNT,
    OFFSET,
    TYPE = OFFSET + 2,
    DATA,
    SHORTEST = DATA + 1,
    LONGEST = SHORTEST + UINT8_MAX
};

enum {
    TYPE_DATA,
    TYPE_END,
    TYPE_SEGMENT_BASE,
    TYPE_SEGMENT_START,
    TYPE_LINEAR_BASE,
    TYPE_LINEAR_START,
    TYPES,

    /* Those of Universal Hex */
    TYPE_BLOCK_START = 0x0a,
    TYPE_BLOCK_END,
    TYPE_PADDING,
    TYPE_BLOCK_DATA,
    TYPE_OTHER_DATA, /* such as the editor's source text */
};

typedef struct HexReader {
    Image *image;
    uint64_t base;
    bool ended;
    bool in_foreign_block, has_foreign_block, has_our_block;
} HexReader;

static uint32_t big_endian_16(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static bool decode(const char *line, uint8_t record[LONGEST], GError **error)
{
    size_t digits = strspn(line + 1, "0123456789abcdefABCDEF");
    uint8_t sum = 0;

    if (line[0] != ':') {
        return vidadc_fail(error, "a record begins with a colon");
    }
    if (line[digits + 1]) {
        return vidadc_fail(error, "column %zu is not a hexadecimal digit",
                           digits + 2);
    }
    for (size_t i = 0; i < MIN(digits / 2, LONGEST); i++) {
        record[i] = (uint8_t)(g_ascii_xdigit_value(line[2 * i + 1]) << 4 |
                              g_ascii_xdigit_value(line[2 * i + 2]));
        sum += record[i];
    }
    if (digits != 2 * (size_t)(SHORTEST + record[COUNT])) {
        return vidadc_fail(error, "it has %zu digits, but its count needs %d",
                           digits, 2 * (SHORTEST + record[COUNT]));
    }
    return !sum ||
           vidadc_fail(error, "the checksum is %02X, but should be %02X",
                       record[digits / 2 - 1],
                       (uint8_t)(record[digits / 2 - 1] - sum));
}

static bool add_data(HexReader *reader, const uint8_t *record, GError **error)
{
    uint64_t address = reader->base + big_endian_16(record + OFFSET);

    if (!image_add(reader->image, address, record + DATA, record[COUNT])) {
        return vidadc_fail(error,
                           "an earlier line has filled %#" G_GINT64_MODIFIER
                           "x or a byte after it",
                           address);
    }
    return reader->image->segments->len <= MAX_SEGMENTS ||
           vidadc_fail(error, "the data lie in over %d places", MAX_SEGMENTS);
}

static bool start_block(HexReader *reader, const uint8_t *record,
                        GError **error)
{
    uint32_t board = big_endian_16(record + DATA);

    reader->in_foreign_block = board != BOARD_V1_3 && board != BOARD_V1_5;
    reader->has_foreign_block |= reader->in_foreign_block;
    reader->has_our_block |= !reader->in_foreign_block;
    return record[COUNT] >= BOARD_ID_BYTES ||
           vidadc_fail(error, "the block of Universal Hex names no board");
}

/* Any but those for data and blocks */
static bool take_address(HexReader *reader, const uint8_t *record,
                         GError **error)
{
    static const int counts[TYPES] = { [TYPE_SEGMENT_BASE] = 2,
                                       [TYPE_SEGMENT_START] = 4,
                                       [TYPE_LINEAR_BASE] = 2,
                                       [TYPE_LINEAR_START] = 4 };
    int type = record[TYPE];
    uint64_t high, low;

    if (type >= TYPES || record[COUNT] != counts[type]) {
        return vidadc_fail(error,
                           "there is no record of type %02X with %d bytes",
                           type, record[COUNT]);
    }
    high = big_endian_16(record + DATA)
           << (type < TYPE_LINEAR_BASE ? SEGMENT_SHIFT : LINEAR_SHIFT);
    low = big_endian_16(record + DATA + 2);
    if (type == TYPE_END) {
        reader->ended = true;
    } else if (type == TYPE_SEGMENT_BASE || type == TYPE_LINEAR_BASE) {
        reader->base = high;
    } else if (!reader->in_foreign_block) {
        reader->image->entry = (int64_t)(high + low);
    }
    return true;
}

static bool read_record(HexReader *reader, const char *line, GError **error)
{
    uint8_t record[LONGEST] = { 0 };

    if (reader->ended &&
        !(decode(line, record, NULL) && record[TYPE] == TYPE_OTHER_DATA)) {
        return vidadc_fail(error, "it follows the end-of-file record");
    }
    if (!decode(line, record, error)) {
        return false;
    }
    switch (record[TYPE]) {
    case TYPE_DATA:
    case TYPE_BLOCK_DATA:
        return reader->in_foreign_block || add_data(reader, record, error);
    case TYPE_BLOCK_START:
        return start_block(reader, record, error);
    case TYPE_BLOCK_END:
    case TYPE_PADDING:
    case TYPE_OTHER_DATA:
        return true;
    default:
        return take_address(reader, record, error);
    }
}

bool image_parse_hex(Image *image, GBytes *file, GError **error)
{
    g_autofree char *text = NULL;
    HexReader reader = { .image = image };
    int number = 0;

    if (g_bytes_get_size(file) > (size_t)MAX_FILE_MEGABYTES << 20) {
        return vidadc_fail(error,
                           "it is over the limit of %d MiB for Intel HEX",
                           MAX_FILE_MEGABYTES);
    }
    text = text_file_decode(file, error);
    if (!text) {
        return false;
    }
    for (char *rest = text; rest && *rest;) {
        char *line = g_strstrip(strsep(&rest, "\n"));

        number++;
        if (*line && !g_str_equal(line, END_OF_DOS_TEXT) &&
            !read_record(&reader, line, error)) {
            g_prefix_error(error, "line %d: ", number);
            return false;
        }
    }
    if (reader.has_foreign_block && !reader.has_our_block) {
        return vidadc_fail(error, "it is Universal Hex with no part for the "
                                  "micro:bit v1, the only one that QEMU has");
    }
    return reader.ended ||
           vidadc_fail(error,
                       "line %d: the file is cut short: it has no end-of-file "
                       "record",
                       MAX(number, 1));
}
