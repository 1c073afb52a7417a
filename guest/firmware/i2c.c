/* SPDX-License-Identifier: MIT */
/* An I2C master in software, on any two pins. */
#include "i2c.h"

#include "i2c-pins.h"

/* Sends a bit and returns the line's level; send 1 to listen. */
static bool clock_bit(bool bit)
{
    bool level;

    i2c_pin_drive(I2C_SDA, bit);
    i2c_pin_drive(I2C_SCL, true);
    level = i2c_sda_is_high();
    i2c_pin_drive(I2C_SCL, false);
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
    i2c_pin_drive(I2C_SDA, true);
    i2c_pin_drive(I2C_SCL, true);
    i2c_pin_drive(I2C_SDA, false);
    i2c_pin_drive(I2C_SCL, false);
    return send((uint8_t)(address << 1 | reading));
}

static void stop(void)
{
    i2c_pin_drive(I2C_SDA, false);
    i2c_pin_drive(I2C_SCL, true);
    i2c_pin_drive(I2C_SDA, true);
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
