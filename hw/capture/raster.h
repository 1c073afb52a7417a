/* SPDX-License-Identifier: MIT */
/* Whole frames from a chip's pins, with no capture device and no guest. */
#ifndef VIDADC_RASTER_H
#define VIDADC_RASTER_H

#include "capture/unpack.h"
#include "vidadc-digitizer.h"

/* One frame's fields. Its rows are theirs, woven if there are two. */
typedef struct VidadcRaster {
    VidadcPins pins;
    uint32_t input; /* as the capture device's INPUT register */
    VidadcField fields[2];
    int field_count;
    int width, height;
    int64_t end_ns;
} VidadcRaster;

/*
 * Finds the first frame that starts at @time_ns or later. Returns false if the
 * pins show none, for want of a clock, line pulses or field pulses.
 */
bool vidadc_raster_find(VidadcRaster *raster, const VidadcPins *pins,
                        uint32_t input, int64_t time_ns);

/*
 * Converts @area into rows of @format, which is as the OUTPUT register's
 * FORMAT, with no padding. What lies outside the raster is 0.
 */
void vidadc_raster_read(const VidadcRaster *raster, VidadcUnpacker *unpacker,
                        VidadcRect area, uint32_t format, uint8_t *out);

#endif
