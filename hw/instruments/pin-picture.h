/* SPDX-License-Identifier: MIT */
/*
 * What a chip's pins carry, cropped to where the source's picture lies and
 * decoded from the chip's output format. It is an instrument: it sees both ends
 * of the cable, and no guest can read it.
 */
#ifndef VIDADC_PIN_PICTURE_H
#define VIDADC_PIN_PICTURE_H

#include "chip/chip.h"

/*
 * Converts the source's next frame into rows of @format, which is as the
 * capture device's OUTPUT register has it, @stride_bytes apart. The size is
 * that of the source's mode. What the pins do not carry is black.
 */
void vidadc_pin_picture(VidadcChip *chip, const VidadcSource *source,
                        int64_t now_ns, uint32_t format, uint8_t *out,
                        ptrdiff_t stride_bytes);

#endif
