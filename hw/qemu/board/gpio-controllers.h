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

/* What the controller's own input line must be given */
typedef enum VidadcGpioSense {
    VIDADC_GPIO_SENSE_OFF,    /* low, as the pin's input buffer is off */
    VIDADC_GPIO_SENSE_POLLED, /* the level now and then; no interrupt is armed
                               */
    VIDADC_GPIO_SENSE_EDGES,  /* every edge, which costs a timer for each */
} VidadcGpioSense;

typedef struct VidadcGpioController {
    const char *type;
    unsigned lines;
    /* Unless a VidadcPinFunction drives the pin */
    VidadcGpioDrive (*drive)(MemoryRegion *registers, int line);
    /* The bit of the word at @offset that shows the wire's level now, or 0 */
    uint32_t (*input_bit)(MemoryRegion *registers, hwaddr offset, int line);
    /* NULL if it always needs the edges */
    VidadcGpioSense (*sense)(MemoryRegion *registers, int line);
} VidadcGpioController;

/* For a type_init() function. @kind must last. */
void vidadc_gpio_add_controller(const VidadcGpioController *kind);

/* NULL if @device, which may be NULL, is none of them. */
const VidadcGpioController *vidadc_gpio_find_controller(Object *device);

/* The rest is for the descriptions. */

uint32_t vidadc_gpio_peek(MemoryRegion *registers, hwaddr offset);

static inline bool vidadc_gpio_peek_bit(MemoryRegion *registers, hwaddr offset,
                                        int line)
{
    return extract32(vidadc_gpio_peek(registers, offset), line % 32, 1);
}

static inline VidadcGpioDrive vidadc_gpio_drive_of(bool output, bool high,
                                                   bool open_drain)
{
    if (!output || (high && open_drain)) {
        return VIDADC_GPIO_RELEASED;
    }
    return high ? VIDADC_GPIO_HIGH : VIDADC_GPIO_LOW;
}

#endif
