/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An STM32 board whose processor the test plays. An AD9883A has SCL on PB8, SDA
 * on PB9, HSOUT on PA0 and VSOUT on PA1, and sees 800x600@60.
 */
#ifndef VIDADC_QTEST_STM32_H
#define VIDADC_QTEST_STM32_H

#include "qemu/bitops.h"
#include "libqtest-single.h"

#define US INT64_C(1000)
#define MS (1000 * US)
#define CHIP_WRITE 0x98
#define CHIP_READ 0x99
#define NOBODY 0x90

typedef struct Mcu {
    const char *board;
    uint32_t rcc, apb1enr, apb1rstr, port_enr, port_a;
    int64_t mhz; /* after reset */
    bool is_f1;
} Mcu;

extern const Mcu mcu_l4, mcu_f4, mcu_f1;

/* The machine is QTest's global one. Ports, I2C1 and TIM2 have clocks and pins.
 */
void mcu_start(const Mcu *mcu);
void mcu_stop(void);
/* @function is the pin's alternate function, or one of these. */
enum {
    PIN_INPUT = -1,
    PIN_OPEN_DRAIN = -2,
};
void mcu_set_pin(const Mcu *mcu, int port, int line, int function);
/* Clocks SCL nine times by hand, makes a stop, and hands the pins back. */
void mcu_recover_bus(const Mcu *mcu);

/* Whether that input of the NVIC is high */
bool irq_is_high(int number);
/* Waits for @flags at @address, for up to 100 ms, and returns the word. */
uint32_t await(uint32_t address, uint32_t flags);

#endif
