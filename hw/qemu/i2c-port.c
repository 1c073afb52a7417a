/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "i2c-port.h"

bool vidadc_i2c_port_start(void *opaque, uint8_t address, bool reading)
{
    VidadcI2cPort *port = opaque;

    /* On a repeated start QEMU keeps the old slave, whatever the address. */
    if (address != port->address) {
        i2c_end_transfer(port->bus);
    }
    port->address = address;
    return i2c_start_transfer(port->bus, address, reading) == 0;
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
