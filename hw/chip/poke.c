/* SPDX-License-Identifier: MIT */
#include "chip/poke.h"

#include "chip/chip-impl.h"
#include "core/error.h"

static bool parse_byte(const char *text, uint8_t *byte)
{
    const char *digits = g_ascii_strncasecmp(text, "0x", 2) ? text : text + 2;
    guint64 number = 0;
    bool good =
        g_ascii_string_to_unsigned(digits, 16, 0, UINT8_MAX, &number, NULL);

    *byte = (uint8_t)number;
    return good;
}

static bool parse_write(const VidadcChip *chip, const char *word,
                        VidadcWrite *write, GError **error)
{
    g_auto(GStrv) halves = g_strsplit(word, "=", 2);

    if (!halves[1] || !parse_byte(halves[0], &write->address) ||
        !parse_byte(halves[1], &write->value)) {
        return vidadc_fail(error, "'%s' is not RR=VV in hexadecimal", word);
    }
    switch (vidadc_chip_register_kind(chip, write->address)) {
    case VIDADC_REGISTER_ABSENT:
        return vidadc_fail(error, "the %s has no register %02x",
                           chip->model->name, write->address);
    case VIDADC_REGISTER_READ_ONLY:
        return vidadc_fail(error, "register %02x is read-only", write->address);
    default:
        return true;
    }
}

GArray *vidadc_pokes_parse(const VidadcChip *chip, const char *text,
                           GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 0);
    g_autoptr(GArray) writes = g_array_new(false, false, sizeof(VidadcWrite));

    for (char **word = words; *word; word++) {
        VidadcWrite write;

        if (!**word) {
            continue;
        }
        if (!parse_write(chip, *word, &write, error)) {
            return NULL;
        }
        g_array_append_val(writes, write);
    }
    if (!writes->len) {
        vidadc_fail(error, "the form is: poke RR=VV...");
        return NULL;
    }
    return g_steal_pointer(&writes);
}

void vidadc_chip_poke(VidadcChip *chip, VidadcWrite write, int64_t now_ns)
{
    chip->model->ops->poke(chip, write.address, write.value, now_ns);
}
