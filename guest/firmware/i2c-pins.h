/* SPDX-License-Identifier: MIT */
/* The two pins that i2c.c, a master in software, needs from a board. */
#ifndef FIRMWARE_I2C_PINS_H
#define FIRMWARE_I2C_PINS_H

#include <stdbool.h>

typedef enum I2cPin {
    I2C_SCL,
    I2C_SDA,
} I2cPin;

/* Releases the line or pulls it low, then waits for a third of a bit. */
void i2c_pin_drive(I2cPin pin, bool high);
bool i2c_sda_is_high(void);

#endif
