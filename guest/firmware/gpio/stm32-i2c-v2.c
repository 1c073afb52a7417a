/* SPDX-License-Identifier: MIT */
/* The L4's I2C controller, polled. It makes the stop itself. */
#include "i2c.h"
#include "stm32.h"

#define CR1 I2C1(0x00)
#define CR1_ENABLE 0x1u
#define CR2 I2C1(0x04)
#define CR2_READ (1u << 10)
#define CR2_START (1u << 13)
#define CR2_COUNT_SHIFT 16
#define CR2_AUTO_END (1u << 25)
#define TIMINGR I2C1(0x10)
/* 5 us low and 5 us high, at 16 MHz */
#define TIMINGR_100_KHZ 0x30421313u
#define ISR I2C1(0x18)
#define ISR_WANTS_BYTE (1u << 1)
#define ISR_HAS_BYTE (1u << 2)
#define ISR_REFUSED (1u << 4)
#define ISR_STOPPED (1u << 5)
#define RXDR I2C1(0x24)
#define TXDR I2C1(0x28)

/* Turning it off clears every flag. */
void stm32_start_i2c(void)
{
    CR1 = 0;
    while (CR1 & CR1_ENABLE) {
    }
    TIMINGR = TIMINGR_100_KHZ;
    CR1 = CR1_ENABLE;
}

static bool wait_for(uint32_t flag)
{
    for (int i = 0; i < I2C_PATIENCE_LOOPS && !(ISR & (flag | ISR_STOPPED));
         i++) {
    }
    return (ISR & (flag | ISR_REFUSED)) == flag;
}

static void start(uint8_t address, size_t count, uint32_t direction)
{
    stm32_start_i2c();
    CR2 = address << 1 | direction | count << CR2_COUNT_SHIFT | CR2_AUTO_END |
          CR2_START;
}

bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count)
{
    start(address, count, 0);
    for (size_t i = 0; i < count && wait_for(ISR_WANTS_BYTE); i++) {
        TXDR = bytes[i];
    }
    return wait_for(ISR_STOPPED);
}

bool i2c_read(uint8_t address, uint8_t *bytes, size_t count)
{
    start(address, count, CR2_READ);
    for (size_t i = 0; i < count && wait_for(ISR_HAS_BYTE); i++) {
        bytes[i] = (uint8_t)RXDR;
    }
    return wait_for(ISR_STOPPED);
}
