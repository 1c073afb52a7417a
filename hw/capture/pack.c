/* SPDX-License-Identifier: MIT */
#include "capture/pack.h"

#include "analog/kernels.h"

#define OFFSET_BITS 24

int vidadc_row_bytes(uint32_t format, int width)
{
    switch (format) {
    case VIDADC_CAP_OUTPUT_XR24:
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

static uint8_t matrix_row(const int32_t row[4], int16_t c0, int16_t c1,
                          int16_t c2)
{
    int32_t sum = (int16_t)row[0] * c0 + (int16_t)row[1] * c1 +
                  (int16_t)row[2] * c2 + row[3];

    return (uint8_t)CLAMP(sum >> VIDADC_CAP_MATRIX_SHIFT, 0, 255);
}

void vidadc_apply_matrix(VidadcUnpacker *unpacker,
                         const uint32_t matrix[VIDADC_CAP_MATRIX_WORDS],
                         int width)
{
    uint8_t(*pixels)[VIDADC_MAX_ROW_PIXELS] = unpacker->components;
    int32_t rows[VIDADC_LANES][4];

    for (int i = 0; i < VIDADC_LANES; i++) {
        for (int j = 0; j < VIDADC_LANES; j++) {
            rows[i][j] = (int16_t)matrix[4 * i + j];
        }
        rows[i][3] =
            (int32_t)vidadc_mod_centred(matrix[4 * i + 3], 1 << OFFSET_BITS) +
            (1 << (VIDADC_CAP_MATRIX_SHIFT - 1));
    }
    for (int x = 0; x < width; x++) {
        int16_t c0 = pixels[0][x], c1 = pixels[1][x], c2 = pixels[2][x];

        pixels[0][x] = matrix_row(rows[0], c0, c1, c2);
        pixels[1][x] = matrix_row(rows[1], c0, c1, c2);
        pixels[2][x] = matrix_row(rows[2], c0, c1, c2);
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
    case VIDADC_CAP_OUTPUT_YUYV:
        pack_422(out, in, width, true);
        break;
    default:
        pack_422(out, in, width, false);
    }
}
