/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A master's side of one of QEMU's I2C buses. */
#ifndef HW_VIDADC_I2C_PORT_H
#define HW_VIDADC_I2C_PORT_H

#include "hw/i2c/i2c.h"

typedef struct VidadcI2cPort {
    I2CBus *bus;
    uint8_t address; /* of the transfer in progress; it belongs in snapshots */
} VidadcI2cPort;

/* Returns whether a slave acknowledges. */
static inline bool vidadc_i2c_port_start(VidadcI2cPort *port, uint8_t address,
                                         bool reading)
{
    /* On a repeated start QEMU keeps the old slave, whatever the address. */
    if (address != port->address) {
        i2c_end_transfer(port->bus);
    }
    port->address = address;
    return i2c_start_transfer(port->bus, address, reading) == 0;
}

#endif
