/* SPDX-License-Identifier: MIT */
/* From the data lanes to three components a pixel. */
#ifndef VIDADC_UNPACK_H
#define VIDADC_UNPACK_H

#include "core/pins.h"

#define VIDADC_MAX_ROW_PIXELS 8192
/* A line that runs on, and room for whole groups at both ends. */
#define VIDADC_UNPACKED_CLOCKS (VIDADC_MAX_CLOCKS + 48)
#define VIDADC_LOW_BITS 2

typedef struct VidadcUnpacker {
    uint8_t components[VIDADC_LANES][VIDADC_MAX_ROW_PIXELS];
    uint8_t lanes[VIDADC_LANES][VIDADC_UNPACKED_CLOCKS];

    /* With INPUT's 10_BITS, these have the two bits below those. */
    bool has_low_bits;
    uint8_t low_bits[VIDADC_LANES][VIDADC_MAX_ROW_PIXELS];
    uint8_t low_lanes[VIDADC_LANES][VIDADC_UNPACKED_CLOCKS];
} VidadcUnpacker;

/* @input is the INPUT register. */
int vidadc_clocks_per_word(uint32_t input);
int vidadc_pixels_per_line(const VidadcField *field, uint32_t input);

/*
 * Fills unpacker->components with @width pixels of a row, from column @x on.
 * Returns false if some of them lie outside the line or the field; those are 0.
 */
bool vidadc_unpack_row(VidadcUnpacker *unpacker, const VidadcPins *pins,
                       const VidadcField *field, uint32_t input, int x, int row,
                       int width);

#endif
