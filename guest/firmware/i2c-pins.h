/* SPDX-License-Identifier: MIT */
/* The two pins that i2c.c, a master in software, needs from a board. */
#ifndef FIRMWARE_I2C_PINS_H
#define FIRMWARE_I2C_PINS_H

#include <stdbool.h>

/* The longest of the times that standard mode, up to 100 kHz, asks for */
#define I2C_PAUSE_NS 4700

typedef enum I2cPin {
    I2C_SCL,
    I2C_SDA,
} I2cPin;

/* Releases the line or pulls it low, then waits for I2C_PAUSE_NS or more. */
void i2c_pin_drive(I2cPin pin, bool high);
bool i2c_sda_is_high(void);

#endif
