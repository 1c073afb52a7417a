/* SPDX-License-Identifier: MIT */
/* SCL and SDA on the board's SBCon port. */
#include "board.h"
#include "i2c-pins.h"

#define SBCON_LEVELS BOARD_REGISTER(0x4002a000)
#define SBCON_RELEASE BOARD_REGISTER(0x4002a000)
#define SBCON_PULL_LOW BOARD_REGISTER(0x4002a004)
/* A turn is six instructions, and none takes less than 32 ns. */
#define PAUSE_LOOPS (I2C_PAUSE_NS / (6 * 32) + 1)

void i2c_pin_drive(I2cPin pin, bool high)
{
    if (high) {
        SBCON_RELEASE = 1u << pin;
    } else {
        SBCON_PULL_LOW = 1u << pin;
    }
    for (volatile int i = 0; i < PAUSE_LOOPS; i++) {
    }
}

bool i2c_sda_is_high(void)
{
    return SBCON_LEVELS >> I2C_SDA & 1;
}
