/* SPDX-License-Identifier: MIT */
/* The STM32L475 at 16 MHz, from HSI16. The console is USART1, on PB6. */
#include "stm32.h"

#define CPU_MHZ 16

#define RCC_CR REGISTER(0x40021000)
#define RCC_CR_HSI_ON (1u << 8)
#define RCC_CR_HSI_READY (1u << 10)
#define RCC_CFGR REGISTER(0x40021008)
#define RCC_CFGR_FROM_HSI 0x1u
#define RCC_AHB2ENR REGISTER(0x4002104c)
#define RCC_AHB2ENR_PORTS_A_B 0x3u
#define RCC_APB1ENR1 REGISTER(0x40021058)
#define RCC_APB1ENR1_TIM2_I2C1 (1u << 21 | 0x1u)
#define RCC_APB2ENR REGISTER(0x40021060)
#define RCC_APB2ENR_USART1 (1u << 14)

#define GPIOA 0x48000000
#define GPIOB 0x48000400
#define FUNCTION_TIM2 1
#define FUNCTION_I2C1 4
#define FUNCTION_USART1 7

#define USART1_CR1 REGISTER(0x40013800)
#define USART1_CR1_SEND 0x9u
#define USART1_BRR REGISTER(0x4001380c)
#define USART1_ISR REGISTER(0x4001381c)
#define USART1_ISR_TX_EMPTY 0x80u
#define USART1_TDR REGISTER(0x40013828)

void board_put(char character)
{
    while (!(USART1_ISR & USART1_ISR_TX_EMPTY)) {
    }
    USART1_TDR = (uint8_t)character;
}

uint32_t stm32_start_chip(void)
{
    RCC_CR |= RCC_CR_HSI_ON;
    while (!(RCC_CR & RCC_CR_HSI_READY)) {
    }
    RCC_CFGR |= RCC_CFGR_FROM_HSI;
    RCC_AHB2ENR |= RCC_AHB2ENR_PORTS_A_B;
    RCC_APB1ENR1 |= RCC_APB1ENR1_TIM2_I2C1;
    RCC_APB2ENR |= RCC_APB2ENR_USART1;

    stm32_hand_over(GPIOA, 0, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOA, 1, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOB, 6, FUNCTION_USART1, false);
    stm32_hand_over(GPIOB, 8, FUNCTION_I2C1, true);
    stm32_hand_over(GPIOB, 9, FUNCTION_I2C1, true);
    USART1_BRR = CPU_MHZ * 1000000 / BAUD;
    USART1_CR1 = USART1_CR1_SEND;
    return CPU_MHZ;
}
