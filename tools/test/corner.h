/* SPDX-License-Identifier: MIT */
/* A seeded draw of a worst-case part, a cable and the moment of plugging in. */
#ifndef VIDADC_TOOLS_TEST_CORNER_H
#define VIDADC_TOOLS_TEST_CORNER_H

#include "source/source.h"
#include "util/frame.h"

/* What the draws vary: the source at power-up. */
typedef struct CornerCentre {
    uint64_t seed;
    int64_t pixel_ps, level_mv, clock_error_ppm;
} CornerCentre;

typedef struct Corner {
    /* KEY=VALUE lists, to follow the scenario's own */
    char chip[64], source[96];
    int64_t plug_delay_ns;
} Corner;

CornerCentre corner_centre(const VidadcSource *source);

/* @number counts from 1. */
Corner corner_draw(const CornerCentre *centre, int number);

/* No such part gives a picture bit for bit, so "expect frame" asks for this. */
FrameTolerance corner_tolerance(FrameTolerance written);

#endif
