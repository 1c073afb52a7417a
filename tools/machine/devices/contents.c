/* SPDX-License-Identifier: MIT */
/* What an EEPROM and a stand-in hold at first. The user's files are only read.
 */
#include <string.h>

#include "core/error.h"
#include "digitize/i2c-script.h"
#include "machine/devices/devices.h"
#include "source/modes/hex-dump.h"
#include "util/text-file.h"

#define ERASED 0xff
#define SMALLEST_EEPROM_BYTES 128
#define LARGEST_EEPROM_BYTES 65536
/* Up to a 24C16, the low bits of the I2C address choose a block. */
#define LARGEST_IN_BLOCKS_BYTES 2048
#define BYTES_PER_KILOBIT 128
#define EDID_HEADER_DIGITS "00ffffffffffff00"

/* The bytes of an EDID's hexadecimal dump; NULL if @file is something else. */
static GBytes *read_edid_dump(GBytes *file)
{
    g_autofree char *text = text_file_decode(file, NULL);
    g_autoptr(GRegex) gaps =
        g_regex_new("\\A\\s+|\\s*(\\n)\\s*| \\K[ \\t]+", 0, 0, NULL);
    g_autofree char *tight =
        text ? g_regex_replace(gaps, g_strdelimit(text, "\t", ' '), -1, 0,
                               "\\1", 0, NULL)
             : NULL;
    g_auto(VidadcHexDump) dump = vidadc_hex_dump_read(tight ? tight : "");
    const char *digits = dump.digits->str;
    GByteArray *bytes;

    if (!g_str_has_prefix(digits, EDID_HEADER_DIGITS)) {
        return NULL;
    }
    for (bytes = g_byte_array_new(); digits[0] && digits[1]; digits += 2) {
        uint8_t byte = (uint8_t)(g_ascii_xdigit_value(digits[0]) << 4 |
                                 g_ascii_xdigit_value(digits[1]));

        g_byte_array_append(bytes, &byte, 1);
    }
    return g_byte_array_free_to_bytes(bytes);
}

static GBytes *read_image(const char *path, GError **error)
{
    g_autoptr(GBytes) file = text_file_read_bytes(path, error);
    GBytes *edid = file ? read_edid_dump(file) : NULL;

    if (!file) {
        g_prefix_error(error, "cannot read '%s': ", path);
    }
    return edid ? edid : g_steal_pointer(&file);
}

/* In bytes, or as the part's name, which counts kilobits */
static bool read_size(const char *text, size_t *bytes, GError **error)
{
    bool is_part = !g_ascii_strncasecmp(text, "24c", 3);
    guint64 number = 0;

    g_ascii_string_to_unsigned(text + (is_part ? 3 : 0), 10, 1,
                               LARGEST_EEPROM_BYTES, &number, NULL);
    *bytes = number * (is_part ? BYTES_PER_KILOBIT : 1);
    return (*bytes >= SMALLEST_EEPROM_BYTES && *bytes <= LARGEST_EEPROM_BYTES &&
            !(*bytes & (*bytes - 1))) ||
           vidadc_fail(error,
                       "size is a power of two from %d to %d bytes, or a part "
                       "from 24c01 to 24c512; not '%s'",
                       SMALLEST_EEPROM_BYTES, LARGEST_EEPROM_BYTES, text);
}

static void fill(Device *device, size_t bytes, uint8_t value)
{
    device->memory =
        g_byte_array_new_take(memset(g_malloc(bytes), value, bytes), bytes);
}

bool device_read_eeprom(Device *device, GArray *settings, GError **error)
{
    g_autofree char *path = settings_take(settings, "file");
    g_autofree char *size = settings_take(settings, "size");
    g_autoptr(GBytes) image = path ? read_image(path, error) : NULL;
    size_t given = image ? g_bytes_get_size(image) : 0;
    size_t bytes = DEVICE_BLOCK_BYTES;

    while (bytes < MIN(given, LARGEST_EEPROM_BYTES)) {
        bytes *= 2;
    }
    if ((path && !image) || (size && !read_size(size, &bytes, error))) {
        return false;
    }
    if (given > bytes) {
        return vidadc_fail(error, "'%s' has %zu bytes, and it holds only %zu",
                           path, given, bytes);
    }
    fill(device, bytes, ERASED);
    if (given) {
        memcpy(device->memory->data, g_bytes_get_data(image, NULL), given);
    }
    device->compatible =
        g_strdup_printf("atmel,24c%02zu", bytes / BYTES_PER_KILOBIT);
    if (bytes <= LARGEST_IN_BLOCKS_BYTES) {
        device->addresses = (int)MAX(bytes / DEVICE_BLOCK_BYTES, 1);
    }
    return device->address % device->addresses == 0 ||
           vidadc_fail(error,
                       "with %zu bytes it takes %d addresses, of which the "
                       "first is a multiple of %d",
                       bytes, device->addresses, device->addresses);
}

static bool read_table(Device *device, const char *path, GError **error)
{
    g_autofree char *text = text_file_read(path, error);
    g_autoptr(GArray) steps = text ? i2c_script_parse(path, text, error) : NULL;
    int cells = 0;

    for (guint i = 0; steps && i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);
        const VidadcMessage *cell = i2c_script_cell(step);

        if (!cell && step->messages) {
            return vidadc_fail(error,
                               "%s:%d: a stand-in takes only the table that "
                               "i2cdump prints",
                               path, step->line);
        }
        if (cell && i2c_script_cell_is_for(cell, device->address)) {
            device->memory->data[cell->data[0]] = cell->data[1];
            cells++;
        }
    }
    return cells || (steps && vidadc_fail(error,
                                          "'%s' has no table from i2cdump for "
                                          "the address %#04x",
                                          path, device->address));
}

static bool read_fixed(Device *device, const char *text, GError **error)
{
    g_auto(GStrv) pairs = g_strsplit(text, "+", 0);

    for (char **pair = pairs; *pair; pair++) {
        char *value;
        uint8_t address;

        if (!g_regex_match_simple("\\A(0x)?[0-9a-f]{1,2}:(0x)?[0-9a-f]{1,2}\\z",
                                  *pair, G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
            return vidadc_fail(error,
                               "fixed takes registers and values in "
                               "hexadecimal, as in 00:13+f5:75; not '%s'",
                               *pair);
        }
        address = (uint8_t)g_ascii_strtoull(*pair, &value, 16);
        device->memory->data[address] =
            (uint8_t)g_ascii_strtoull(value + 1, NULL, 16);
        device->fixed[address] = true;
    }
    return true;
}

bool device_read_registers(Device *device, GArray *settings, GError **error)
{
    g_autofree char *path = settings_take(settings, "file");
    g_autofree char *fixed = settings_take(settings, "fixed");
    char *compatible = settings_take(settings, "compatible");

    device->compatible = compatible ? compatible : g_strdup("vidadc,registers");
    fill(device, DEVICE_BLOCK_BYTES, 0);
    return (g_regex_match_simple("\\A[\\w,.+-]{1,64}\\z", device->compatible,
                                 G_REGEX_RAW, 0) ||
            vidadc_fail(error, "'%s' is no compatible of a device tree",
                        compatible)) &&
           (!path || read_table(device, path, error)) &&
           (!fixed || read_fixed(device, fixed, error));
}
