/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The STM32F405. The addresses are from RM0090, and the pins of ports A to E
 * from its data sheet.
 */
#include "qemu/osdep.h"
#include "qemu/units.h"
#include "registers.h"

REG32(PLLCFGR, 0x04)
FIELD(PLLCFGR, M, 0, 6)
FIELD(PLLCFGR, N, 6, 9)
FIELD(PLLCFGR, P, 16, 2)
FIELD(PLLCFGR, SRC, 22, 1)
#define RCC_CFGR 0x08
#define RCC_AHB1ENR 0x30
#define RCC_APB1ENR 0x40
#define RCC_APB2ENR 0x44
#define RCC_BDCR 0x70
#define RCC_CSR 0x74
#define MIN_M 2

static uint32_t pll_bits(hwaddr offset)
{
    return offset == A_PLLCFGR ? UINT32_MAX : 0;
}

static bool pll_uses_hse(const uint32_t *rcc)
{
    return FIELD_EX32(rcc[R_PLLCFGR], PLLCFGR, SRC);
}

static uint64_t pll_hz(const uint32_t *rcc, uint64_t source_hz)
{
    uint64_t m = FIELD_EX32(rcc[R_PLLCFGR], PLLCFGR, M);
    uint64_t n = FIELD_EX32(rcc[R_PLLCFGR], PLLCFGR, N);
    uint64_t p = FIELD_EX32(rcc[R_PLLCFGR], PLLCFGR, P);

    return m < MIN_M ? 0 : source_hz * n / (m * 2 * (p + 1));
}

static const Stm32fClockTree clock_tree = {
    .hsi_hz = 16000000,
    .bdcr = RCC_BDCR,
    .csr = RCC_CSR,
    .pll_bits = pll_bits,
    .pll_uses_hse = pll_uses_hse,
    .pll_hz = pll_hz,
};

/* clang-format off */
static const Stm32Unit units[] = {
    { "RCC", TYPE_STM32F_RCC, 0x40023800,
      STM32_REGISTER_LIST({ 0x00, 0x83, 0x050d00f9 }, /* CR */
                          { A_PLLCFGR, 0x24003010, 0x0f437fff },
                          { RCC_CFGR, 0, 0xfffffcf3 },
                          { 0x0c, 0, 0, 0x3f00 }, /* CIR */
                          /* For each bus: resets, enables, enables in sleep */
                          { 0x10, 0, 0x226011ff }, { 0x14, 0, 0xf1 },
                          { 0x18, 0, 0x1 }, { 0x20, 0, 0x36fec9ff },
                          { 0x24, 0, 0x74933 },
                          { RCC_AHB1ENR, 0x100000, 0x7e7411ff },
                          { 0x34, 0, 0xf1 }, { 0x38, 0, 0x1 },
                          { RCC_APB1ENR, 0, 0x36fec9ff },
                          { RCC_APB2ENR, 0, 0x75f33 },
                          { 0x50, 0x7e6791ff, 0x7e6791ff },
                          { 0x54, 0xf1, 0xf1 }, { 0x58, 0x1, 0x1 },
                          { 0x60, 0x36fec9ff, 0x36fec9ff },
                          { 0x64, 0x75f33, 0x75f33 },
                          { RCC_BDCR, 0, 0x18305 },
                          { RCC_CSR, 0x0e000000, 0x1 },
                          { 0x84, 0x20003000, 0x70007fc0 }) }, /* PLLI2SCFGR */
    { "EXTI", TYPE_STM32F_EXTI, 0x40013c00,
      .irqs = { 6, 7, 8, 9, 10, 23, 40 } },
    { "SYSCFG", TYPE_STM32_REGISTERS, 0x40013800, STM32_ENABLE(APB2ENR, 14),
      STM32_REGISTER_LIST({ 0x00, 0, 0, 0x3 }, /* MEMRMP */
                          { 0x08, 0, 0xffff }, { 0x0c, 0, 0xffff }, /* EXTICR */
                          { 0x10, 0, 0xffff }, { 0x14, 0, 0xffff }) },
    { "GPIOA", TYPE_STM32L4_GPIO, 0x40020000, STM32_ENABLE(AHB1ENR, 0),
      .gpio_reset = { 0xa8000000, 0x0c000000, 0x64000000 } },
    { "GPIOB", TYPE_STM32L4_GPIO, 0x40020400, STM32_ENABLE(AHB1ENR, 1),
      .gpio_reset = { 0x280, 0xc0, 0x100 } },
    { "GPIOC", TYPE_STM32L4_GPIO, 0x40020800, STM32_ENABLE(AHB1ENR, 2) },
    { "GPIOD", TYPE_STM32L4_GPIO, 0x40020c00, STM32_ENABLE(AHB1ENR, 3) },
    { "GPIOE", TYPE_STM32L4_GPIO, 0x40021000, STM32_ENABLE(AHB1ENR, 4) },
    { "GPIOF", TYPE_STM32L4_GPIO, 0x40021400, STM32_ENABLE(AHB1ENR, 5) },
    { "GPIOG", TYPE_STM32L4_GPIO, 0x40021800, STM32_ENABLE(AHB1ENR, 6) },
    { "GPIOH", TYPE_STM32L4_GPIO, 0x40021c00, STM32_ENABLE(AHB1ENR, 7) },
    { "GPIOI", TYPE_STM32L4_GPIO, 0x40022000, STM32_ENABLE(AHB1ENR, 8) },
    { "USART1", TYPE_STM32F_USART, 0x40011000, STM32_ENABLE(APB2ENR, 4),
      .irqs = { 37 }, .serial = 0 },
    { "USART2", TYPE_STM32F_USART, 0x40004400, STM32_ENABLE(APB1ENR, 17),
      .irqs = { 38 }, .serial = 1 },
    { "USART3", TYPE_STM32F_USART, 0x40004800, STM32_ENABLE(APB1ENR, 18),
      .irqs = { 39 }, .serial = 2 },
    { "UART4", TYPE_STM32F_USART, 0x40004c00, STM32_ENABLE(APB1ENR, 19),
      .irqs = { 52 }, .serial = 3 },
    { "UART5", TYPE_STM32F_USART, 0x40005000, STM32_ENABLE(APB1ENR, 20),
      .irqs = { 53 }, .serial = 4 },
    { "USART6", TYPE_STM32F_USART, 0x40011400, STM32_ENABLE(APB2ENR, 5),
      .irqs = { 71 }, .serial = 5 },
    { "FLASH", TYPE_STM32_REGISTERS, 0x40023c00,
      STM32_REGISTER_LIST({ 0x00, 0, 0x1f07 }, /* ACR */
                          { 0x0c }, /* SR */
                          { 0x10, 0x80000000 }, /* CR, locked */
                          { 0x14, 0x0fffaaed }) }, /* OPTCR */
    { "PWR", TYPE_STM32_REGISTERS, 0x40007000, STM32_ENABLE(APB1ENR, 28),
      STM32_REGISTER_LIST({ 0x00, 0x4000, 0x43f3, 0x13 }, /* CR */
                          { 0x04, 0x4000, 0x300, 0x200 }) }, /* CSR */
    /* The size of the flash in KiB */
    { "SIGNATURE", TYPE_STM32_REGISTERS, 0x1fff7800,
      STM32_REGISTER_LIST({ 0x220, 1024 << 16 }) },
    { "DWT", TYPE_STM32_DWT, 0xe0001000 },
    { "DBGMCU", TYPE_STM32_REGISTERS, 0xe0042000,
      STM32_REGISTER_LIST({ 0x00, 0x10076413 }, /* IDCODE */
                          { 0x04, 0, UINT32_MAX }, /* CR, and what it freezes */
                          { 0x08, 0, UINT32_MAX }, { 0x0c, 0, UINT32_MAX }) },
    { "I2C1", TYPE_STM32_I2C_V1, 0x40005400, STM32_ENABLE(APB1ENR, 21),
      .irqs = { 31, 32 },
      STM32_PINS({ STM32_SCL, 'B', 6, 4 }, { STM32_SCL, 'B', 8, 4 },
                 { STM32_SDA, 'B', 7, 4 }, { STM32_SDA, 'B', 9, 4 }) },
    { "I2C2", TYPE_STM32_I2C_V1, 0x40005800, STM32_ENABLE(APB1ENR, 22),
      .irqs = { 33, 34 },
      STM32_PINS({ STM32_SCL, 'B', 10, 4 }, { STM32_SDA, 'B', 11, 4 }) },
    { "I2C3", TYPE_STM32_I2C_V1, 0x40005c00, STM32_ENABLE(APB1ENR, 23),
      .irqs = { 72, 73 },
      STM32_PINS({ STM32_SCL, 'A', 8, 4 }, { STM32_SDA, 'C', 9, 4 }) },
    { "TIM1", TYPE_STM32_TIMER, 0x40010000, STM32_ENABLE(APB2ENR, 0),
      .irqs = { 24, 25, 26, 27 }, .timer = { 16, 4, 8 },
      STM32_PINS({ STM32_CH1, 'A', 8, 1 }, { STM32_CH1, 'E', 9, 1 },
                 { STM32_CH2, 'A', 9, 1 }, { STM32_CH2, 'E', 11, 1 },
                 { STM32_CH3, 'A', 10, 1 }, { STM32_CH3, 'E', 13, 1 },
                 { STM32_CH4, 'A', 11, 1 }, { STM32_CH4, 'E', 14, 1 },
                 { STM32_ETR, 'A', 12, 1 }, { STM32_ETR, 'E', 7, 1 }) },
    { "TIM2", TYPE_STM32_TIMER, 0x40000000, STM32_ENABLE(APB1ENR, 0),
      .irqs = { 28 }, .timer = { 32, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 0, 1 }, { STM32_CH1, 'A', 15, 1 },
                 { STM32_CH1, 'A', 5, 1 }, { STM32_CH2, 'A', 1, 1 },
                 { STM32_CH2, 'B', 3, 1 }, { STM32_CH3, 'A', 2, 1 },
                 { STM32_CH3, 'B', 10, 1 }, { STM32_CH4, 'A', 3, 1 },
                 { STM32_CH4, 'B', 11, 1 }, { STM32_ETR, 'A', 0, 1 },
                 { STM32_ETR, 'A', 15, 1 }, { STM32_ETR, 'A', 5, 1 }) },
    { "TIM3", TYPE_STM32_TIMER, 0x40000400, STM32_ENABLE(APB1ENR, 1),
      .irqs = { 29 }, .timer = { 16, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 6, 2 }, { STM32_CH1, 'B', 4, 2 },
                 { STM32_CH1, 'C', 6, 2 }, { STM32_CH2, 'A', 7, 2 },
                 { STM32_CH2, 'B', 5, 2 }, { STM32_CH2, 'C', 7, 2 },
                 { STM32_CH3, 'B', 0, 2 }, { STM32_CH3, 'C', 8, 2 },
                 { STM32_CH4, 'B', 1, 2 }, { STM32_CH4, 'C', 9, 2 },
                 { STM32_ETR, 'D', 2, 2 }) },
    { "TIM4", TYPE_STM32_TIMER, 0x40000800, STM32_ENABLE(APB1ENR, 2),
      .irqs = { 30 }, .timer = { 16, 4, 0 },
      STM32_PINS({ STM32_CH1, 'B', 6, 2 }, { STM32_CH1, 'D', 12, 2 },
                 { STM32_CH2, 'B', 7, 2 }, { STM32_CH2, 'D', 13, 2 },
                 { STM32_CH3, 'B', 8, 2 }, { STM32_CH3, 'D', 14, 2 },
                 { STM32_CH4, 'B', 9, 2 }, { STM32_CH4, 'D', 15, 2 },
                 { STM32_ETR, 'E', 0, 2 }) },
    { "TIM5", TYPE_STM32_TIMER, 0x40000c00, STM32_ENABLE(APB1ENR, 3),
      .irqs = { 50 }, .timer = { 32, 4, 0 },
      STM32_PINS({ STM32_CH1, 'A', 0, 2 }, { STM32_CH2, 'A', 1, 2 },
                 { STM32_CH3, 'A', 2, 2 }, { STM32_CH4, 'A', 3, 2 }) },
    { "TIM6", TYPE_STM32_TIMER, 0x40001000, STM32_ENABLE(APB1ENR, 4),
      .irqs = { 54 }, .timer = { 16, 0, 0 } },
    { "TIM7", TYPE_STM32_TIMER, 0x40001400, STM32_ENABLE(APB1ENR, 5),
      .irqs = { 55 }, .timer = { 16, 0, 0 } },
    { "TIM8", TYPE_STM32_TIMER, 0x40010400, STM32_ENABLE(APB2ENR, 1),
      .irqs = { 43, 44, 45, 46 }, .timer = { 16, 4, 8 },
      STM32_PINS({ STM32_CH1, 'C', 6, 3 }, { STM32_CH2, 'C', 7, 3 },
                 { STM32_CH3, 'C', 8, 3 }, { STM32_CH4, 'C', 9, 3 },
                 { STM32_ETR, 'A', 0, 3 }) },
    { "TIM9", TYPE_STM32_TIMER, 0x40014000, STM32_ENABLE(APB2ENR, 16),
      .irqs = { 24 }, .timer = { 16, 2, 0 },
      STM32_PINS({ STM32_CH1, 'A', 2, 3 }, { STM32_CH1, 'E', 5, 3 },
                 { STM32_CH2, 'A', 3, 3 }, { STM32_CH2, 'E', 6, 3 }) },
    { "TIM10", TYPE_STM32_TIMER, 0x40014400, STM32_ENABLE(APB2ENR, 17),
      .irqs = { 25 }, .timer = { 16, 1, 0 },
      STM32_PINS({ STM32_CH1, 'B', 8, 3 }) },
    { "TIM11", TYPE_STM32_TIMER, 0x40014800, STM32_ENABLE(APB2ENR, 18),
      .irqs = { 26 }, .timer = { 16, 1, 0 },
      STM32_PINS({ STM32_CH1, 'B', 9, 3 }) },
    { "TIM12", TYPE_STM32_TIMER, 0x40001800, STM32_ENABLE(APB1ENR, 6),
      .irqs = { 43 }, .timer = { 16, 2, 0 },
      STM32_PINS({ STM32_CH1, 'B', 14, 9 }, { STM32_CH2, 'B', 15, 9 }) },
    { "TIM13", TYPE_STM32_TIMER, 0x40001c00, STM32_ENABLE(APB1ENR, 7),
      .irqs = { 44 }, .timer = { 16, 1, 0 },
      STM32_PINS({ STM32_CH1, 'A', 6, 9 }) },
    { "TIM14", TYPE_STM32_TIMER, 0x40002000, STM32_ENABLE(APB1ENR, 8),
      .irqs = { 45 }, .timer = { 16, 1, 0 },
      STM32_PINS({ STM32_CH1, 'A', 7, 9 }) },
    { 0 },
};
/* clang-format on */

static const Stm32Range rams[] = {
    { "SRAM", 0x20000000, 128 * KiB },
    { "CCM", 0x10000000, 64 * KiB },
    { "BKPSRAM", 0x40024000, 4 * KiB },
    { 0 },
};

static const Stm32Range stubs[] = {
    { "RTC", 0x40002800 },
    { "WWDG", 0x40002c00 },
    { "IWDG", 0x40003000 },
    { "I2S2ext", 0x40003400 },
    { "SPI2", 0x40003800 },
    { "SPI3", 0x40003c00 },
    { "I2S3ext", 0x40004000 },
    { "CAN1", 0x40006400 },
    { "CAN2", 0x40006800 },
    { "DAC", 0x40007400 },
    { "ADC", 0x40012000 },
    { "SDIO", 0x40012c00 },
    { "SPI1", 0x40013000 },
    { "CRC", 0x40023000 },
    { "DMA1", 0x40026000 },
    { "DMA2", 0x40026400 },
    { "ETH", 0x40028000, 0x1400 },
    { "OTG_HS", 0x40040000, 0x40000 },
    { "OTG_FS", 0x50000000, 0x40000 },
    { "DCMI", 0x50050000 },
    { "RNG", 0x50060800 },
    { "FSMC", 0xa0000000, 0x1000 },
    { 0 },
};

static const Stm32Family family = {
    .units = units,
    .rcc_base = 0x40023800,
    .exti_base = 0x40013c00,
    .syscfg_base = 0x40013800,
    .gpio_base = 0x40020000,
    .cfgr = RCC_CFGR,
    .reset_to_enable = 0x20,
    .ppre1_shift = 10,
    .ppre2_shift = 13,
    .cpu_type = ARM_CPU_TYPE_NAME("cortex-m4"),
    .irq_count = 82,
    .flash_bytes = MiB,
    .rams = rams,
    .stubs = stubs,
    .clock_tree = &clock_tree,
};

static const TypeInfo family_types[] = {
    {
        .name = TYPE_STM32F405_MCU,
        .parent = TYPE_STM32_SOC,
        .class_init = stm32_soc_family_class_init,
        .class_data = (void *)&family,
    },
};

DEFINE_TYPES(family_types)
