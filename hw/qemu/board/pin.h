/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A wire to one pin of the board's GPIO controller.
 *
 * QEMU's GPIO lines cannot say "released", and its controllers each get open
 * drain wrong in another way, or have no inputs. So a wired controller gets a
 * thin layer over its registers. After a write the layer reads the mode and
 * the output latch as the guest could; and in the input register it puts the
 * wires' levels. Only the data sheet's register map matters to it.
 */
#ifndef HW_VIDADC_GPIO_PIN_H
#define HW_VIDADC_GPIO_PIN_H

#include "qemu/notify.h"
#include "gpio-controllers.h"

typedef struct VidadcGpioPort VidadcGpioPort;

typedef struct VidadcGpioPin {
    char *place; /* a property, "ADDRESS:LINE"; NULL if not wired */

    VidadcGpioPort *port;
    int line;
    qemu_irq input; /* the controller's, for its interrupts; NULL if none */
} VidadcGpioPin;

/* @name is the property's, for errors. */
bool vidadc_gpio_connect(VidadcGpioPin *pin, const char *name, Error **errp);

DeviceState *vidadc_gpio_controller(const VidadcGpioPin *pin);

/* @notifier is called after each write to the controller's registers. */
void vidadc_gpio_watch(const VidadcGpioPin *pin, Notifier *notifier);

/* What the board does to the wire. */
VidadcGpioDrive vidadc_gpio_drive(const VidadcGpioPin *pin);

/* What the guest reads from the pin. */
void vidadc_gpio_set_level(const VidadcGpioPin *pin, bool high);

#endif
