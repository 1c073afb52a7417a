/* SPDX-License-Identifier: MIT */
/* How every I2C master, of bytes or of bits, reaches the slaves on its bus. */
#ifndef VIDADC_I2C_H
#define VIDADC_I2C_H

#include <stdbool.h>
#include <stdint.h>

/* These two return whether a slave acknowledges. */
typedef bool VidadcI2cStart(void *opaque, uint8_t address, bool reading);
typedef bool VidadcI2cWrite(void *opaque, uint8_t byte);
/* @acknowledge is false if the master is known to want no further byte. */
typedef uint8_t VidadcI2cRead(void *opaque, bool acknowledge);
typedef void VidadcI2cStop(void *opaque);

typedef struct VidadcI2cSlaves {
    void *opaque;
    VidadcI2cStart *start;
    VidadcI2cWrite *write;
    VidadcI2cRead *read;
    VidadcI2cStop *stop;
} VidadcI2cSlaves;

#endif
