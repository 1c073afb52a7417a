/* SPDX-License-Identifier: MIT */
/* The picture that a source shows, at the mode's size: 8-bit R, G and B. */
#ifndef VIDADC_CANVAS_H
#define VIDADC_CANVAS_H

#include "core/signal.h"
#include "source/settings.h"

typedef struct VidadcCanvas {
    int width, height;
    bool moving; /* a single long row, which slides */
    uint8_t *planes[VIDADC_CHANNELS];
} VidadcCanvas;

typedef struct VidadcSize {
    int width, height;
} VidadcSize;

/* The largest size of @picture's shape that fits into @room. */
VidadcSize vidadc_fitted_size(VidadcSize picture, VidadcSize room);

/* All black. */
VidadcCanvas *vidadc_canvas_new(int width, int height);
VidadcCanvas *vidadc_canvas_new_pattern(int width, int height,
                                        VidadcPattern pattern);
void vidadc_canvas_free(VidadcCanvas *canvas);

const uint8_t *vidadc_canvas_row(const VidadcCanvas *canvas, int channel,
                                 int64_t frame, int row);
/* Fills @rgb, three bytes a pixel, with each of the canvas's rows @scans times.
 */
void vidadc_canvas_draw(const VidadcCanvas *canvas, int64_t frame,
                        VidadcSize size, int scans, uint8_t *rgb);

#endif
