/* SPDX-License-Identifier: MIT */
/*
 * An oscilloscope on a chip. It computes no sample of its own: it has the chip
 * convert the lines in its window, and takes down what the converters saw and
 * gave. Times count from the start of a frame of the signal.
 */
#ifndef VIDADC_SCOPE_H
#define VIDADC_SCOPE_H

#include "analog/sampler.h"
#include "analog/transfer.h"
#include "chip/chip.h"

#define VIDADC_SCOPE_POINTS 2048
#define VIDADC_SCOPE_MAX_SAMPLES (2 * VIDADC_MAX_SAMPLES)
#define VIDADC_MAX_LAMPS 4

typedef struct VidadcScopeSample {
    int64_t time_fs;
    int32_t levels[VIDADC_CHANNELS]; /* with the noise */
    uint8_t codes[VIDADC_CHANNELS];
} VidadcScopeSample;

typedef enum VidadcScopeLaneId {
    VIDADC_LANE_HSYNC, /* on the cable, as is the next */
    VIDADC_LANE_VSYNC,
    VIDADC_LANE_SLICED,    /* the sync that the chip's PLL is given */
    VIDADC_LANE_FIELD_PIN, /* VSOUT or VS */
    VIDADC_LANE_COAST,
    VIDADC_LANE_CLAMP,
    VIDADC_SCOPE_LANES
} VidadcScopeLaneId;

/* A logic signal: its pulses in the window, which are high unless inverted. */
typedef struct VidadcScopeLane {
    GArray *pulses; /* of VidadcPulse */
    bool inverted;
} VidadcScopeLane;

typedef struct VidadcScope {
    int64_t frame, start_fs, length_fs;

    /* The inputs without noise, at even steps from the start of the window */
    VidadcLevel trace[VIDADC_CHANNELS][VIDADC_SCOPE_POINTS];
    /* Of VidadcScopeSample; empty if the window would hold too many. */
    GArray *samples;
    /* The levels that give codes 0 and 255 in mid-window; or both 0. */
    int32_t lowest[VIDADC_CHANNELS], highest[VIDADC_CHANNELS];
    VidadcScopeLane lanes[VIDADC_SCOPE_LANES];
    bool separating; /* the field pin comes from the sync separator */

    guint taken[VIDADC_CHANNELS]; /* private */
} VidadcScope;

/* Looking changes nothing in the chip. @length_fs is positive. */
VidadcScope *vidadc_scope_look(VidadcChip *chip, int64_t frame,
                               int64_t start_fs, int64_t length_fs);
void vidadc_scope_free(VidadcScope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VidadcScope, vidadc_scope_free)

typedef struct VidadcLamp {
    const char *name; /* NULL after the last */
    bool lit;
} VidadcLamp;

typedef struct VidadcLamps {
    VidadcLamp lamps[VIDADC_MAX_LAMPS + 1];
} VidadcLamps;

/* Which syncs the chip has found, and whether it is locked. */
VidadcLamps vidadc_chip_lamps(VidadcChip *chip, int64_t now_ns);

/* The rest is for the models. */

/* One channel of a run of the converters, from sample @first of @sweep on. */
typedef struct VidadcConversion {
    const VidadcSweep *sweep;
    int first;
    const VidadcSamples *samples;
    const VidadcLevel *noise;
    const VidadcTransfer *transfer;
    const uint8_t *codes;
} VidadcConversion;

void vidadc_scope_take(VidadcScope *scope, int channel,
                       const VidadcConversion *run);

typedef struct VidadcScopeTiming {
    /* The clock's lines, of so many samples; none while it is stopped */
    int64_t origin_fs, line_fs;
    int samples;

    const VidadcWire *sliced;
    bool separating;
    /* For each of the input's lines; NULL if it does not apply */
    const VidadcLineTiming *input;
    const bool *coasting;
} VidadcScopeTiming;

/* The first two are called only while a signal is plugged in. */
typedef struct VidadcScopeOps {
    VidadcScopeTiming (*timing)(VidadcChip *chip, int64_t frame);
    void (*convert_line)(VidadcChip *chip, int64_t frame, int64_t start_fs);
    VidadcLamps (*lamps)(VidadcChip *chip, int64_t now_ns);
} VidadcScopeOps;

#endif
