/* SPDX-License-Identifier: MIT */
/* What the STM32F405 and the STM32F746 have at the same addresses */
#ifndef FIRMWARE_GPIO_STM32F4_CLOCKS_H
#define FIRMWARE_GPIO_STM32F4_CLOCKS_H

#include "stm32.h"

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

static inline void stm32f4_start_clocks(void)
{
    RCC_AHB1ENR |= RCC_AHB1ENR_PORTS_A_B;
    RCC_APB1ENR |= RCC_APB1ENR_TIM2_I2C1;
    RCC_APB2ENR |= RCC_APB2ENR_USART1;
    /* The clocks take two cycles to start. */
    (void)RCC_APB2ENR;
}

#endif
