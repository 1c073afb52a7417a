/* SPDX-License-Identifier: MIT */
#include "capture/unpack.h"

#include <string.h>

#include "analog/kernels.h"
#include "capture/capture-regs.h"
#include "capture/measure.h"

#define SIGN_BIT 0x80

enum {
    V,
    Y,
    U
};

static const struct {
    int words_per_pixel;
    int group_pixels; /* that share their chroma */
} formats[] = {
    [VIDADC_CAP_INPUT_444] = { 1, 1 },
    [VIDADC_CAP_INPUT_422] = { 1, 2 },
    [VIDADC_CAP_INPUT_656] = { 2, 2 },
    [VIDADC_CAP_INPUT_411] = { 1, 4 },
};

int vidadc_clocks_per_word(uint32_t input)
{
    if (input & VIDADC_CAP_INPUT_QUARTER_RATE) {
        return 4;
    }
    return input & VIDADC_CAP_INPUT_HALF_RATE ? 2 : 1;
}

static int clocks_per_pixel(uint32_t input)
{
    return formats[input & VIDADC_CAP_INPUT_FORMAT].words_per_pixel *
           vidadc_clocks_per_word(input);
}

int vidadc_pixels_per_line(const VidadcField *field, uint32_t input)
{
    return field->clocks / clocks_per_pixel(input);
}

/* Of lanes that are wider than 10 bits, the rest is not wired. */
static void read_wide(const VidadcPins *pins, const VidadcField *field, int row,
                      int first, int count, uint8_t *const high[],
                      uint8_t *const low[])
{
    uint16_t words[VIDADC_LANES][VIDADC_MAX_CLOCKS];
    int spare_bits = pins->wide_bits - CHAR_BIT;

    pins->read_wide_row(pins->chip, field, row, first, count,
                        (uint16_t *const[]){ words[0], words[1], words[2] });
    for (int lane = 0; lane < VIDADC_LANES; lane++) {
        uint8_t *restrict upper = high[lane], *restrict lower = low[lane];

        for (int i = 0; i < count; i++) {
            uint16_t word =
                (uint16_t)(words[lane][i] << (CHAR_BIT - spare_bits));

            upper[i] = (uint8_t)(word >> CHAR_BIT);
            lower[i] = (uint8_t)word >> (CHAR_BIT - VIDADC_LOW_BITS);
        }
    }
}

/* Reads on across the ends of the line, as the pins do. @low may be NULL. */
static void read_clocks(const VidadcPins *pins, const VidadcField *field,
                        int row, int first, int count, uint8_t *const out[],
                        uint8_t *const low[])
{
    for (int done = 0, part; done < count; done += part) {
        int clock = (int)vidadc_mod(first + done, field->clocks);
        int line = row + (int)vidadc_div_floor(first + done, field->clocks);
        uint8_t *const rest[] = { out[0] + done, out[1] + done, out[2] + done };

        part = MIN(count - done, field->clocks - clock);
        if (low) {
            read_wide(pins, field, line, clock, part, rest,
                      (uint8_t *const[]){ low[0] + done, low[1] + done,
                                          low[2] + done });
        } else {
            pins->read_row(pins->chip, field, line, clock, part, rest);
        }
    }
}

/* Gives each pixel of @groups groups its three components. */
static void spread(uint32_t format, const uint8_t *chroma, const uint8_t *luma,
                   ptrdiff_t groups, uint8_t *restrict v, uint8_t *restrict y,
                   uint8_t *restrict u)
{
    if (format == VIDADC_CAP_INPUT_656) {
        for (ptrdiff_t i = 0; i < groups; i++) {
            u[2 * i] = u[2 * i + 1] = luma[4 * i];
            y[2 * i] = luma[4 * i + 1];
            v[2 * i] = v[2 * i + 1] = luma[4 * i + 2];
            y[2 * i + 1] = luma[4 * i + 3];
        }
        return;
    }
    memcpy(y, luma, (size_t)(groups * formats[format].group_pixels));
    if (format == VIDADC_CAP_INPUT_422) {
        for (ptrdiff_t i = 0; i < groups; i++) {
            u[2 * i] = u[2 * i + 1] = chroma[2 * i];
            v[2 * i] = v[2 * i + 1] = chroma[2 * i + 1];
        }
        return;
    }
    vidadc_kernels()->gather_411(u, v, chroma, (int)groups);
}

static void fix_coding(uint8_t *const out[], uint32_t input, int width)
{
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

/* Eight bits of each lane, and where their components go. */
typedef struct Planes {
    uint8_t *lanes[VIDADC_LANES], *out[VIDADC_LANES];
} Planes;

static void find_planes(Planes *planes,
                        uint8_t (*lanes)[VIDADC_UNPACKED_CLOCKS],
                        uint8_t (*out)[VIDADC_MAX_ROW_PIXELS], uint32_t format)
{
    for (int i = 0; i < VIDADC_LANES; i++) {
        planes->out[i] = out[i];
        planes->lanes[i] = format == VIDADC_CAP_INPUT_444 ? out[i] : lanes[i];
    }
}

/* The lanes have whole @groups, whose first @skip pixels are not wanted. */
static void arrange(const Planes *planes, uint32_t input, int groups, int skip,
                    int width)
{
    uint32_t format = input & VIDADC_CAP_INPUT_FORMAT;
    uint8_t *const *lanes = planes->lanes, *const *out = planes->out;
    int word_clocks = vidadc_clocks_per_word(input);
    int words =
        groups * formats[format].group_pixels * formats[format].words_per_pixel;

    for (int i = 0; i < VIDADC_LANES && word_clocks > 1; i++) {
        for (ptrdiff_t word = 0; word < words; word++) {
            lanes[i][word] = lanes[i][word_clocks * word];
        }
    }
    if (format != VIDADC_CAP_INPUT_444) {
        spread(format, lanes[input & VIDADC_CAP_INPUT_CHROMA_ON_LANE_2 ? 2 : 0],
               lanes[1], groups, out[V], out[Y], out[U]);
    }
    for (int i = 0; i < VIDADC_LANES && skip; i++) {
        memmove(out[i], out[i] + skip, (size_t)width);
    }
    fix_coding(out, input, width);
}

static void unpack(VidadcUnpacker *unpacker, const VidadcPins *pins,
                   const VidadcField *field, uint32_t input, int x, int row,
                   int width)
{
    const uint32_t signs =
        VIDADC_CAP_INPUT_LUMA_SIGNED | VIDADC_CAP_INPUT_CHROMA_SIGNED;
    uint32_t format = input & VIDADC_CAP_INPUT_FORMAT;
    int clocks = clocks_per_pixel(input), group = formats[format].group_pixels;
    int blank_end = field->has_blank ? field->blank_end_clock : 0;
    int first =
        x * clocks + (input & VIDADC_CAP_INPUT_FROM_BLANK ? blank_end : 0);
    int skip = (int)vidadc_mod(vidadc_div_floor(first - blank_end, clocks) -
                                   !!(input & VIDADC_CAP_INPUT_ODD_PAIRS),
                               group);
    int groups = (int)vidadc_div_ceil(skip + width, group);
    Planes high, low;

    find_planes(&high, unpacker->lanes, unpacker->components, format);
    find_planes(&low, unpacker->low_lanes, unpacker->low_bits, format);
    read_clocks(pins, field, row, first - skip * clocks,
                groups * group * clocks, high.lanes,
                unpacker->has_low_bits ? low.lanes : NULL);
    arrange(&high, input, groups, skip, width);
    if (unpacker->has_low_bits) {
        arrange(&low, input & ~signs, groups, skip, width);
    }
}

static int run_on_clocks(uint32_t input)
{
    if (input & VIDADC_CAP_INPUT_RUN_ON_FAR) {
        return VIDADC_CAP_RUN_ON_FAR_CLOCKS;
    }
    return input & VIDADC_CAP_INPUT_RUN_ON ? VIDADC_CAP_RUN_ON_CLOCKS : 0;
}

bool vidadc_unpack_row(VidadcUnpacker *unpacker, const VidadcPins *pins,
                       const VidadcField *field, uint32_t input, int x, int row,
                       int width)
{
    VidadcFieldLayout layout = vidadc_field_layout(field);
    int end = MIN(field->clocks + run_on_clocks(input),
                  VIDADC_MAX_CLOCKS + VIDADC_CAP_RUN_ON_CLOCKS) /
              clocks_per_pixel(input);
    int inside = row < layout.rows ? CLAMP(end - x, 0, width) : 0;

    unpacker->has_low_bits =
        input & VIDADC_CAP_INPUT_10_BITS && pins->read_wide_row &&
        (input & VIDADC_CAP_INPUT_FORMAT) != VIDADC_CAP_INPUT_411;
    if (inside) {
        unpack(unpacker, pins, field, input, x, row + layout.second, inside);
    }
    for (int i = 0; i < VIDADC_LANES && inside < width; i++) {
        memset(unpacker->components[i] + inside, 0, (size_t)(width - inside));
        memset(unpacker->low_bits[i] + inside, 0, (size_t)(width - inside));
    }
    return inside == width;
}
