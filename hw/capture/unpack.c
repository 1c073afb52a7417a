/* SPDX-License-Identifier: MIT */
#include "capture/unpack.h"

#include <string.h>

#include "capture/capture-regs.h"
#include "capture/measure.h"

#define SIGN_BIT 0x80

enum {
    V,
    Y,
    U
};

static const struct {
    int clocks_per_pixel;
    int group_pixels; /* that share their chroma */
} formats[] = {
    [VIDADC_CAP_INPUT_444] = { 1, 1 },
    [VIDADC_CAP_INPUT_422] = { 1, 2 },
    [VIDADC_CAP_INPUT_656] = { 2, 2 },
    [VIDADC_CAP_INPUT_411] = { 1, 4 },
};

int vidadc_pixels_per_line(const VidadcField *field, uint32_t input)
{
    return field->clocks /
           formats[input & VIDADC_CAP_INPUT_FORMAT].clocks_per_pixel;
}

/* Reads on across the ends of the line, as the pins do. */
static void read_clocks(const VidadcPins *pins, const VidadcField *field,
                        int row, int first, int count, uint8_t *const out[])
{
    for (int done = 0, part; done < count; done += part) {
        int clock = (int)vidadc_mod(first + done, field->clocks);

        part = MIN(count - done, field->clocks - clock);
        pins->read_row(
            pins->chip, field,
            row + (int)vidadc_div_floor(first + done, field->clocks), clock,
            part,
            (uint8_t *const[]){ out[0] + done, out[1] + done, out[2] + done });
    }
}

static uint8_t gather_411(const uint8_t *group, int shift)
{
    uint8_t value = 0;

    for (int i = 0; i < 4; i++) {
        value = (uint8_t)(value << 2 | (group[i] >> shift & 3));
    }
    return value;
}

/* The lanes begin with a group, of which @skip pixels are not wanted. */
static void spread(VidadcUnpacker *unpacker, uint32_t format, int skip,
                   int width)
{
    const uint8_t *chroma = unpacker->lanes[0], *luma = unpacker->lanes[1];
    uint8_t(*out)[VIDADC_MAX_ROW_PIXELS] = unpacker->components;

    for (ptrdiff_t x = 0, at = skip; x < width; x++, at++) {
        ptrdiff_t group = at & -formats[format].group_pixels;

        if (format == VIDADC_CAP_INPUT_656) {
            out[Y][x] = luma[2 * at + 1];
            out[U][x] = luma[2 * group];
            out[V][x] = luma[2 * group + 2];
        } else if (format == VIDADC_CAP_INPUT_422) {
            out[Y][x] = luma[at];
            out[U][x] = chroma[group];
            out[V][x] = chroma[group + 1];
        } else {
            out[Y][x] = luma[at];
            out[U][x] = gather_411(chroma + group, 6);
            out[V][x] = gather_411(chroma + group, 4);
        }
    }
}

static void fix_coding(VidadcUnpacker *unpacker, uint32_t input, int width)
{
    uint8_t(*out)[VIDADC_MAX_ROW_PIXELS] = unpacker->components;
    uint8_t luma_flip = input & VIDADC_CAP_INPUT_LUMA_SIGNED ? SIGN_BIT : 0;
    uint8_t chroma_flip = input & VIDADC_CAP_INPUT_CHROMA_SIGNED ? SIGN_BIT : 0;
    bool exchange = input & VIDADC_CAP_INPUT_V_FIRST;

    for (int x = 0; x < width && (luma_flip || chroma_flip || exchange); x++) {
        uint8_t u = out[exchange ? V : U][x], v = out[exchange ? U : V][x];

        out[Y][x] ^= luma_flip;
        out[U][x] = u ^ chroma_flip;
        out[V][x] = v ^ chroma_flip;
    }
}

static void unpack(VidadcUnpacker *unpacker, const VidadcPins *pins,
                   const VidadcField *field, uint32_t input, int x, int row,
                   int width)
{
    uint32_t format = input & VIDADC_CAP_INPUT_FORMAT;
    int clocks = formats[format].clocks_per_pixel;
    int group = formats[format].group_pixels;
    int blank_end = field->has_blank ? field->blank_end_clock : 0;
    int first =
        x * clocks + (input & VIDADC_CAP_INPUT_FROM_BLANK ? blank_end : 0);
    int skip = (int)vidadc_mod((first - blank_end) / clocks, group);

    if (format == VIDADC_CAP_INPUT_444) {
        read_clocks(pins, field, row, first, width,
                    (uint8_t *const[]){ unpacker->components[0],
                                        unpacker->components[1],
                                        unpacker->components[2] });
    } else {
        read_clocks(pins, field, row, first - skip * clocks,
                    (int)vidadc_div_ceil(skip + width, group) * group * clocks,
                    (uint8_t *const[]){ unpacker->lanes[0], unpacker->lanes[1],
                                        unpacker->lanes[2] });
        spread(unpacker, format, skip, width);
    }
    fix_coding(unpacker, input, width);
}

bool vidadc_unpack_row(VidadcUnpacker *unpacker, const VidadcPins *pins,
                       const VidadcField *field, uint32_t input, int x, int row,
                       int width)
{
    VidadcFieldLayout layout = vidadc_field_layout(field);
    int inside = row < layout.rows
                     ? CLAMP(vidadc_pixels_per_line(field, input) - x, 0, width)
                     : 0;

    if (inside) {
        unpack(unpacker, pins, field, input, x, row + layout.second, inside);
    }
    for (int i = 0; i < VIDADC_LANES; i++) {
        memset(unpacker->components[i] + inside, 0, (size_t)(width - inside));
    }
    return inside == width;
}
