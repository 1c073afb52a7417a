/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kinds of GPIO controller that a chip can be wired to. */
#ifndef HW_VIDADC_GPIO_CONTROLLERS_H
#define HW_VIDADC_GPIO_CONTROLLERS_H

#include "../compat.h"

typedef enum VidadcGpioDrive {
    VIDADC_GPIO_RELEASED,
    VIDADC_GPIO_LOW,
    VIDADC_GPIO_HIGH,
} VidadcGpioDrive;

typedef struct VidadcGpioController {
    const char *type;
    unsigned lines;
    VidadcGpioDrive (*drive)(MemoryRegion *registers, int line);
    /* The bit of the word at @offset that shows the wire's level now, or 0 */
    uint32_t (*input_bit)(MemoryRegion *registers, hwaddr offset, int line);
} VidadcGpioController;

/* NULL if @device, which may be NULL, is none of them. */
const VidadcGpioController *vidadc_gpio_find_controller(Object *device);

#endif
