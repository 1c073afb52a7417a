/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The board's pins, between the chip's wires on one side, and on the other the
 * GPIO controller and the peripherals that the firmware may hand a pin to.
 *
 * QEMU's GPIO lines cannot say "released", and its controllers each get open
 * drain wrong in another way, or have no inputs. So a wired controller gets a
 * thin layer over its registers. After a write the layer reads the mode and
 * the output latch as the guest could; and in the input register it puts the
 * wires' levels. Only the data sheet's register map matters to it.
 */
#ifndef HW_VIDADC_GPIO_PIN_H
#define HW_VIDADC_GPIO_PIN_H

#include "qemu/queue.h"
#include "chip/sync-pins.h"
#include "gpio-controllers.h"

typedef struct VidadcGpioPort VidadcGpioPort;
typedef struct VidadcGpioPin VidadcGpioPin;
typedef struct VidadcPinFunction VidadcPinFunction;

typedef struct VidadcWireOps {
    VidadcPinLevel (*level)(VidadcGpioPin *pin, int64_t time_ns);
    /* What the board does with the pin may have changed. */
    void (*follow)(VidadcGpioPin *pin);
} VidadcWireOps;

/* A pin that has a wire on it. No other pin exists here. */
struct VidadcGpioPin {
    char *place; /* a property, "ADDRESS:LINE"; NULL if not wired */

    const char *name; /* the wire's: "scl", "hsout" */
    const VidadcWireOps *wire;
    uint64_t address; /* of the GPIO controller */
    int line;
    VidadcGpioPort *port;
    qemu_irq input; /* the controller's, for its interrupts; NULL if none */
    /* Its functions will be told to follow by then, at the latest. */
    int64_t foreseen_ns;
    QSLIST_ENTRY(VidadcGpioPin) next;
};

/* For wires */

bool vidadc_gpio_connect(VidadcGpioPin *pin, const char *name,
                         const VidadcWireOps *wire, Error **errp);
/* Only for a device that could not be realized. */
void vidadc_gpio_disconnect(VidadcGpioPin *pin);

/* What the board does to the wire. */
VidadcGpioDrive vidadc_gpio_drive(const VidadcGpioPin *pin);
VidadcGpioSense vidadc_gpio_sense(const VidadcGpioPin *pin);

bool vidadc_gpio_has_function(const VidadcGpioPin *pin);
void vidadc_gpio_tell_functions(const VidadcGpioPin *pin);

/* For peripherals */

typedef enum VidadcRoute {
    VIDADC_ROUTE_NONE,
    VIDADC_ROUTE_INPUT, /* it sees the pin, but does not drive it */
    VIDADC_ROUTE_OPEN_DRAIN,
    VIDADC_ROUTE_PUSH_PULL,
} VidadcRoute;

/* One signal of a peripheral, such as I2C1's SCL or a timer's first input. */
struct VidadcPinFunction {
    /* Whether the registers give it @pin now. It must change nothing. */
    VidadcRoute (*route)(VidadcPinFunction *function, const VidadcGpioPin *pin);
    /*
     * Takes in what the pin has done up to now; may be NULL. It is called
     * before and after anything that changes the pin's future, and when the
     * machine stops or goes on. It must neither drive a pin nor reroute.
     */
    void (*follow)(VidadcPinFunction *function);
    bool low; /* as an output; it belongs in the peripheral's snapshot */

    VidadcGpioPin *pin; /* NULL while it has none with a wire */
    VidadcRoute routed_as;
    bool moved;
    QSLIST_ENTRY(VidadcPinFunction) next;
};

/* Once, when the peripheral is realized. */
void vidadc_pin_function_add(VidadcPinFunction *function);

/*
 * Call after a change that a route() or a controller's sense() depends on,
 * unless it is a write to the GPIO controller, a reset or a loaded snapshot.
 * Call before arming a pin's interrupt too, so that it sees no stale edge.
 */
void vidadc_pins_reroute(void);

void vidadc_pin_function_drive(VidadcPinFunction *function, bool high);

/*
 * Low without a pin. @time_ns may be as early as the last call of follow(). So
 * a counter needs no timer for each edge: it steps through them when it is
 * read, and looks ahead for its next interrupt as far as foreseen_ns.
 */
VidadcPinLevel vidadc_pin_function_level(const VidadcPinFunction *function,
                                         int64_t time_ns);

DeviceState *vidadc_gpio_controller(const VidadcGpioPin *pin);
MemoryRegion *vidadc_gpio_registers(const VidadcGpioPin *pin);

/* The pin that a wire such as "scl" leads to, or NULL. */
const VidadcGpioPin *vidadc_gpio_find_wire(const char *name);
/* NULL unless that line of that controller has a wire. */
const VidadcGpioPin *vidadc_gpio_find_pin(uint64_t address, int line);

#endif
