/* SPDX-License-Identifier: MIT */
/* A comparator on green, referred to the signal's most negative voltage. */
#ifndef VIDADC_SLICER_H
#define VIDADC_SLICER_H

#include "analog/sampler.h"

/*
 * Pulses, low, for as long as green is less than @threshold above the tip.
 * Returns how many false ones noise has made. @scratch is overwritten.
 */
int vidadc_slice_green(VidadcSampler *sampler, int64_t frame, int32_t threshold,
                       VidadcWire *scratch, VidadcWire *out);

#endif
