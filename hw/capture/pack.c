/* SPDX-License-Identifier: MIT */
#include "capture/pack.h"

#include <string.h>

#include "analog/kernels.h"

#define OFFSET_BITS 24
#define WIDE_BITS (CHAR_BIT + VIDADC_LOW_BITS)

int vidadc_row_bytes(uint32_t format, int width)
{
    switch (format) {
    case VIDADC_CAP_OUTPUT_XR24:
    case VIDADC_CAP_OUTPUT_XR30:
        return 4 * width;
    case VIDADC_CAP_OUTPUT_RGB24:
        return 3 * width;
    case VIDADC_CAP_OUTPUT_RGB565:
        return 2 * width;
    case VIDADC_CAP_OUTPUT_YUYV:
    case VIDADC_CAP_OUTPUT_UYVY:
        return 4 * (width / 2);
    default:
        return -1;
    }
}

typedef struct MatrixRow {
    int16_t factors[VIDADC_LANES];
    int32_t offset;
} MatrixRow;

/* For components that have so many @low_bits more than 8 */
static void read_matrix(MatrixRow rows[VIDADC_LANES], const uint32_t *words,
                        int low_bits)
{
    for (int i = 0; i < VIDADC_LANES; i++) {
        for (int j = 0; j < VIDADC_LANES; j++) {
            rows[i].factors[j] = (int16_t)*words++;
        }
        rows[i].offset =
            (int32_t)vidadc_mod_centred(*words++, 1 << OFFSET_BITS) *
                (1 << low_bits) +
            (1 << (VIDADC_CAP_MATRIX_SHIFT - 1));
    }
}

static inline int matrix_row(const MatrixRow *row, int16_t c0, int16_t c1,
                             int16_t c2, int top)
{
    int32_t sum = row->factors[0] * c0 + row->factors[1] * c1 +
                  row->factors[2] * c2 + row->offset;

    return CLAMP(sum >> VIDADC_CAP_MATRIX_SHIFT, 0, top);
}

static inline int16_t wide_component(const VidadcUnpacker *unpacker, int i,
                                     int x)
{
    return (int16_t)(unpacker->components[i][x] << VIDADC_LOW_BITS |
                     unpacker->low_bits[i][x]);
}

static void apply_wide_matrix(VidadcUnpacker *unpacker, const MatrixRow *rows,
                              int width)
{
    for (int x = 0; x < width; x++) {
        int16_t c0 = wide_component(unpacker, 0, x);
        int16_t c1 = wide_component(unpacker, 1, x);
        int16_t c2 = wide_component(unpacker, 2, x);

        for (int i = 0; i < VIDADC_LANES; i++) {
            int code = matrix_row(&rows[i], c0, c1, c2, (1 << WIDE_BITS) - 1);

            unpacker->components[i][x] = (uint8_t)(code >> VIDADC_LOW_BITS);
            unpacker->low_bits[i][x] = code & ((1 << VIDADC_LOW_BITS) - 1);
        }
    }
}

void vidadc_apply_matrix(VidadcUnpacker *unpacker,
                         const uint32_t matrix[VIDADC_CAP_MATRIX_WORDS],
                         int width)
{
    uint8_t(*pixels)[VIDADC_MAX_ROW_PIXELS] = unpacker->components;
    MatrixRow rows[VIDADC_LANES];

    read_matrix(rows, matrix, unpacker->has_low_bits * VIDADC_LOW_BITS);
    if (unpacker->has_low_bits) {
        apply_wide_matrix(unpacker, rows, width);
        return;
    }
    for (int x = 0; x < width; x++) {
        int16_t c0 = pixels[0][x], c1 = pixels[1][x], c2 = pixels[2][x];

        pixels[0][x] = (uint8_t)matrix_row(&rows[0], c0, c1, c2, UINT8_MAX);
        pixels[1][x] = (uint8_t)matrix_row(&rows[1], c0, c1, c2, UINT8_MAX);
        pixels[2][x] = (uint8_t)matrix_row(&rows[2], c0, c1, c2, UINT8_MAX);
    }
}

static void pack_xr30(uint8_t *restrict out, const VidadcUnpacker *unpacker,
                      int width)
{
    for (int x = 0; x < width; x++, out += sizeof(uint32_t)) {
        uint32_t pixel = UINT32_MAX;

        for (int i = 0; i < VIDADC_LANES; i++) {
            pixel = pixel << WIDE_BITS |
                    unpacker->components[i][x] << VIDADC_LOW_BITS |
                    (unpacker->has_low_bits ? unpacker->low_bits[i][x] : 0);
        }
        pixel = GUINT32_TO_LE(pixel);
        memcpy(out, &pixel, sizeof(pixel));
    }
}

static void pack_rgb565(uint8_t *restrict out, const uint8_t *const rgb[],
                        int width)
{
    for (int x = 0; x < width; x++) {
        int pixel = rgb[0][x] >> 3 << 11 | rgb[1][x] >> 2 << 5 | rgb[2][x] >> 3;

        *out++ = (uint8_t)pixel;
        *out++ = (uint8_t)(pixel >> 8);
    }
}

/* Inline, so that each order gets a loop that the compiler can vectorise. */
static inline void pack_422(uint8_t *restrict out, const uint8_t *const vyu[],
                            int width, bool luma_first)
{
    const uint8_t *v = vyu[0], *y = vyu[1], *u = vyu[2];

    for (ptrdiff_t pair = 0; pair < width / 2; pair++, out += 4) {
        out[!luma_first] = y[2 * pair];
        out[!luma_first + 2] = y[2 * pair + 1];
        out[luma_first] = u[2 * pair];
        out[luma_first + 2] = v[2 * pair];
    }
}

void vidadc_pack_row(uint8_t *out, const VidadcUnpacker *unpacker,
                     uint32_t format, int width)
{
    const uint8_t *const in[] = { unpacker->components[0],
                                  unpacker->components[1],
                                  unpacker->components[2] };

    switch (format) {
    case VIDADC_CAP_OUTPUT_XR24:
        vidadc_kernels()->pack_xr24(out, in, width);
        break;
    case VIDADC_CAP_OUTPUT_RGB24:
        vidadc_kernels()->pack_rgb24(out, in, width);
        break;
    case VIDADC_CAP_OUTPUT_RGB565:
        pack_rgb565(out, in, width);
        break;
    case VIDADC_CAP_OUTPUT_XR30:
        pack_xr30(out, unpacker, width);
        break;
    case VIDADC_CAP_OUTPUT_YUYV:
        pack_422(out, in, width, true);
        break;
    default:
        pack_422(out, in, width, false);
    }
}
