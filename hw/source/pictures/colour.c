/* SPDX-License-Identifier: MIT */
#include "source/pictures/colour.h"

#include <math.h>

/* Light is linear, and this is the white of paper, and of sRGB. */
#define WHITE (1 << 16)
/* Where BT.2408 puts that white */
#define WHITE_NITS 203.0
#define HLG_PEAK_NITS 1000.0
#define HLG_GAMMA 1.2
#define PQ_PEAK_NITS 10000.0
/* HDR keeps its light up to here, and the rest is squeezed in above. */
#define KNEE (WHITE * 3 / 5)
#define MATRIX_BITS 14

enum {
    TRANSFER_PQ = 16,
    TRANSFER_HLG = 18
};
enum {
    PRIMARIES_UNSPECIFIED = 2,
    PRIMARIES_BT2020 = 9,
    PRIMARIES_DCI_P3 = 11,
    PRIMARIES_DISPLAY_P3 = 12,
};

typedef int32_t Matrix[3][3];

/*
 * From the chromaticities in H.273. Each row adds up to 1, so grey stays grey.
 */
static const Matrix from_bt709 = { { 16384, 0, 0 },
                                   { 0, 16384, 0 },
                                   { 0, 0, 16384 } };
static const Matrix from_bt2020 = { { 27205, -9628, -1193 },
                                    { -2041, 18562, -137 },
                                    { -297, -1648, 18329 } };
static const Matrix from_p3 = { { 20069, -3685, 0 },
                                { -689, 17073, 0 },
                                { -322, -1288, 17994 } };

struct VidadcColourMap {
    const Matrix *matrix;
    bool hdr;
    unsigned max_sample;
    uint8_t codes[WHITE + 1]; /* by light */
    int32_t light[];          /* by sample */
};

bool vidadc_colour_is_hdr(VidadcColourTag tag)
{
    return tag.transfer == TRANSFER_PQ || tag.transfer == TRANSFER_HLG;
}

static const Matrix *find_matrix(VidadcColourTag tag)
{
    switch (tag.primaries) {
    case PRIMARIES_BT2020:
        return &from_bt2020;
    /* Pictures that name the cinema's white are meant for Display P3's. */
    case PRIMARIES_DCI_P3:
    case PRIMARIES_DISPLAY_P3:
        return &from_p3;
    case 0:
    case PRIMARIES_UNSPECIFIED:
        return vidadc_colour_is_hdr(tag) ? &from_bt2020 : &from_bt709;
    default:
        return &from_bt709;
    }
}

bool vidadc_colour_needs_map(VidadcColourTag tag)
{
    return vidadc_colour_is_hdr(tag) || find_matrix(tag) != &from_bt709;
}

/* BT.2100, table 4 */
static double pq_nits(double signal)
{
    const double m1 = 2610.0 / 16384, m2 = 2523.0 / 32;
    const double c1 = 3424.0 / 4096, c2 = 2413.0 / 128, c3 = 2392.0 / 128;
    double power = pow(signal, 1 / m2);

    return PQ_PEAK_NITS * pow(MAX(power - c1, 0) / (c2 - c3 * power), 1 / m1);
}

/*
 * BT.2100, table 5, but with the gamma on each channel, as an SDR screen has
 * it. FFmpeg's zscale does the same; on luminance alone it leaves colours
 * paler.
 */
static double hlg_nits(double signal)
{
    const double a = 0.17883277, b = 1 - 4 * a, c = 0.55991073;
    double scene =
        signal <= 0.5 ? signal * signal / 3 : (exp((signal - c) / a) + b) / 12;

    return HLG_PEAK_NITS * pow(scene, HLG_GAMMA);
}

static double srgb_light(double signal)
{
    return signal <= 0.04045 ? signal / 12.92
                             : pow((signal + 0.055) / 1.055, 2.4);
}

/* All SDR is taken to have sRGB's curve, as it is when it needs no map. */
static double light_of(int transfer, double signal)
{
    return transfer == TRANSFER_PQ    ? pq_nits(signal) / WHITE_NITS
           : transfer == TRANSFER_HLG ? hlg_nits(signal) / WHITE_NITS
                                      : srgb_light(signal);
}

VidadcColourMap *vidadc_colour_map_new(VidadcColourTag tag, int bits)
{
    VidadcColourMap *map =
        g_malloc(sizeof(*map) + (sizeof(map->light[0]) << bits));
    int light = 0;

    map->matrix = find_matrix(tag);
    map->hdr = vidadc_colour_is_hdr(tag);
    map->max_sample = (1U << bits) - 1;
    for (unsigned sample = 0; sample <= map->max_sample; sample++) {
        map->light[sample] = (int32_t)lround(
            WHITE * light_of(tag.transfer, (double)sample / map->max_sample));
    }
    for (int code = 0; code <= UINT8_MAX; code++) {
        double next = WHITE * srgb_light((code + 0.5) / UINT8_MAX);

        for (; light <= WHITE && light < next; light++) {
            map->codes[light] = (uint8_t)code;
        }
    }
    return map;
}

/* One gain for all three channels keeps hue and saturation. Nothing clips. */
static void tone_map(int64_t light[3])
{
    int64_t peak = MAX(MAX(light[0], light[1]), light[2]);
    int64_t room = WHITE - KNEE, excess = peak - KNEE;

    if (excess > 0) {
        int64_t gain =
            (KNEE * room + WHITE * excess) * WHITE / ((room + excess) * peak);

        for (int i = 0; i < 3; i++) {
            light[i] = light[i] * gain / WHITE;
        }
    }
}

void vidadc_colour_map_pixel(const VidadcColourMap *map, unsigned rgb[3])
{
    int64_t light[3] = { 0 };

    for (int from = 0; from < 3; from++) {
        int64_t part = map->light[rgb[from] & map->max_sample];

        for (int to = 0; to < 3; to++) {
            light[to] += part * (*map->matrix)[to][from];
        }
    }
    for (int i = 0; i < 3; i++) {
        light[i] = MAX(light[i], 0) >> MATRIX_BITS;
    }
    if (map->hdr) {
        tone_map(light);
    }
    for (int i = 0; i < 3; i++) {
        rgb[i] = map->codes[MIN(light[i], WHITE)];
    }
}
