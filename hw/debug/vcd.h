/* SPDX-License-Identifier: MIT */
/*
 * A logic analyser on a chip's I2C and sync pins, which writes a Value Change
 * Dump. The model has bytes, not bits, so each is drawn at 400 kHz from its
 * time on, or from the end of the one before.
 */
#ifndef VIDADC_VCD_H
#define VIDADC_VCD_H

#include <stdio.h>

#include "chip/chip.h"

typedef struct VidadcVcd VidadcVcd;

/* @chip is started. The caller closes @file, after vidadc_vcd_finish(). */
VidadcVcd *vidadc_vcd_new(FILE *file, VidadcChip *chip, int64_t now_ns);
void vidadc_vcd_bus_event(VidadcVcd *vcd, const VidadcBusEvent *event,
                          int64_t now_ns);
/* Draws the sync pins a little ahead. Returns when to call again. */
int64_t vidadc_vcd_run(VidadcVcd *vcd, int64_t now_ns);
/* Writes what is left, and frees @vcd. */
void vidadc_vcd_finish(VidadcVcd *vcd, int64_t now_ns);

#endif
