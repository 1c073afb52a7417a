/* SPDX-License-Identifier: MIT */
/*
 * The slaves' side of SDA and SCL: it turns a master's edges into starts,
 * bytes and stops, and answers on SDA. As on a real bus, SDA is answered while
 * SCL is low, and a slave that holds SDA low hides a start or a stop. The chips
 * never stretch the clock.
 */
#ifndef VIDADC_I2C_LINES_H
#define VIDADC_I2C_LINES_H

#include "core/archive.h"
#include "core/i2c.h"

/* All zero is a bus at rest. */
typedef struct VidadcI2cLines {
    bool scl_low, master_pulls_sda, slave_pulls_sda;
    uint8_t phase;
    uint8_t clocks; /* rises of SCL in this byte, up to 9 */
    uint8_t byte;
} VidadcI2cLines;

/*
 * The master releases each line or pulls it low. If both change at once, SDA
 * is taken to change while SCL is low.
 */
void vidadc_i2c_lines_drive(VidadcI2cLines *lines,
                            const VidadcI2cSlaves *slaves, bool scl_high,
                            bool sda_high);

/* The slaves let go of SDA, and wait for a start. */
void vidadc_i2c_lines_reset_slaves(VidadcI2cLines *lines);

static inline bool vidadc_i2c_lines_sda(const VidadcI2cLines *lines)
{
    return !lines->master_pulls_sda && !lines->slave_pulls_sda;
}

/* A load that fails changes nothing. */
GBytes *vidadc_i2c_lines_save(VidadcI2cLines *lines);
bool vidadc_i2c_lines_load(VidadcI2cLines *lines, GBytes *bytes,
                           GError **error);

#endif
