/* SPDX-License-Identifier: MIT */
/* Measuring and sleeping, which are the same on each STM32. */
#include "stm32.h"

#define TIM2(offset) REGISTER(0x40000000 + (offset))
#define TIM2_CR1 TIM2(0x00)
#define TIM2_CR1_COUNT 0x1u
#define TIM2_SMCR TIM2(0x08)
#define TIM2_SMCR_CLOCK_FROM_CH1 0x57u
#define TIM2_DIER TIM2(0x0c)
#define TIM2_DIER_CH2 0x4u
#define TIM2_CCMR1 TIM2(0x18)
#define TIM2_CCMR1_BOTH_INPUTS 0x0101u
#define TIM2_CCER TIM2(0x20)
#define TIM2_CCER_CAPTURE_CH2 0x10u
#define TIM2_CCR2 TIM2(0x38)
#define TIM2_IRQ 28

#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK 0x7u
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define DEMCR REGISTER(0xe000edfc)
#define DEMCR_TRACE (1u << 24)
#define DWT_CONTROL REGISTER(0xe0001000)
#define DWT_CONTROL_COUNT 0x1u
#define DWT_CYCLES REGISTER(0xe0001004)

static uint32_t cpu_mhz;
static volatile uint32_t ticks_ms, fields;
/* At the last three VSOUT edges, the newest first */
static volatile struct {
    uint32_t lines, cycles;
} marks[3];

static void on_tick(void)
{
    ticks_ms++;
}

static void on_vsout(void)
{
    marks[2] = marks[1];
    marks[1] = marks[0];
    marks[0].lines = TIM2_CCR2;
    marks[0].cycles = DWT_CYCLES;
    fields++;
}

bool board_measure(TwoFields *measured)
{
    uint32_t start_ms = ticks_ms;

    fields = 0;
    while (fields < 3) {
        if (ticks_ms - start_ms > MEASURE_TIMEOUT_US / 1000) {
            return false;
        }
        __asm__ volatile("wfi");
    }
    /* The F1's counter has 16 bits. */
    *measured = (TwoFields){ (uint16_t)(marks[0].lines - marks[2].lines),
                             (marks[0].cycles - marks[2].cycles) / cpu_mhz };
    return true;
}

void board_sleep_ms(uint32_t time_ms)
{
    for (uint32_t start_ms = ticks_ms; ticks_ms - start_ms <= time_ms;) {
        __asm__ volatile("wfi");
    }
}

void board_start(void)
{
    cpu_mhz = stm32_start_chip();
    stm32_start_i2c();
    SYSTICK_RELOAD = cpu_mhz * 1000 - 1;
    SYSTICK_CONTROL = SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK;
    DEMCR |= DEMCR_TRACE;
    DWT_CONTROL |= DWT_CONTROL_COUNT;

    TIM2_CCMR1 = TIM2_CCMR1_BOTH_INPUTS;
    TIM2_CCER = TIM2_CCER_CAPTURE_CH2;
    TIM2_SMCR = TIM2_SMCR_CLOCK_FROM_CH1;
    TIM2_DIER = TIM2_DIER_CH2;
    TIM2_CR1 = TIM2_CR1_COUNT;
    NVIC_ENABLE = 1u << TIM2_IRQ;
}

static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {
        [VECTOR_RESET] = reset,
        [VECTOR_SYSTICK] = on_tick,
        [VECTOR_IRQ(TIM2_IRQ)] = on_vsout,
    };
