/* SPDX-License-Identifier: MIT */
#include "source/canvas.h"

#include <string.h>

#include "core/random.h"

#define CHECKER_PIXELS 32
#define WAVE_PIXELS 510 /* up from 0 to 255 and down again */
#define CARD_DASH_PIXELS 8
#define CARD_DASH_CODES 96
#define CARD_TINT_CODES 80
#define CARD_DARKEST_CODE 40
#define CARD_RAMP_PARTS 16

VidadcSize vidadc_fitted_size(VidadcSize picture, VidadcSize room)
{
    int64_t width =
        vidadc_div_round((int64_t)picture.width * room.height, picture.height);
    int64_t height =
        vidadc_div_round((int64_t)picture.height * room.width, picture.width);

    return (VidadcSize){ (int)CLAMP(width, 1, room.width),
                         (int)CLAMP(height, 1, room.height) };
}

VidadcCanvas *vidadc_canvas_new(int width, int height)
{
    VidadcCanvas *canvas = g_new0(VidadcCanvas, 1);

    canvas->width = width;
    canvas->height = height;
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        canvas->planes[channel] = g_malloc0_n((gsize)width, (gsize)height);
    }
    return canvas;
}

void vidadc_canvas_free(VidadcCanvas *canvas)
{
    if (canvas) {
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            g_free(canvas->planes[channel]);
        }
        g_free(canvas);
    }
}

static int pattern_value(VidadcPattern pattern, int channel, int x, int y,
                         int width)
{
    /* White, yellow, cyan, green, magenta, red, blue, black. */
    static const int bar_bit[VIDADC_CHANNELS] = { 2, 4, 1 };

    switch (pattern) {
    case VIDADC_PATTERN_BARS:
        return (x * 8 / width) & bar_bit[channel] ? 0 : 255;
    case VIDADC_PATTERN_RAMP:
        return (int)vidadc_div_round(x * INT64_C(255), MAX(width - 1, 1));
    case VIDADC_PATTERN_CHECKER:
        return (x / CHECKER_PIXELS + y / CHECKER_PIXELS) % 2 ? 0 : 255;
    case VIDADC_PATTERN_STRIPES:
        return x % 2 ? 0 : 255;
    case VIDADC_PATTERN_WHITE:
        return 255;
    case VIDADC_PATTERN_MOVING:
        return ABS(x % WAVE_PIXELS - 255);
    default:
        return 0;
    }
}

/* Pixel x of row y has tint x + y. */
static void draw_tints(uint8_t *tints, int count, int channel)
{
    /* A tint rises a code in so many pixels, and in as many rows. */
    static const int tint_pixels[VIDADC_CHANNELS] = { 2, 5, 3 };

    for (int i = 0; i < count; i++) {
        tints[i] = (uint8_t)(CARD_DARKEST_CODE + ABS(i / tint_pixels[channel] %
                                                         (2 * CARD_TINT_CODES) -
                                                     CARD_TINT_CODES));
    }
}

/* The last dash is drawn whole, so @greys must have room for it. */
static void draw_dashes(uint8_t *greys, int width, int y)
{
    for (int x = 0; x < width; x += CARD_DASH_PIXELS) {
        int end = MIN(x + CARD_DASH_PIXELS, width);
        uint64_t grey =
            vidadc_mix((uint64_t)y << 32 | (uint64_t)end) % CARD_DASH_CODES;

        memset(greys + x, (int)grey, CARD_DASH_PIXELS);
    }
}

/*
 * No two rows have the same grey dashes, so any shift shows. Their tint changes
 * slowly, which every colour format can carry. A band from black to white in
 * the middle shows the levels.
 */
static void draw_card(VidadcCanvas *canvas)
{
    int width = canvas->width, height = canvas->height;
    int tint_count = width + height;
    g_autofree uint8_t *tints = g_malloc0_n(VIDADC_CHANNELS, (gsize)tint_count);
    g_autofree uint8_t *greys = g_malloc0((gsize)width + CARD_DASH_PIXELS);
    g_autofree uint8_t *ramp = g_malloc((gsize)width);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        draw_tints(tints + channel * tint_count, tint_count, channel);
    }
    for (int x = 0; x < width; x++) {
        ramp[x] = (uint8_t)pattern_value(VIDADC_PATTERN_RAMP, 0, x, 0, width);
    }
    for (int y = 0; y < height; y++) {
        bool is_ramp = y * CARD_RAMP_PARTS / height == CARD_RAMP_PARTS / 2;

        draw_dashes(greys, width, y);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            uint8_t *row = canvas->planes[channel] + (ptrdiff_t)y * width;
            const uint8_t *tint = tints + channel * tint_count + y;

            if (is_ramp) {
                memcpy(row, ramp, (size_t)width);
                continue;
            }
            for (int x = 0; x < width; x++) {
                row[x] = (uint8_t)(tint[x] + greys[x]);
            }
        }
    }
}

VidadcCanvas *vidadc_canvas_new_pattern(int width, int height,
                                        VidadcPattern pattern)
{
    bool moving = pattern == VIDADC_PATTERN_MOVING;
    VidadcCanvas *canvas = moving ? vidadc_canvas_new(width + WAVE_PIXELS, 1)
                                  : vidadc_canvas_new(width, height);

    canvas->moving = moving;
    if (pattern == VIDADC_PATTERN_CARD) {
        draw_card(canvas);
        return canvas;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        uint8_t *row = canvas->planes[channel];

        for (int y = 0; y < canvas->height; y++, row += canvas->width) {
            /* No other pattern changes more often than the checker. */
            if (y % CHECKER_PIXELS) {
                memcpy(row, row - canvas->width, (size_t)canvas->width);
                continue;
            }
            for (int x = 0; x < canvas->width; x++) {
                row[x] = (uint8_t)pattern_value(pattern, channel, x, y, width);
            }
        }
    }
    return canvas;
}

const uint8_t *vidadc_canvas_row(const VidadcCanvas *canvas, int channel,
                                 int64_t frame, int row)
{
    static const int64_t pixels_per_frame[VIDADC_CHANNELS] = { 1, -2, 4 };
    static const int64_t pixels_per_row[VIDADC_CHANNELS] = { 1, -1, 2 };

    if (canvas->moving) {
        return canvas->planes[channel] +
               vidadc_mod(frame * pixels_per_frame[channel] +
                              row * pixels_per_row[channel],
                          WAVE_PIXELS);
    }
    return canvas->planes[channel] + (size_t)row * (size_t)canvas->width;
}

void vidadc_canvas_draw(const VidadcCanvas *canvas, int64_t frame,
                        VidadcSize size, int scans, uint8_t *rgb)
{
    for (int y = 0; y < size.height; y++) {
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            const uint8_t *row =
                vidadc_canvas_row(canvas, channel, frame, y / scans);

            for (int x = 0; x < size.width; x++) {
                rgb[(y * size.width + x) * VIDADC_CHANNELS + channel] = row[x];
            }
        }
    }
}
