/* SPDX-License-Identifier: MIT */
/* The mode that an EDID prefers, from a hexadecimal dump of it. */
#include <string.h>

#include "core/error.h"
#include "source/modes/hex-dump.h"
#include "source/modes/text.h"

#define BLOCK_BYTES 128
#define BLOCK_DIGITS ((size_t)2 * BLOCK_BYTES)
#define HEADER_DIGITS "00ffffffffffff00"
/* hexdump and od print words, whose low byte comes first in the file. */
#define SWAPPED_HEADER_DIGITS "ff00ffffffff00ff"
#define LOOSE_HEADER "\\b(?:0x)?00(?:\\W{0,3}+(?:0x)?ff){6}\\W{0,3}+(?:0x)?00"

/* Places in the block */
#define REVISION 19
#define ESTABLISHED_TIMINGS 35
#define FIRST_STANDARD_TIMING 38
#define FIRST_DESCRIPTOR 54
#define DESCRIPTOR_BYTES 18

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

/* A descriptor cannot say that its fields have no half line. */
static void recognise_even_total(VidadcTiming *timing)
{
    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        if (mode->flags & VIDADC_MODE_EVEN_TOTAL &&
            timing->flags & VIDADC_MODE_INTERLACED &&
            timing->clock_hz == mode->clock_hz &&
            timing->h.total == vidadc_mode_htotal(mode) &&
            timing->v.total == vidadc_mode_vtotal(mode) + 1) {
            timing->v.total--;
            timing->flags |= VIDADC_MODE_EVEN_TOTAL;
        }
    }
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

    vidadc_remark(reading, "the EDID's preferred timing is %dx%d%s",
                  timing.h.display, timing.v.display, fields == 2 ? "i" : "");
    timing.flags = flags_of(bytes[FEATURES], reading);
    recognise_even_total(&timing);
    return vidadc_take_timing(reading, &timing, error);
}

/* The others are text, limits, or one byte over and over as filler. */
static bool is_timing(const uint8_t *descriptor)
{
    return (descriptor[CLOCK_LOW] || descriptor[CLOCK_HIGH]) &&
           memcmp(descriptor, descriptor + 1, FEATURES - 1) != 0;
}

static int64_t rank(const VidadcMode *mode)
{
    return (int64_t)mode->width * mode->height * VIDADC_PPM +
           vidadc_mode_field_millihz(mode);
}

/* Before revision 4, a mode that no standard lists follows GTF. */
static void keep_larger(const char *name, int revision, VidadcMode *best)
{
    g_autoptr(GString) remarks = g_string_new(NULL);
    g_autofree char *by_gtf = g_strconcat(name, "gtf", NULL);
    VidadcModeReading trial = { .remarks = remarks };

    if (vidadc_read_mode_name(name, &trial, NULL) &&
        (!remarks->len || revision >= 4 ||
         vidadc_read_mode_name(by_gtf, &trial, NULL)) &&
        (!best->width || rank(&trial.mode) > rank(best))) {
        *best = trial.mode;
    }
}

/* Two bytes: the width, then the shape and the rate. */
static char *name_standard_timing(const uint8_t *bytes, int revision)
{
    static const int shapes[][2] = {
        { 16, 10 }, { 4, 3 }, { 5, 4 }, { 16, 9 }
    };
    int width = (bytes[0] + 31) * 8, shape = bytes[1] >> 6;
    int height = !shape && revision < 3
                     ? width
                     : width * shapes[shape][1] / shapes[shape][0];

    return g_strdup_printf("%dx%d@%d", width, height, (bytes[1] & 0x3f) + 60);
}

static bool read_listed_modes(const uint8_t *block, VidadcModeReading *reading,
                              GError **error)
{
    /* A bit each, from the top */
    static const char *const established[] = {
        "720x400@70",  "720x400@88",  "640x480@60",  "640x480@67",
        "640x480@72",  "640x480@75",  "800x600@56",  "800x600@60",
        "800x600@72",  "800x600@75",  "832x624@75",  "1024x768i@87",
        "1024x768@60", "1024x768@70", "1024x768@75", "1280x1024@75",
        "1152x870@75",
    };
    VidadcMode best = { 0 };

    for (size_t i = 0; i < G_N_ELEMENTS(established); i++) {
        if (block[ESTABLISHED_TIMINGS + i / 8] << i % 8 & 0x80) {
            keep_larger(established[i], block[REVISION], &best);
        }
    }
    for (const uint8_t *bytes = block + FIRST_STANDARD_TIMING;
         bytes < block + FIRST_DESCRIPTOR; bytes += 2) {
        g_autofree char *name = name_standard_timing(bytes, block[REVISION]);

        /* Unused ones should be 01 01, and are often zeros or blanks. */
        if (bytes[0] > 1 && memcmp(bytes, "  ", 2) != 0) {
            keep_larger(name, block[REVISION], &best);
        }
    }
    if (!best.width) {
        return vidadc_fail(error, "it has no preferred timing, and lists none");
    }
    reading->mode = best;
    vidadc_remark(reading,
                  "the EDID has no detailed timing; the largest mode that it "
                  "lists is %s",
                  best.name);
    return true;
}

static bool read_block(const uint8_t *block, VidadcModeReading *reading,
                       GError **error)
{
    uint8_t sum = 0;

    for (int i = 0; i < BLOCK_BYTES; i++) {
        sum += block[i];
    }
    if (sum) {
        return vidadc_fail(error, "its checksum is wrong, so it is damaged");
    }
    for (int at = FIRST_DESCRIPTOR; at + DESCRIPTOR_BYTES < BLOCK_BYTES;
         at += DESCRIPTOR_BYTES) {
        if (is_timing(block + at)) {
            return read_descriptor(block + at, reading, error);
        }
    }
    return read_listed_modes(block, reading, error);
}

/* The checksum alone would pass a lost byte, if the one that moves up is equal.
 */
static bool check_whole(const VidadcHexDump *dump, const char *digits,
                        const char *header, GError **error)
{
    size_t start = (size_t)(digits - dump->digits->str);
    size_t length = vidadc_hex_dump_run_end(dump, start + BLOCK_DIGITS) - start;

    if (length < BLOCK_DIGITS) {
        return vidadc_fail(error, "it is cut short, at %zu of %d bytes",
                           length / 2, BLOCK_BYTES);
    }
    if (length % BLOCK_DIGITS) {
        return vidadc_fail(error,
                           "its %zu bytes are not whole blocks of %d, so some "
                           "are lost",
                           length / 2, BLOCK_BYTES);
    }
    for (const char *other = digits; other;
         other = strstr(other + BLOCK_DIGITS, header)) {
        if (strncmp(other, digits, BLOCK_DIGITS) != 0) {
            return vidadc_fail(
                error,
                "there is more than one; keep only the one that you mean");
        }
    }
    return true;
}

bool vidadc_read_edid(const char *text, VidadcModeReading *reading,
                      GError **error)
{
    g_auto(VidadcHexDump) dump = vidadc_hex_dump_read(text);
    bool swapped = !strstr(dump.digits->str, HEADER_DIGITS);
    const char *header = swapped ? SWAPPED_HEADER_DIGITS : HEADER_DIGITS;
    const char *digits = strstr(dump.digits->str, header);
    uint8_t block[BLOCK_BYTES];
    bool good;

    if (!digits) {
        return g_regex_match_simple(LOOSE_HEADER, text,
                                    G_REGEX_CASELESS | G_REGEX_RAW, 0) &&
               vidadc_fail(error, "EDID: its layout is not known; give rows of "
                                  "16 bytes, or the binary file");
    }
    good = check_whole(&dump, digits, header, error);
    for (int i = 0; good && i < BLOCK_BYTES; i++, digits += 2) {
        block[i ^ swapped] = (uint8_t)(g_ascii_xdigit_value(digits[0]) << 4 |
                                       g_ascii_xdigit_value(digits[1]));
    }
    if (!good || !read_block(block, reading, error)) {
        g_prefix_error(error, "EDID: ");
        return false;
    }
    return true;
}
