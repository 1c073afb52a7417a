/* SPDX-License-Identifier: MIT */
/*
 * The micro:bit: SCL and SDA, on P19 and P20, are pulled low by turning them
 * into outputs. HSOUT and VSOUT, on P0 and P1, are polled.
 */
#include "board.h"
#include "i2c-pins.h"

/* The nRF51's numbers for the edge connector's pins, and for the USB console */
enum {
    PIN_SCL = 0,
    PIN_VSOUT = 2,
    PIN_HSOUT = 3,
    PIN_TX = 24,
    PIN_SDA = 30
};

#define GPIO_OUTSET REGISTER(0x50000508)
#define GPIO_IN REGISTER(0x50000510)
#define GPIO_DIRSET REGISTER(0x50000518)
#define GPIO_DIRCLR REGISTER(0x5000051c)
#define GPIO_PIN_CNF(pin) REGISTER(0x50000700 + 4 * (pin))
#define GPIO_PIN_CNF_INPUT 0x0u

#define UART_START_TX REGISTER(0x40002008)
#define UART_TX_READY REGISTER(0x4000211c)
#define UART_ENABLE REGISTER(0x40002500)
#define UART_ENABLE_ON 0x4u
#define UART_TX_PIN REGISTER(0x4000250c)
#define UART_TXD REGISTER(0x4000251c)
#define UART_BAUDRATE REGISTER(0x40002524)
#define UART_BAUDRATE_115200 0x01d7e000u

#define TIMER_START REGISTER(0x40008000)
#define TIMER_CAPTURE_1 REGISTER(0x40008044)
#define TIMER_COMPARED_0 REGISTER(0x40008140)
#define TIMER_INTENSET REGISTER(0x40008304)
#define TIMER_INTENSET_COMPARE_0 (1u << 16)
#define TIMER_BITMODE REGISTER(0x40008508)
#define TIMER_BITMODE_32 0x3u
#define TIMER_PRESCALER REGISTER(0x40008510)
#define TIMER_PRESCALER_1_MHZ 0x4u
#define TIMER_CC_0 REGISTER(0x40008540)
#define TIMER_CC_1 REGISTER(0x40008544)
#define TIMER_IRQ 8

/* A turn is six instructions, and none takes less than 32 ns. */
#define PAUSE_LOOPS (I2C_PAUSE_NS / (6 * 32) + 1)

static volatile bool time_is_up;

static void on_timer(void)
{
    TIMER_COMPARED_0 = 0;
    time_is_up = true;
}

static uint32_t now_us(void)
{
    TIMER_CAPTURE_1 = 1;
    return TIMER_CC_1;
}

static void set_alarm(uint32_t time_us)
{
    TIMER_CC_0 = now_us() + time_us;
    time_is_up = false;
}

void board_sleep_ms(uint32_t time_ms)
{
    set_alarm(time_ms * 1000);
    /* Masked, so that no interrupt slips in between the test and the sleep. */
    __asm__ volatile("cpsid i" ::: "memory");
    while (!time_is_up) {
        __asm__ volatile("wfi; cpsie i; isb; cpsid i" ::: "memory");
    }
    __asm__ volatile("cpsie i" ::: "memory");
}

/* Counts the rises of HSOUT until VSOUT has risen so many times. */
static uint32_t count_lines(int fields)
{
    uint32_t lines = 0;

    for (uint32_t before = GPIO_IN; fields && !time_is_up;) {
        uint32_t levels = GPIO_IN, risen = levels & ~before;

        lines += risen >> PIN_HSOUT & 1;
        fields -= (int)(risen >> PIN_VSOUT & 1);
        before = levels;
    }
    return lines;
}

bool board_measure(TwoFields *measured)
{
    uint32_t start_us;

    set_alarm(MEASURE_TIMEOUT_US);
    count_lines(1);
    start_us = now_us();
    measured->lines = count_lines(2);
    measured->time_us = now_us() - start_us;
    return !time_is_up;
}

void board_put(char character)
{
    UART_TX_READY = 0;
    UART_TXD = (uint8_t)character;
    while (!UART_TX_READY) {
    }
}

void i2c_pin_drive(I2cPin pin, bool high)
{
    uint32_t bit = 1u << (pin == I2C_SCL ? PIN_SCL : PIN_SDA);

    if (high) {
        GPIO_DIRCLR = bit;
    } else {
        GPIO_DIRSET = bit;
    }
    for (volatile int i = 0; i < PAUSE_LOOPS; i++) {
    }
}

bool i2c_sda_is_high(void)
{
    return GPIO_IN >> PIN_SDA & 1;
}

void board_start(void)
{
    GPIO_PIN_CNF(PIN_SDA) = GPIO_PIN_CNF_INPUT;
    GPIO_PIN_CNF(PIN_HSOUT) = GPIO_PIN_CNF_INPUT;
    GPIO_PIN_CNF(PIN_VSOUT) = GPIO_PIN_CNF_INPUT;

    GPIO_OUTSET = 1u << PIN_TX;
    GPIO_DIRSET = 1u << PIN_TX;
    UART_TX_PIN = PIN_TX;
    UART_BAUDRATE = UART_BAUDRATE_115200;
    UART_ENABLE = UART_ENABLE_ON;
    UART_START_TX = 1;

    TIMER_BITMODE = TIMER_BITMODE_32;
    TIMER_PRESCALER = TIMER_PRESCALER_1_MHZ;
    TIMER_INTENSET = TIMER_INTENSET_COMPARE_0;
    NVIC_ENABLE = 1u << TIMER_IRQ;
    TIMER_START = 1;
}

static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {
        [VECTOR_RESET] = reset,
        [VECTOR_IRQ(TIMER_IRQ)] = on_timer,
    };
