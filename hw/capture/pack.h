/* SPDX-License-Identifier: MIT */
/* From three components a pixel to bytes in memory. */
#ifndef VIDADC_PACK_H
#define VIDADC_PACK_H

#include "capture/capture-regs.h"
#include "capture/unpack.h"

#define VIDADC_MAX_ROW_BYTES (4 * VIDADC_MAX_ROW_PIXELS)

/* @format is OUTPUT's FORMAT. Returns -1 if there is no such format. */
int vidadc_row_bytes(uint32_t format, int width);

/* Applies the MATRIX registers to the unpacker's components, in place. */
void vidadc_apply_matrix(VidadcUnpacker *unpacker,
                         const uint32_t matrix[VIDADC_CAP_MATRIX_WORDS],
                         int width);

void vidadc_pack_row(uint8_t *out, const VidadcUnpacker *unpacker,
                     uint32_t format, int width);

#endif
