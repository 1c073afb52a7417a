/* SPDX-License-Identifier: MIT */
/* The STM32F405 at 16 MHz, as it starts. The console is USART1, on PB6. */
#include "stm32f4-clocks.h"

#define CPU_MHZ 16

#define USART1_SR REGISTER(0x40011000)
#define USART1_SR_TX_EMPTY 0x80u
#define USART1_DR REGISTER(0x40011004)
#define USART1_BRR REGISTER(0x40011008)
#define USART1_CR1 REGISTER(0x4001100c)
#define USART1_CR1_SEND 0x2008u

void board_put(char character)
{
    while (!(USART1_SR & USART1_SR_TX_EMPTY)) {
    }
    USART1_DR = (uint8_t)character;
}

uint32_t stm32_start_chip(void)
{
    stm32f4_start_clocks();
    stm32_hand_over(GPIOA, 0, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOA, 1, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOB, 6, FUNCTION_USART1, false);
    stm32_hand_over(GPIOB, 8, FUNCTION_I2C1, true);
    stm32_hand_over(GPIOB, 9, FUNCTION_I2C1, true);
    USART1_BRR = CPU_MHZ * 1000000 / BAUD;
    USART1_CR1 = USART1_CR1_SEND;
    return CPU_MHZ;
}
