/* SPDX-License-Identifier: MIT */
/*
 * The STM32 examples that leave the work to peripherals: I2C1 is on PB8 and
 * PB9, and TIM2 counts HSOUT on PA0 and captures the count at VSOUT on PA1.
 */
#ifndef FIRMWARE_GPIO_STM32_H
#define FIRMWARE_GPIO_STM32_H

#include "board.h"

#define BAUD 115200
#define I2C1(offset) REGISTER(0x40005400 + (offset))
/* Far longer than a byte takes */
#define I2C_PATIENCE_LOOPS 10000

/* Sets up the clocks, the pins and the console. Returns HCLK in MHz. */
uint32_t stm32_start_chip(void);
/* Its clock must be 16 MHz. */
void stm32_start_i2c(void);

/* For the F4's and the L4's GPIO */
static inline void stm32_hand_over(uint32_t port, int line, uint32_t function,
                                   bool open_drain)
{
    enum {
        MODER = 0x00,
        OTYPER = 0x04,
        AFRL = 0x20,
        MODE_ALTERNATE = 2,
        MODE_MASK = 3
    };

    REGISTER(port + AFRL + line / 8 * 4) |= function << line % 8 * 4;
    REGISTER(port + OTYPER) |= (uint32_t)open_drain << line;
    REGISTER(port + MODER) =
        (REGISTER(port + MODER) & ~((uint32_t)MODE_MASK << 2 * line)) |
        (uint32_t)MODE_ALTERNATE << 2 * line;
}

#endif
