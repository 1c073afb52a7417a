/* SPDX-License-Identifier: MIT */
/* The F1's and F4's I2C controller, polled. */
#include "i2c.h"
#include "stm32.h"

#define CR1 I2C1(0x00)
#define CR1_ENABLE 0x1u
#define CR1_START (1u << 8)
#define CR1_STOP (1u << 9)
#define CR1_ACK (1u << 10)
#define CR1_RESET (1u << 15)
#define CR2 I2C1(0x04)
#define DR I2C1(0x10)
#define SR1 I2C1(0x14)
#define SR1_STARTED (1u << 0)
#define SR1_ADDRESSED (1u << 1)
#define SR1_BYTE_DONE (1u << 2)
#define SR1_HAS_BYTE (1u << 6)
#define SR1_REFUSED (1u << 10)
#define SR2 I2C1(0x18)
#define CCR I2C1(0x1c)
#define CCR_100_KHZ 80
#define TRISE I2C1(0x20)
#define TRISE_1000_NS 17
#define CLOCK_MHZ 16

void stm32_start_i2c(void)
{
    CR1 = CR1_RESET;
    CR1 = 0;
    CR2 = CLOCK_MHZ;
    CCR = CCR_100_KHZ;
    TRISE = TRISE_1000_NS;
    CR1 = CR1_ENABLE;
}

static bool wait_for(uint32_t flag)
{
    for (int i = 0; i < I2C_PATIENCE_LOOPS && !(SR1 & (flag | SR1_REFUSED));
         i++) {
    }
    return (SR1 & (flag | SR1_REFUSED)) == flag;
}

/* SCL then stays low until SR2 is read. */
static bool start(uint8_t address, bool reading)
{
    CR1 = CR1_ENABLE | CR1_ACK | CR1_START;
    if (!wait_for(SR1_STARTED)) {
        return false;
    }
    DR = address << 1 | reading;
    return wait_for(SR1_ADDRESSED);
}

/* @good is whether the transfer has gone well. */
static bool await_stop(bool good)
{
    for (int i = 0; i < I2C_PATIENCE_LOOPS && CR1 & CR1_STOP; i++) {
    }
    if (!good) {
        stm32_start_i2c();
    }
    return good;
}

bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count)
{
    bool good = start(address, false);

    (void)SR2;
    for (size_t i = 0; i < count && good; i++) {
        DR = bytes[i];
        good = wait_for(SR1_BYTE_DONE);
    }
    CR1 = CR1_ENABLE | CR1_STOP;
    return await_stop(good);
}

/* The last byte is refused while it comes in, so no interrupt may be long. */
bool i2c_read(uint8_t address, uint8_t *bytes, size_t count)
{
    bool good = start(address, true);

    (void)SR2;
    for (size_t i = 0; i < count && good; i++) {
        if (i + 1 == count) {
            CR1 = CR1_ENABLE | CR1_STOP;
        }
        good = wait_for(SR1_HAS_BYTE);
        bytes[i] = (uint8_t)DR;
    }
    if (!good) {
        CR1 = CR1_ENABLE | CR1_STOP;
    }
    return await_stop(good);
}
