/* SPDX-License-Identifier: MIT */
/* Still pictures from files, in whatever formats gdk-pixbuf reads. */
#ifndef VIDADC_STILL_H
#define VIDADC_STILL_H

#include "source/canvas.h"

#define VIDADC_STILL_MAX_MEGAPIXELS 128

typedef struct VidadcStill VidadcStill;

VidadcStill *vidadc_still_load(int fd, GError **error);
void vidadc_still_free(VidadcStill *still);

/* Untouched if it has this size; otherwise scaled to fit, on black. */
VidadcCanvas *vidadc_still_fit(const VidadcStill *still, int width, int height);

#endif
