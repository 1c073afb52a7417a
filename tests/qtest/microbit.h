/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A micro:bit with an AD9883A on its pins, and the test as its processor. The
 * registers are those of the nRF51 Series Reference Manual.
 */
#ifndef VIDADC_QTEST_MICROBIT_H
#define VIDADC_QTEST_MICROBIT_H

#include "libqtest-single.h"

#define US INT64_C(1000)
#define MS (1000 * US)

enum {
    PIN_SCL = 0,
    PIN_VSOUT = 2,
    PIN_HSOUT = 3,
    PIN_SDA = 30
};

#define CHIP 0x4c

#define CLOCK 0x40000000
#define TWI0 0x40003000
#define TWI1 0x40004000
#define GPIOTE 0x40006000
#define TIMER0 0x40008000
#define TIMER1 0x40009000
#define TIMER2 0x4000a000
#define PPI 0x4001f000

#define SHORTS 0x200
#define INTENSET 0x304
#define INTENCLR 0x308
#define POWER 0xffc

#define GPIO_OUTSET 0x50000508
#define GPIO_OUTCLR 0x5000050c
#define GPIO_IN 0x50000510
#define GPIO_PIN_CNF(pin) (0x50000700 + 4 * (pin))

#define PPI_CHEN (PPI + 0x500)
#define PPI_CHENSET (PPI + 0x504)
#define PPI_CHENCLR (PPI + 0x508)
#define PPI_EEP(channel) (PPI + 0x510 + 8 * (channel))
#define PPI_TEP(channel) (PPI + 0x514 + 8 * (channel))

/* Adds a test that has a machine of its own, with a source at 800x600@60. */
void microbit_add_test(const char *path, void (*test)(void));

void microbit_connect(int channel, uint32_t event, uint32_t task);
/* Clears the event too. */
bool microbit_take(uint32_t event);
bool microbit_interrupts(uint32_t peripheral);

void microbit_set(const char *path, const char *name, const char *value);
void microbit_set_number(const char *path, const char *name, int value);
/* @text is as in "08=12". */
bool microbit_chip_has(const char *text);
/* How many different remarks about the set-up contain @text. */
int microbit_remarks(const char *text);

#endif
