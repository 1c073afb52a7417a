/* SPDX-License-Identifier: MIT */
/*
 * The STM32F746, which Renode has and QEMU has not, at 16 MHz from HSI. HSOUT
 * on PA0 and VSOUT on PA1 raise interrupts. The console is USART1, on PA9.
 */
#include "stm32f4-clocks.h"

#define CPU_MHZ 16

#define USART1_CR1 REGISTER(0x40011000)
#define USART1_CR1_SEND 0x9u
#define USART1_BRR REGISTER(0x4001100c)
#define USART1_ISR REGISTER(0x4001101c)
#define USART1_ISR_TX_EMPTY 0x80u
#define USART1_TDR REGISTER(0x40011028)

#define EXTI_IMR REGISTER(0x40013c00)
#define EXTI_RTSR REGISTER(0x40013c08)
#define EXTI_PR REGISTER(0x40013c14)
#define HSOUT_LINE 0x1u
#define VSOUT_LINE 0x2u
#define EXTI0_IRQ 6
#define EXTI1_IRQ 7

#define TIM2_CR1 REGISTER(0x40000000)
#define TIM2_CR1_COUNT 0x1u
#define TIM2_CNT REGISTER(0x40000024)

static volatile uint32_t lines;

static void on_hsout(void)
{
    EXTI_PR = HSOUT_LINE;
    lines++;
}

static void on_vsout(void)
{
    EXTI_PR = VSOUT_LINE;
    stm32_mark_field(lines, TIM2_CNT);
}

void board_put(char character)
{
    while (!(USART1_ISR & USART1_ISR_TX_EMPTY)) {
    }
    USART1_TDR = (uint8_t)character;
}

void board_start(void)
{
    stm32f4_start_clocks();
    stm32_hand_over(GPIOA, 9, FUNCTION_USART1, false);
    stm32_hand_over(GPIOB, 8, FUNCTION_I2C1, true);
    stm32_hand_over(GPIOB, 9, FUNCTION_I2C1, true);
    USART1_BRR = CPU_MHZ * 1000000 / BAUD;
    USART1_CR1 = USART1_CR1_SEND;
    stm32_start_i2c();
    stm32_start_ticks(CPU_MHZ);

    TIM2_CR1 = TIM2_CR1_COUNT;
    EXTI_RTSR = EXTI_IMR = HSOUT_LINE | VSOUT_LINE;
    NVIC_ENABLE = 1u << EXTI0_IRQ | 1u << EXTI1_IRQ;
}

static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {
        [VECTOR_RESET] = reset,
        [VECTOR_SYSTICK] = stm32_on_tick,
        [VECTOR_IRQ(EXTI0_IRQ)] = on_hsout,
        [VECTOR_IRQ(EXTI1_IRQ)] = on_vsout,
    };
