/* SPDX-License-Identifier: MIT */
/*
 * Writes to a chip's registers that go round its I2C port. A transfer that is
 * under way keeps its address pointer, and no injected fault counts them.
 */
#ifndef VIDADC_POKE_H
#define VIDADC_POKE_H

#include "chip/chip.h"

/*
 * Turns "01=53 02=f0" into an array of VidadcWrite. Returns NULL unless there
 * is at least one, and @chip can take them all.
 */
GArray *vidadc_pokes_parse(const VidadcChip *chip, const char *text,
                           GError **error);

void vidadc_chip_poke(VidadcChip *chip, VidadcWrite write, int64_t now_ns);

#endif
