/* SPDX-License-Identifier: MIT */
/* Counting lines with TIM2, which is the same on the F1, the F4 and the L4. */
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

#define DEMCR REGISTER(0xe000edfc)
#define DEMCR_TRACE (1u << 24)
#define DWT_CONTROL REGISTER(0xe0001000)
#define DWT_CONTROL_COUNT 0x1u
#define DWT_CYCLES REGISTER(0xe0001004)

static void on_vsout(void)
{
    stm32_mark_field(TIM2_CCR2, DWT_CYCLES);
}

void board_start(void)
{
    stm32_start_ticks(stm32_start_chip());
    stm32_start_i2c();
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
        [VECTOR_SYSTICK] = stm32_on_tick,
        [VECTOR_IRQ(TIM2_IRQ)] = on_vsout,
    };
