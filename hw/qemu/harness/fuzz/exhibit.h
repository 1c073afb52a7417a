/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the host needs to judge the frame that ends a fuzzer's input */
#ifndef HW_VIDADC_EXHIBIT_H
#define HW_VIDADC_EXHIBIT_H

#include "../../devices.h"
#include "protocol.h"

/*
 * A FUZZ_EXHIBIT_TYPE, from the FuzzFrame at this virtual address of the agent.
 * NULL if that cannot be read.
 */
GVariant *vidadc_exhibit_new(uint32_t frame_address, VidadcChipDevice *chip);

#endif
