/* SPDX-License-Identifier: MIT */
/* From wide gamuts and high dynamic range to sRGB, which a source sends. */
#ifndef VIDADC_COLOUR_H
#define VIDADC_COLOUR_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* The numbers of ITU-T H.273, which video, HEIF and PNG all use; 0 for none. */
typedef struct VidadcColourTag {
    int primaries, transfer;
} VidadcColourTag;

bool vidadc_colour_is_hdr(VidadcColourTag tag);
/*
 * The others are sRGB, or so near it that their values are taken as they are.
 */
bool vidadc_colour_needs_map(VidadcColourTag tag);

static inline uint8_t vidadc_colour_over_black(uint8_t sample, uint8_t alpha)
{
    return (uint8_t)((sample * alpha + UINT8_MAX / 2) / UINT8_MAX);
}

typedef struct VidadcColourMap VidadcColourMap;

/* For samples of 8 to 16 bits. Free it with g_free(). */
VidadcColourMap *vidadc_colour_map_new(VidadcColourTag tag, int bits);
/* Replaces R, G and B with those of sRGB, in 8 bits. */
void vidadc_colour_map_pixel(const VidadcColourMap *map, unsigned rgb[3]);

#endif
