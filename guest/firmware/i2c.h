/* SPDX-License-Identifier: MIT */
/* All that the chip driver needs from a board. */
#ifndef FIRMWARE_I2C_H
#define FIRMWARE_I2C_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each is one transfer, start to stop; false if a byte was not acknowledged. */
bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count);
bool i2c_read(uint8_t address, uint8_t *bytes, size_t count);

#endif
