/* SPDX-License-Identifier: MIT */
/* The STM32F405 at 16 MHz, as it starts. The console is USART1, on PB6. */
#include "stm32.h"

#define CPU_MHZ 16

#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_AHB1ENR_PORTS_A_B 0x3u
#define RCC_APB1ENR REGISTER(0x40023840)
#define RCC_APB1ENR_TIM2_I2C1 (1u << 21 | 0x1u)
#define RCC_APB2ENR REGISTER(0x40023844)
#define RCC_APB2ENR_USART1 (1u << 4)

#define GPIOA 0x40020000
#define GPIOB 0x40020400
#define FUNCTION_TIM2 1
#define FUNCTION_I2C1 4
#define FUNCTION_USART1 7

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
    RCC_AHB1ENR |= RCC_AHB1ENR_PORTS_A_B;
    RCC_APB1ENR |= RCC_APB1ENR_TIM2_I2C1;
    RCC_APB2ENR |= RCC_APB2ENR_USART1;
    /* The clocks take two cycles to start. */
    (void)RCC_APB2ENR;

    stm32_hand_over(GPIOA, 0, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOA, 1, FUNCTION_TIM2, false);
    stm32_hand_over(GPIOB, 6, FUNCTION_USART1, false);
    stm32_hand_over(GPIOB, 8, FUNCTION_I2C1, true);
    stm32_hand_over(GPIOB, 9, FUNCTION_I2C1, true);
    USART1_BRR = CPU_MHZ * 1000000 / BAUD;
    USART1_CR1 = USART1_CR1_SEND;
    return CPU_MHZ;
}
