/* SPDX-License-Identifier: MIT */
#include "machine/firmware/image.h"

#include <elf.h>
#include <string.h>

#include "core/error.h"

/* Room for a byte-order mark, blank lines and a record's start, in UTF-16 */
#define SNIFF_BYTES 64

const Processor processors[] = {
    { "arm", EM_ARM, false, R_ARM_RELATIVE, 13, 14 },
    { "aarch64", EM_AARCH64, true, R_AARCH64_RELATIVE, 31, 30 },
    { "riscv32", EM_RISCV, false, R_RISCV_RELATIVE, 2, 1 },
    { "riscv64", EM_RISCV, true, R_RISCV_RELATIVE, 2, 1 },
    { 0 },
};

static void clear_segment(void *data)
{
    g_byte_array_unref(((Segment *)data)->bytes);
}

void image_clear(Image *image)
{
    g_clear_pointer(&image->segments, g_array_unref);
    g_clear_pointer(&image->ready, g_bytes_unref);
}

bool image_add(Image *image, uint64_t address, const uint8_t *bytes,
               size_t count)
{
    GArray *segments = image->segments;
    guint after = segments->len;
    Segment *all = (Segment *)(void *)segments->data;
    uint64_t end_before = 0;

    /* They are kept in order, and files mostly add at the end. */
    while (after && all[after - 1].address > address) {
        after--;
    }
    if (after) {
        end_before = all[after - 1].address + all[after - 1].bytes->len;
    }
    if (!count) {
        return true;
    }
    if (end_before > address ||
        (after < segments->len && all[after].address - address < count)) {
        return false;
    }
    if (after && end_before == address) {
        g_byte_array_append(all[after - 1].bytes, bytes, (guint)count);
    } else {
        Segment segment = { address, g_byte_array_append(g_byte_array_new(),
                                                         bytes, (guint)count) };

        g_array_insert_val(segments, after, segment);
    }
    return true;
}

bool image_copy(const Image *image, uint64_t address, uint8_t *bytes,
                uint64_t count)
{
    bool found = false;

    for (guint i = 0; i < image->segments->len; i++) {
        const Segment *segment = &g_array_index(image->segments, Segment, i);
        uint64_t start = MAX(address, segment->address);
        uint64_t end =
            MIN(address + count, segment->address + segment->bytes->len);

        found |= start < end;
        if (start < end && bytes) {
            memcpy(bytes + (start - address),
                   segment->bytes->data + (start - segment->address),
                   end - start);
        }
    }
    return found;
}

static bool is_elf(GBytes *file)
{
    gsize bytes;
    const char *data = g_bytes_get_data(file, &bytes);

    return bytes >= SELFMAG && !memcmp(data, ELFMAG, SELFMAG);
}

/* By its name too, so that a damaged first line gets the right message. */
static bool is_hex(GBytes *file, const char *path)
{
    gsize bytes;
    const char *data = g_bytes_get_data(file, &bytes);
    g_autoptr(GString) start = g_string_new(NULL);

    for (gsize i = 0; i < MIN(bytes, SNIFF_BYTES); i++) {
        if (g_ascii_isgraph(data[i])) {
            g_string_append_c(start, data[i]);
        }
    }
    return g_regex_match_simple("\\.(hex|ihex|ihx)$", path,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0) ||
           g_regex_match_simple("^:[[:xdigit:]]{10}", start->str, 0, 0);
}

bool image_has_addresses(GBytes *file, const char *path)
{
    return is_elf(file) || is_hex(file, path);
}

static bool parse_raw(Image *image, GBytes *file, int64_t address,
                      GError **error)
{
    gsize bytes;
    const uint8_t *data = g_bytes_get_data(file, &bytes);

    if (address == IMAGE_NO_ADDRESS) {
        return vidadc_fail(error, "it is neither ELF nor Intel HEX, and a raw "
                                  "image needs --load-address");
    }
    return image_add(image, address, data, bytes);
}

bool image_parse(Image *image, GBytes *file, const char *path,
                 int64_t load_address, GError **error)
{
    bool good;

    *image = (Image){ .segments = g_array_new(false, false, sizeof(Segment)),
                      .entry = IMAGE_NO_ADDRESS };
    g_array_set_clear_func(image->segments, clear_segment);
    if (is_elf(file)) {
        good = image_parse_elf(image, file, load_address, error);
    } else if (!is_hex(file, path)) {
        good = parse_raw(image, file, load_address, error);
    } else if (load_address != IMAGE_NO_ADDRESS) {
        good = vidadc_fail(error, "Intel HEX has its own addresses, so leave "
                                  "out --load-address");
    } else {
        good = image_parse_hex(image, file, error);
    }
    return good && (image->segments->len ||
                    vidadc_fail(error, "it has nothing to load"));
}
