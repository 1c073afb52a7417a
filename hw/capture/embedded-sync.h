/* SPDX-License-Identifier: MIT */
/* The timing codes of BT.656 and BT.1120, in the place of a blanking pin. */
#ifndef VIDADC_EMBEDDED_SYNC_H
#define VIDADC_EMBEDDED_SYNC_H

#include "capture/unpack.h"

/*
 * Makes @field's blanking end after the SAV in that row, or returns false if it
 * has none. @input is the INPUT register.
 */
bool vidadc_follow_sav(VidadcUnpacker *unpacker, const VidadcPins *pins,
                       VidadcField *field, uint32_t input, int row);

#endif
