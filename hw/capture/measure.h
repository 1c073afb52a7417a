/* SPDX-License-Identifier: MIT */
/* The capture device's counters: timing, as far as the chip's pins show it. */
#ifndef VIDADC_MEASURE_H
#define VIDADC_MEASURE_H

#include "core/pins.h"

/* Shorter fields are taken for noise on the field pulse. */
#define VIDADC_MIN_FIELD_LINES 32

/* The registers from SYNC_STATUS to VSYNC_DELAY_PS, in their order. */
typedef struct VidadcMeasurement {
    uint32_t status;
    uint32_t line_period_ps, hsync_width_ps;
    uint32_t field_half_lines, vsync_half_lines;
    uint32_t clocks_per_line, hsout_clocks;
    uint32_t vsync_delay_ps;
} VidadcMeasurement;

/* Sets STABLE if the field is fit for it; comparing is left to the caller. */
VidadcMeasurement vidadc_measure(const VidadcField *field);

bool vidadc_same_mode(const VidadcMeasurement *a, const VidadcMeasurement *b);

/* A field's place in the raster, by the line pulses. */
typedef struct VidadcFieldLayout {
    bool interlaced, second;
    int rows; /* 0 if there are no line or no field pulses */
} VidadcFieldLayout;

VidadcFieldLayout vidadc_field_layout(const VidadcField *field);

#endif
