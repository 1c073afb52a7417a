/* SPDX-License-Identifier: MIT */
/* From what a chip says of its lanes, to how the capture code takes them apart.
 */
#ifndef VIDADC_LANE_FORMAT_H
#define VIDADC_LANE_FORMAT_H

#include "chip/chip-impl.h"

/* The capture device's INPUT register for these lanes. */
uint32_t vidadc_capture_input(VidadcLaneFormat lanes);

#endif
