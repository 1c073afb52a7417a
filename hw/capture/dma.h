/* SPDX-License-Identifier: MIT */
/* Writing one field into one buffer. */
#ifndef VIDADC_DMA_H
#define VIDADC_DMA_H

#include "capture/capture.h"

/*
 * The field's rows go to the buffer's rows @first_row, @first_row + @row_step
 * and so on. Returns DONE_STATUS bits.
 */
uint32_t vidadc_dma_field(VidadcCapture *capture, const VidadcField *field,
                          const VidadcBuffer *buffer, int first_row,
                          int row_step);

#endif
