/* SPDX-License-Identifier: MIT */
/* An I2C master in software, on the two pins of the board's SBCon port. */
#include "i2c.h"

#include "board.h"

#define SBCON_LEVELS BOARD_REGISTER(0x4002a000)
#define SBCON_RELEASE BOARD_REGISTER(0x4002a000)
#define SBCON_PULL_LOW BOARD_REGISTER(0x4002a004)
#define SCL 0x1u
#define SDA 0x2u
/* Three of these to a bit keep the clock under 400 kHz. */
#define PAUSE_LOOPS 6

static void drive(uint32_t pin, bool high)
{
    if (high) {
        SBCON_RELEASE = pin;
    } else {
        SBCON_PULL_LOW = pin;
    }
    for (volatile int i = 0; i < PAUSE_LOOPS; i++) {
    }
}

/* Sends a bit and returns the line's level; send 1 to listen. */
static bool clock_bit(bool bit)
{
    bool level;

    drive(SDA, bit);
    drive(SCL, true);
    level = SBCON_LEVELS & SDA;
    drive(SCL, false);
    return level;
}

static uint8_t clock_byte(uint8_t byte)
{
    for (int bit = 0; bit < 8; bit++) {
        byte = (uint8_t)(byte << 1 | clock_bit(byte >> 7));
    }
    return byte;
}

static bool send(uint8_t byte)
{
    clock_byte(byte);
    return !clock_bit(true);
}

static bool start(uint8_t address, bool reading)
{
    drive(SDA, true);
    drive(SCL, true);
    drive(SDA, false);
    drive(SCL, false);
    return send((uint8_t)(address << 1 | reading));
}

static void stop(void)
{
    drive(SDA, false);
    drive(SCL, true);
    drive(SDA, true);
}

bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count)
{
    bool acknowledged = start(address, false);

    for (size_t i = 0; i < count && acknowledged; i++) {
        acknowledged = send(bytes[i]);
    }
    stop();
    return acknowledged;
}

bool i2c_read(uint8_t address, uint8_t *bytes, size_t count)
{
    bool acknowledged = start(address, true);

    for (size_t i = 0; i < count && acknowledged; i++) {
        bytes[i] = clock_byte(UINT8_MAX);
        clock_bit(i + 1 == count);
    }
    stop();
    return acknowledged;
}
