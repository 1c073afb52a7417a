/* SPDX-License-Identifier: MIT */
/* Still pictures from files: upright, in sRGB, and over black. */
#ifndef VIDADC_STILL_H
#define VIDADC_STILL_H

#include "source/canvas.h"

typedef enum VidadcStillFormat {
    VIDADC_STILL_OTHER, /* whatever gdk-pixbuf reads */
    VIDADC_STILL_HEIF,
    VIDADC_STILL_TIFF,
} VidadcStillFormat;

typedef struct VidadcStill VidadcStill;

VidadcStill *vidadc_still_load(int fd, VidadcStillFormat format,
                               GError **error);
/* From three bytes a pixel, with no padding */
VidadcStill *vidadc_still_new(const uint8_t *rgb, VidadcSize size,
                              GError **error);
void vidadc_still_free(VidadcStill *still);

/* In the file, once it is upright */
VidadcSize vidadc_still_size(const VidadcStill *still);

/* Untouched if it has this size; otherwise scaled to fit on black, or to fill.
 */
VidadcCanvas *vidadc_still_fit(const VidadcStill *still, int width, int height,
                               bool stretch);

#endif
