/* SPDX-License-Identifier: MIT */
/* The preferred timing of an EDID, from a hexadecimal dump of it. */
#include <string.h>

#include "core/error.h"
#include "source/modes/text.h"

#define BLOCK_BYTES 128
#define BLOCK_DIGITS ((size_t)2 * BLOCK_BYTES)
#define HEADER_DIGITS "00ffffffffffff00"
#define BYTE "(?:(?:0x)?+[[:xdigit:]]{2},? ?)"
#define FIRST_DESCRIPTOR 54
#define CLOCK_UNIT_HZ 10000

/* The bytes of a detailed timing descriptor. */
enum {
    CLOCK_LOW,
    CLOCK_HIGH,
    WIDTH,
    HBLANK,
    HORIZONTAL_HIGH,
    HEIGHT,
    VBLANK,
    VERTICAL_HIGH,
    HFRONT,
    HSYNC,
    VFRONT_VSYNC,
    SYNC_HIGH,
    HBORDER = 15,
    VBORDER,
    FEATURES
};

enum {
    FEATURE_HSYNC_HIGH = 0x02,
    FEATURE_VSYNC_HIGH = 0x04,
    FEATURE_SEPARATE = 0x08,
    FEATURE_DIGITAL_SYNC = 0x10,
    FEATURE_INTERLACED = 0x80,
};

/* Of the lines that are rows of bytes, perhaps after an address or a log's tag.
 */
static GString *collect_digits(const char *text)
{
    g_autoptr(GRegex) row =
        vidadc_regex("^(?:[[:xdigit:]]{6,8} (?=\\S\\S )||.{0,200}?: )"
                     "(" BYTE "{16}(?:[[:xdigit:], x]*+$)?|" BYTE "{8,15}$)");
    g_autoptr(GMatchInfo) match = NULL;
    GString *digits = g_string_new(NULL);

    for (g_regex_match(row, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *bytes = g_match_info_fetch(match, 1);

        for (const char *at = bytes; *at; at++) {
            if (g_ascii_isxdigit(*at) && g_ascii_tolower(at[1]) != 'x') {
                g_string_append_c(digits, g_ascii_tolower(*at));
            }
        }
    }
    return digits;
}

/* A low byte, or half of one, with its upper bits from under @mask. */
static int join(int low, int low_bits, uint8_t high, uint32_t mask)
{
    return low | (int)vidadc_field_get(high, mask) << low_bits;
}

static unsigned flags_of(uint8_t features, VidadcModeReading *reading)
{
    unsigned flags = features & FEATURE_INTERLACED ? VIDADC_MODE_INTERLACED : 0;

    if (!(features & FEATURE_DIGITAL_SYNC)) {
        vidadc_remark(reading,
                      "it has sync on the video, which needs sync=green");
        return flags | VIDADC_MODE_COMPOSITE;
    }
    flags |= features & FEATURE_HSYNC_HIGH ? VIDADC_MODE_HSYNC_HIGH : 0;
    if (!(features & FEATURE_SEPARATE)) {
        return flags | VIDADC_MODE_COMPOSITE;
    }
    return flags | (features & FEATURE_VSYNC_HIGH ? VIDADC_MODE_VSYNC_HIGH : 0);
}

/* Blanking includes the borders, and the front porch does not. */
static bool read_descriptor(const uint8_t *bytes, VidadcModeReading *reading,
                            GError **error)
{
    int fields = bytes[FEATURES] & FEATURE_INTERLACED ? 2 : 1;
    int hblank = join(bytes[HBLANK], 8, bytes[HORIZONTAL_HIGH], 0x0f);
    int hfront =
        join(bytes[HFRONT], 8, bytes[SYNC_HIGH], 0xc0) + bytes[HBORDER];
    int hsync = join(bytes[HSYNC], 8, bytes[SYNC_HIGH], 0x30);
    int vblank = join(bytes[VBLANK], 8, bytes[VERTICAL_HIGH], 0x0f);
    int vfront = join(bytes[VFRONT_VSYNC] >> 4, 4, bytes[SYNC_HIGH], 0x0c) +
                 bytes[VBORDER];
    int vsync = join(bytes[VFRONT_VSYNC] & 0xf, 4, bytes[SYNC_HIGH], 0x03);
    VidadcTiming timing = {
        .clock_hz = (int64_t)(bytes[CLOCK_HIGH] << 8 | bytes[CLOCK_LOW]) *
                    CLOCK_UNIT_HZ,
        .h = vidadc_axis(join(bytes[WIDTH], 8, bytes[HORIZONTAL_HIGH], 0xf0),
                         hfront, hsync, hblank - hfront - hsync),
        .v = vidadc_axis(fields *
                             join(bytes[HEIGHT], 8, bytes[VERTICAL_HIGH], 0xf0),
                         fields * vfront, fields * vsync,
                         fields * (vblank - vfront - vsync) + fields - 1),
    };

    if (!timing.clock_hz) {
        return vidadc_fail(error, "it has no preferred timing");
    }
    vidadc_remark(reading, "the EDID's preferred timing is %dx%d%s",
                  timing.h.display, timing.v.display, fields == 2 ? "i" : "");
    timing.flags = flags_of(bytes[FEATURES], reading);
    return vidadc_take_timing(reading, &timing, error);
}

static bool read_block(const char *digits, VidadcModeReading *reading,
                       GError **error)
{
    uint8_t block[BLOCK_BYTES], sum = 0;

    if (strnlen(digits, BLOCK_DIGITS) < BLOCK_DIGITS) {
        return vidadc_fail(error, "it is cut short, at %zu of %d bytes",
                           strlen(digits) / 2, BLOCK_BYTES);
    }
    for (const char *other = digits; other;
         other = strstr(other + BLOCK_DIGITS, HEADER_DIGITS)) {
        if (strncmp(other, digits, BLOCK_DIGITS) != 0) {
            return vidadc_fail(
                error,
                "there is more than one; keep only the one that you mean");
        }
    }
    for (int i = 0; i < BLOCK_BYTES; i++, digits += 2) {
        block[i] = (uint8_t)(g_ascii_xdigit_value(digits[0]) << 4 |
                             g_ascii_xdigit_value(digits[1]));
        sum += block[i];
    }
    if (sum) {
        return vidadc_fail(error, "its checksum is wrong, so it is damaged");
    }
    return read_descriptor(block + FIRST_DESCRIPTOR, reading, error);
}

bool vidadc_read_edid(const char *text, VidadcModeReading *reading,
                      GError **error)
{
    g_autoptr(GString) digits = collect_digits(text);
    const char *start = strstr(digits->str, HEADER_DIGITS);

    if (!start) {
        return false;
    }
    if (!read_block(start, reading, error)) {
        g_prefix_error(error, "EDID: ");
        return false;
    }
    return true;
}
