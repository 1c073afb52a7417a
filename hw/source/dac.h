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
VidadcDac vidadc_dac(const VidadcSyncPlan *plan);

/* See VidadcSignalOps.steps. Step 0 is at the first line's Hsync. */
void vidadc_dac_steps(const VidadcDac *dac, const VidadcCanvas *canvas,
                      int64_t frame, int64_t first, int count,
                      VidadcLevel *const out[VIDADC_CHANNELS]);

#endif
