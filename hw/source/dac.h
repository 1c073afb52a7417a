/* SPDX-License-Identifier: MIT */
/* A source's DACs: from the canvas and the sync plan to three staircases. */
#ifndef VIDADC_DAC_H
#define VIDADC_DAC_H

#include "analog/kernels.h"
#include "source/canvas.h"
#include "source/sync.h"

typedef struct VidadcDac {
    const VidadcKernels *kernels;
    const VidadcSyncPlan *plan;
    /* Levels per code of R, G and B, for each output. */
    int16_t weights_q8[VIDADC_CHANNELS][VIDADC_CHANNELS];
    VidadcLevel mark_levels[VIDADC_MARK_KINDS];
} VidadcDac;

/* The DAC keeps the pointer. */
#define VIDADC_LUMA_ONE 10000

/* The parts of luma that red and blue make up; green has the rest. */
typedef struct VidadcLumaWeights {
    int64_t red, blue;
} VidadcLumaWeights;

/* BT.601's up to 576 lines, and BT.709's above. */
VidadcLumaWeights vidadc_luma_weights(const VidadcMode *mode);

VidadcDac vidadc_dac(const VidadcSyncPlan *plan);

/* See VidadcSignalOps.steps. Step 0 is at the first line's Hsync. */
void vidadc_dac_steps(const VidadcDac *dac, const VidadcCanvas *canvas,
                      int64_t frame, int64_t first, int count,
                      VidadcLevel *const out[VIDADC_CHANNELS]);

#endif
