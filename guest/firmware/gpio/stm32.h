/* SPDX-License-Identifier: MIT */
/*
 * The STM32 examples that leave the work to peripherals: I2C1 is on PB8 and
 * PB9. Except on the F7, TIM2 counts HSOUT on PA0, and captures the count at
 * VSOUT on PA1.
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

/* stm32-time.c. At each edge of VSOUT, it is told both counts so far. */
void stm32_start_ticks(uint32_t hclk_mhz);
void stm32_on_tick(void);
void stm32_mark_field(uint32_t lines, uint32_t cycles);

/* For the GPIO of all but the F1 */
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
