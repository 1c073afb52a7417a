/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What QEMU's STM32L4x5 lacks, and the gates of what it has. The addresses are
 * from RM0351, and the pins of ports A to E from the STM32L475's data sheet.
 */
#include "qemu/osdep.h"
#include "qemu/units.h"
#include "registers.h"

REG32(RCC_CR, 0x00)
FIELD(RCC_CR, HSION, 8, 1)
FIELD(RCC_CR, HSIKERON, 9, 1)
#define RCC_CFGR 0x08
#define RCC_AHB2ENR 0x4c
#define RCC_APB1ENR1 0x58
#define RCC_APB1ENR2 0x5c
#define RCC_APB2ENR 0x60
#define RCC_CCIPR 0x88
#define SELECT_BITS 2
#define HSI_HZ 16000000

enum {
    SELECT_PCLK,
    SELECT_SYSCLK,
    SELECT_HSI,
};

static uint64_t select_period(Stm32Soc *soc, const Stm32Unit *unit,
                              uint64_t bus_period)
{
    switch (extract32(stm32_peek(soc->rcc, RCC_CCIPR), unit->clock_select_shift,
                      SELECT_BITS)) {
    case SELECT_PCLK:
        return bus_period;
    case SELECT_SYSCLK:
        return clock_get(soc->cpu->cpuclk) /
               stm32_ahb_divider(stm32_peek(soc->rcc, RCC_CFGR));
    case SELECT_HSI:
        return stm32_peek(soc->rcc, A_RCC_CR) &
                       (R_RCC_CR_HSION_MASK | R_RCC_CR_HSIKERON_MASK)
                   ? CLOCK_PERIOD_FROM_HZ(HSI_HZ)
                   : 0;
    default:
        return 0;
    }
}

/* A port's pull-ups and pull-downs in standby */
#define PWR_PULLS(offset)       \
    { (offset), 0, 0xffff },    \
    {                           \
        (offset) + 4, 0, 0xffff \
    }

/* clang-format off */
static const Stm32Unit units[] = {
    { "RCC", NULL, 0x40021000 },
    { "EXTI", NULL, 0x40010400 },
    { "SYSCFG", NULL, 0x40010000, STM32_ENABLE(APB2ENR, 0) },
    { "GPIOA", NULL, 0x48000000, STM32_ENABLE(AHB2ENR, 0) },
    { "GPIOB", NULL, 0x48000400, STM32_ENABLE(AHB2ENR, 1) },
    { "GPIOC", NULL, 0x48000800, STM32_ENABLE(AHB2ENR, 2) },
    { "GPIOD", NULL, 0x48000c00, STM32_ENABLE(AHB2ENR, 3) },
    { "GPIOE", NULL, 0x48001000, STM32_ENABLE(AHB2ENR, 4) },
    { "GPIOF", NULL, 0x48001400, STM32_ENABLE(AHB2ENR, 5) },
    { "GPIOG", NULL, 0x48001800, STM32_ENABLE(AHB2ENR, 6) },
    { "GPIOH", NULL, 0x48001c00, STM32_ENABLE(AHB2ENR, 7) },
    { "USART1", NULL, 0x40013800, STM32_ENABLE(APB2ENR, 14) },
    { "USART2", NULL, 0x40004400, STM32_ENABLE(APB1ENR1, 17) },
    { "USART3", NULL, 0x40004800, STM32_ENABLE(APB1ENR1, 18) },
    { "UART4", NULL, 0x40004c00, STM32_ENABLE(APB1ENR1, 19) },
    { "UART5", NULL, 0x40005000, STM32_ENABLE(APB1ENR1, 20) },
    { "LPUART1", NULL, 0x40008000, STM32_ENABLE(APB1ENR2, 0) },
    { "FLASH", TYPE_STM32_REGISTERS, 0x40022000,
      STM32_REGISTER_LIST({ 0x00, 0x600, 0x7f07 }, /* ACR */
                          { 0x10 }, /* SR */
                          { 0x14, 0xc0000000 }, /* CR, locked */
                          { 0x20, 0xffeff8aa }) }, /* OPTR */
    { "PWR", TYPE_STM32_REGISTERS, 0x40007000, STM32_ENABLE(APB1ENR1, 28),
      STM32_REGISTER_LIST({ 0x00, 0x200, 0x4707, 0x4007 }, /* CR1 to CR4 */
                          { 0x04, 0, 0x6ff, 0xf1 }, { 0x08, 0x8000, 0x851f },
                          { 0x0c, 0, 0x31f },
                          { 0x10 }, { 0x14 }, { 0x18 }, /* SR1, SR2, SCR */
                          PWR_PULLS(0x20), PWR_PULLS(0x28), PWR_PULLS(0x30),
                          PWR_PULLS(0x38), PWR_PULLS(0x40), PWR_PULLS(0x48),
                          PWR_PULLS(0x50), PWR_PULLS(0x58)) },
    /* The size of the flash in KiB */
    { "SIGNATURE", TYPE_STM32_REGISTERS, 0x1fff7400,
      STM32_REGISTER_LIST({ 0x1e0, 1024 }) },
    { "DWT", TYPE_STM32_DWT, 0xe0001000 },
    { "DBGMCU", TYPE_STM32_REGISTERS, 0xe0042000,
      STM32_REGISTER_LIST({ 0x00, 0x10076415 }, /* IDCODE */
                          { 0x04, 0, UINT32_MAX }, /* CR, and what it freezes */
                          { 0x08, 0, UINT32_MAX }, { 0x0c, 0, UINT32_MAX },
                          { 0x10, 0, UINT32_MAX }) },
    { "I2C1", TYPE_STM32_I2C_V2, 0x40005400, STM32_ENABLE(APB1ENR1, 21),
      .irqs = { 31, 32 }, .clock_select_shift = 12,
      STM32_PINS({ STM32_SCL, 'B', 6, 4 }, { STM32_SCL, 'B', 8, 4 },
                 { STM32_SDA, 'B', 7, 4 }, { STM32_SDA, 'B', 9, 4 }) },
    { "I2C2", TYPE_STM32_I2C_V2, 0x40005800, STM32_ENABLE(APB1ENR1, 22),
      .irqs = { 33, 34 }, .clock_select_shift = 14,
      STM32_PINS({ STM32_SCL, 'B', 10, 4 }, { STM32_SCL, 'B', 13, 4 },
                 { STM32_SDA, 'B', 11, 4 }, { STM32_SDA, 'B', 14, 4 }) },
    { "I2C3", TYPE_STM32_I2C_V2, 0x40005c00, STM32_ENABLE(APB1ENR1, 23),
      .irqs = { 72, 73 }, .clock_select_shift = 16,
      STM32_PINS({ STM32_SCL, 'C', 0, 4 }, { STM32_SDA, 'C', 1, 4 }) },
    { "TIM1", TYPE_STM32_TIMER, 0x40012c00, STM32_ENABLE(APB2ENR, 11),
      .irqs = { 24, 25, 26, 27 }, .timer = { 16, 4, 16 },
      STM32_PINS({ STM32_CH1, 'A', 8, 1 }, { STM32_CH1, 'E', 9, 1 },
                 { STM32_CH2, 'A', 9, 1 }, { STM32_CH2, 'E', 11, 1 },
                 { STM32_CH3, 'A', 10, 1 }, { STM32_CH3, 'E', 13, 1 },
                 { STM32_CH4, 'A', 11, 1 }, { STM32_CH4, 'E', 14, 1 },
                 { STM32_ETR, 'A', 12, 1 }, { STM32_ETR, 'E', 7, 1 }) },
    { "TIM2", TYPE_STM32_TIMER, 0x40000000, STM32_ENABLE(APB1ENR1, 0),
      .irqs = { 28 }, .timer = { 32, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 0, 1 }, { STM32_CH1, 'A', 15, 1 },
                 { STM32_CH1, 'A', 5, 1 }, { STM32_CH2, 'A', 1, 1 },
                 { STM32_CH2, 'B', 3, 1 }, { STM32_CH3, 'A', 2, 1 },
                 { STM32_CH3, 'B', 10, 1 }, { STM32_CH4, 'A', 3, 1 },
                 { STM32_CH4, 'B', 11, 1 }, { STM32_ETR, 'A', 0, 14 },
                 { STM32_ETR, 'A', 15, 2 }, { STM32_ETR, 'A', 5, 2 }) },
    { "TIM3", TYPE_STM32_TIMER, 0x40000400, STM32_ENABLE(APB1ENR1, 1),
      .irqs = { 29 }, .timer = { 16, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 6, 2 }, { STM32_CH1, 'B', 4, 2 },
                 { STM32_CH1, 'C', 6, 2 }, { STM32_CH1, 'E', 3, 2 },
                 { STM32_CH2, 'A', 7, 2 }, { STM32_CH2, 'B', 5, 2 },
                 { STM32_CH2, 'C', 7, 2 }, { STM32_CH2, 'E', 4, 2 },
                 { STM32_CH3, 'B', 0, 2 }, { STM32_CH3, 'C', 8, 2 },
                 { STM32_CH3, 'E', 5, 2 }, { STM32_CH4, 'B', 1, 2 },
                 { STM32_CH4, 'C', 9, 2 }, { STM32_CH4, 'E', 6, 2 },
                 { STM32_ETR, 'D', 2, 2 }, { STM32_ETR, 'E', 2, 2 }) },
    { "TIM4", TYPE_STM32_TIMER, 0x40000800, STM32_ENABLE(APB1ENR1, 2),
      .irqs = { 30 }, .timer = { 16, 4, 0 },
      STM32_PINS({ STM32_CH1, 'B', 6, 2 }, { STM32_CH1, 'D', 12, 2 },
                 { STM32_CH2, 'B', 7, 2 }, { STM32_CH2, 'D', 13, 2 },
                 { STM32_CH3, 'B', 8, 2 }, { STM32_CH3, 'D', 14, 2 },
                 { STM32_CH4, 'B', 9, 2 }, { STM32_CH4, 'D', 15, 2 },
                 { STM32_ETR, 'E', 0, 2 }) },
    { "TIM5", TYPE_STM32_TIMER, 0x40000c00, STM32_ENABLE(APB1ENR1, 3),
      .irqs = { 50 }, .timer = { 32, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 0, 2 }, { STM32_CH2, 'A', 1, 2 },
                 { STM32_CH3, 'A', 2, 2 }, { STM32_CH4, 'A', 3, 2 }) },
    { "TIM6", TYPE_STM32_TIMER, 0x40001000, STM32_ENABLE(APB1ENR1, 4),
      .irqs = { 54 }, .timer = { 16, 0, 0 } },
    { "TIM7", TYPE_STM32_TIMER, 0x40001400, STM32_ENABLE(APB1ENR1, 5),
      .irqs = { 55 }, .timer = { 16, 0, 0 } },
    { "TIM8", TYPE_STM32_TIMER, 0x40013400, STM32_ENABLE(APB2ENR, 13),
      .irqs = { 43, 44, 45, 46 }, .timer = { 16, 4, 16 },
      STM32_PINS({ STM32_CH1, 'C', 6, 3 }, { STM32_CH2, 'C', 7, 3 },
                 { STM32_CH3, 'C', 8, 3 }, { STM32_CH4, 'C', 9, 3 },
                 { STM32_ETR, 'A', 0, 3 }) },
    { "TIM15", TYPE_STM32_TIMER, 0x40014000, STM32_ENABLE(APB2ENR, 16),
      .irqs = { 24 }, .timer = { 16, 2, 8 },
      STM32_PINS({ STM32_CH1, 'A', 2, 14 }, { STM32_CH1, 'B', 14, 14 },
                 { STM32_CH2, 'A', 3, 14 }, { STM32_CH2, 'B', 15, 14 }) },
    { "TIM16", TYPE_STM32_TIMER, 0x40014400, STM32_ENABLE(APB2ENR, 17),
      .irqs = { 25 }, .timer = { 16, 1, 8 },
      STM32_PINS({ STM32_CH1, 'A', 6, 14 }, { STM32_CH1, 'B', 8, 14 },
                 { STM32_CH1, 'E', 0, 14 }) },
    { "TIM17", TYPE_STM32_TIMER, 0x40014800, STM32_ENABLE(APB2ENR, 18),
      .irqs = { 26 }, .timer = { 16, 1, 8 },
      STM32_PINS({ STM32_CH1, 'A', 7, 14 }, { STM32_CH1, 'B', 9, 14 },
                 { STM32_CH1, 'E', 1, 14 }) },
    { 0 },
};
/* clang-format on */

static const Stm32Family family = {
    .units = units,
    .rcc_base = 0x40021000,
    .exti_base = 0x40010400,
    .syscfg_base = 0x40010000,
    .gpio_base = 0x48000000,
    .cfgr = RCC_CFGR,
    .reset_to_enable = 0x20,
    .ppre1_shift = 8,
    .ppre2_shift = 11,
    .has_combined_modes = true,
    .select_period = select_period,
};

static const TypeInfo family_types[] = {
    {
        .name = "stm32l4x5-peripherals",
        .parent = TYPE_STM32_SOC,
        .class_init = stm32_soc_family_class_init,
        .class_data = (void *)&family,
    },
};

DEFINE_TYPES(family_types)
