/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A master's side of one of QEMU's I2C buses. */
#ifndef HW_VIDADC_I2C_PORT_H
#define HW_VIDADC_I2C_PORT_H

#include "hw/i2c/i2c.h"
#include "core/i2c.h"

typedef struct VidadcI2cPort {
    I2CBus *bus;
} VidadcI2cPort;

/* @name is as for i2c_init_bus(). */
void vidadc_i2c_port_init(VidadcI2cPort *port, DeviceState *owner,
                          const char *name);
/* Snapshots have a byte for a port, which is not needed. */
#define VMSTATE_VIDADC_I2C_PORT VMSTATE_UNUSED(1)

/* Whether bytes come when they would on wires, as from a bit-banging guest */
void vidadc_i2c_bus_set_timed(I2CBus *bus);
bool vidadc_i2c_bus_is_timed(BusState *bus);

/* Each takes a VidadcI2cPort. */
VidadcI2cStart vidadc_i2c_port_start;
VidadcI2cWrite vidadc_i2c_port_write;
VidadcI2cRead vidadc_i2c_port_read;
VidadcI2cStop vidadc_i2c_port_stop;

#endif
