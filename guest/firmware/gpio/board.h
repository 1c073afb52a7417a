/* SPDX-License-Identifier: MIT */
/* What main.c needs from a board, besides the transfers of i2c.h. */
#ifndef FIRMWARE_GPIO_BOARD_H
#define FIRMWARE_GPIO_BOARD_H

#include <stdbool.h>
#include <stdint.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define REGISTER(address) (*(volatile uint32_t *)(address))

/* Places in the vector table, whose word 0 comes from the linker script */
#define VECTOR_RESET 0
#define VECTOR_SYSTICK 14
#define VECTOR_IRQ(number) (15 + (number))
#define NVIC_ENABLE REGISTER(0xe000e100)

/* Three fields of the slowest mode */
#define MEASURE_TIMEOUT_US 70000

/* Two fields, so that an interlaced mode has a whole number of lines. */
typedef struct TwoFields {
    uint32_t lines, time_us;
} TwoFields;

void board_start(void);
void board_put(char character);
void board_sleep_ms(uint32_t time_ms);
/* Times HSOUT and VSOUT. False if VSOUT stands still. */
bool board_measure(TwoFields *measured);

void reset(void);

#endif
