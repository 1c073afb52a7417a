/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "hw/i2c/arm_sbcon_i2c.h"
#include "i2c-port.h"
#include "wired-bus.h"

#define TIMED_PROPERTY "vidadc-timed"

static bool get_timed(Object *bus, Error **errp)
{
    return true;
}

void vidadc_i2c_bus_set_timed(I2CBus *bus)
{
    object_property_add_bool(OBJECT(bus), TIMED_PROPERTY, get_timed, NULL);
}

bool vidadc_i2c_bus_is_timed(BusState *bus)
{
    return object_property_find(OBJECT(bus), TIMED_PROPERTY) ||
           object_dynamic_cast(OBJECT(bus->parent), TYPE_ARM_SBCON_I2C);
}

void vidadc_i2c_port_init(VidadcI2cPort *port, DeviceState *owner,
                          const char *name)
{
    port->bus = i2c_init_bus(owner, name);
    vidadc_wired_bus(BUS(port->bus));
}

bool vidadc_i2c_port_start(void *opaque, uint8_t address, bool reading)
{
    return !i2c_start_transfer(((VidadcI2cPort *)opaque)->bus, address,
                               reading);
}

bool vidadc_i2c_port_write(void *opaque, uint8_t byte)
{
    return i2c_send(((VidadcI2cPort *)opaque)->bus, byte) == 0;
}

uint8_t vidadc_i2c_port_read(void *opaque, bool acknowledge)
{
    VidadcI2cPort *port = opaque;
    uint8_t byte = i2c_recv(port->bus);

    if (!acknowledge) {
        i2c_nack(port->bus);
    }
    return byte;
}

void vidadc_i2c_port_stop(void *opaque)
{
    i2c_end_transfer(((VidadcI2cPort *)opaque)->bus);
}
