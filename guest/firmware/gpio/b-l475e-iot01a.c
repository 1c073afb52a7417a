/* SPDX-License-Identifier: MIT */
/*
 * The STM32L475: SCL and SDA are open-drain outputs on PB8 and PB9, and HSOUT
 * and VSOUT raise interrupts on PA0 and PA1. The console is USART1, on PB6.
 */
#include "board.h"
#include "i2c-pins.h"

#define CPU_MHZ 80
#define TICK_US 1000
#define BAUD 115200

#define FLASH_ACR REGISTER(0x40022000)
#define FLASH_ACR_4_WAIT_STATES 0x4u

#define RCC_CR REGISTER(0x40021000)
#define RCC_CR_PLL_ON (1u << 24)
#define RCC_CR_PLL_READY (1u << 25)
#define RCC_CFGR REGISTER(0x40021008)
#define RCC_CFGR_FROM_PLL 0x3u
#define RCC_PLLCFGR REGISTER(0x4002100c)
/* The 4 MHz of MSI, times 40, over 2 */
#define RCC_PLLCFGR_80_MHZ (1u << 24 | 40u << 8 | 0x1u)
#define RCC_AHB2ENR REGISTER(0x4002104c)
#define RCC_AHB2ENR_PORTS_A_B 0x3u
#define RCC_APB2ENR REGISTER(0x40021060)
#define RCC_APB2ENR_SYSCFG_USART1 (1u << 14 | 0x1u)

#define GPIOA_MODER REGISTER(0x48000000)
#define GPIOB_MODER REGISTER(0x48000400)
#define GPIOB_OTYPER REGISTER(0x48000404)
#define GPIOB_IDR REGISTER(0x48000410)
#define GPIOB_BSRR REGISTER(0x48000418)
#define GPIOB_BSRR_RESET_SHIFT 16
#define GPIOB_AFRL REGISTER(0x48000420)
#define ALTERNATE_USART1 7u
enum {
    MODE_INPUT,
    MODE_OUTPUT,
    MODE_ALTERNATE,
    MODE_MASK
};
enum {
    PA_HSOUT = 0,
    PA_VSOUT = 1,
    PB_TX = 6,
    PB_SCL = 8,
    PB_SDA = 9
};

/* Port A is the one that EXTI's lines follow after reset. */
#define EXTI_IMR1 REGISTER(0x40010400)
#define EXTI_RTSR1 REGISTER(0x40010408)
#define EXTI_PR1 REGISTER(0x40010414)
#define EXTI_IRQ(line) (6 + (line))

#define USART1_CR1 REGISTER(0x40013800)
#define USART1_CR1_SEND 0x9u
#define USART1_BRR REGISTER(0x4001380c)
#define USART1_ISR REGISTER(0x4001381c)
#define USART1_ISR_TX_EMPTY 0x80u
#define USART1_TDR REGISTER(0x40013828)

#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK 0x7u
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define SYSTICK_COUNT REGISTER(0xe000e018)
#define ICSR REGISTER(0xe000ed04)
#define ICSR_SYSTICK_PENDING (1u << 26)

static volatile uint32_t ticks_us, lines, fields;
/* The counts at the last three VSOUT edges, the newest first */
static volatile TwoFields marks[3];

static void on_tick(void)
{
    ticks_us += TICK_US;
}

static void on_hsout(void)
{
    EXTI_PR1 = 1u << PA_HSOUT;
    lines++;
}

/* SysTick cannot interrupt this, so it may have wrapped without being counted.
 */
static void on_vsout(void)
{
    uint32_t left_us = SYSTICK_COUNT / CPU_MHZ;
    bool wrapped = ICSR & ICSR_SYSTICK_PENDING && left_us > TICK_US / 2;

    EXTI_PR1 = 1u << PA_VSOUT;
    marks[2] = marks[1];
    marks[1] = marks[0];
    marks[0] =
        (TwoFields){ lines, ticks_us + (wrapped + 1) * TICK_US - left_us };
    fields++;
}

bool board_measure(TwoFields *measured)
{
    uint32_t start_us = ticks_us;

    fields = 0;
    while (fields < 3) {
        if (ticks_us - start_us > MEASURE_TIMEOUT_US) {
            return false;
        }
        __asm__ volatile("wfi");
    }
    *measured = (TwoFields){ marks[0].lines - marks[2].lines,
                             marks[0].time_us - marks[2].time_us };
    return true;
}

void board_sleep_ms(uint32_t time_ms)
{
    for (uint32_t start_us = ticks_us; ticks_us - start_us <= time_ms * 1000;) {
        __asm__ volatile("wfi");
    }
}

void board_put(char character)
{
    while (!(USART1_ISR & USART1_ISR_TX_EMPTY)) {
    }
    USART1_TDR = (uint8_t)character;
}

/* SysTick counts down, and starts again after each tick. */
static void pause_ns(uint32_t time_ns)
{
    const uint32_t period = CPU_MHZ * TICK_US;
    uint32_t start = SYSTICK_COUNT + period;

    while ((start - SYSTICK_COUNT) % period <= time_ns * CPU_MHZ / 1000) {
    }
}

void i2c_pin_drive(I2cPin pin, bool high)
{
    GPIOB_BSRR = 1u << (pin == I2C_SCL ? PB_SCL : PB_SDA)
                    << (high ? 0 : GPIOB_BSRR_RESET_SHIFT);
    pause_ns(I2C_PAUSE_NS);
}

bool i2c_sda_is_high(void)
{
    return GPIOB_IDR >> PB_SDA & 1;
}

static void set_mode(volatile uint32_t *moder, int pin, uint32_t mode)
{
    *moder = (*moder & ~(MODE_MASK << 2 * pin)) | mode << 2 * pin;
}

static void start_clocks(void)
{
    FLASH_ACR |= FLASH_ACR_4_WAIT_STATES;
    RCC_PLLCFGR = RCC_PLLCFGR_80_MHZ;
    RCC_CR |= RCC_CR_PLL_ON;
    while (!(RCC_CR & RCC_CR_PLL_READY)) {
    }
    RCC_CFGR |= RCC_CFGR_FROM_PLL;
    RCC_AHB2ENR |= RCC_AHB2ENR_PORTS_A_B;
    RCC_APB2ENR |= RCC_APB2ENR_SYSCFG_USART1;
    SYSTICK_RELOAD = CPU_MHZ * TICK_US - 1;
    SYSTICK_CONTROL = SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK;
}

void board_start(void)
{
    start_clocks();
    GPIOB_AFRL = ALTERNATE_USART1 << 4 * PB_TX;
    set_mode(&GPIOB_MODER, PB_TX, MODE_ALTERNATE);
    USART1_BRR = CPU_MHZ * 1000000 / BAUD;
    USART1_CR1 = USART1_CR1_SEND;

    GPIOB_BSRR = 1u << PB_SCL | 1u << PB_SDA;
    GPIOB_OTYPER = 1u << PB_SCL | 1u << PB_SDA;
    set_mode(&GPIOB_MODER, PB_SCL, MODE_OUTPUT);
    set_mode(&GPIOB_MODER, PB_SDA, MODE_OUTPUT);

    set_mode(&GPIOA_MODER, PA_HSOUT, MODE_INPUT);
    set_mode(&GPIOA_MODER, PA_VSOUT, MODE_INPUT);
    EXTI_RTSR1 = 1u << PA_HSOUT | 1u << PA_VSOUT;
    EXTI_IMR1 |= 1u << PA_HSOUT | 1u << PA_VSOUT;
    NVIC_ENABLE = 1u << EXTI_IRQ(PA_HSOUT) | 1u << EXTI_IRQ(PA_VSOUT);
}

static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {
        [VECTOR_RESET] = reset,
        [VECTOR_SYSTICK] = on_tick,
        [VECTOR_IRQ(EXTI_IRQ(PA_HSOUT))] = on_hsout,
        [VECTOR_IRQ(EXTI_IRQ(PA_VSOUT))] = on_vsout,
    };
