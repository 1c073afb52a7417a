/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The STM32F100 with 128 KiB of flash. The addresses and the remapping of pins
 * are from RM0041.
 */
#include "qemu/osdep.h"
#include "qemu/units.h"
#include "registers.h"

REG32(CFGR, 0x04)
FIELD(CFGR, PLLSRC, 16, 1)
FIELD(CFGR, PLLXTPRE, 17, 1)
FIELD(CFGR, PLLMUL, 18, 4)
#define RCC_APB2ENR 0x18
#define RCC_APB1ENR 0x1c
#define RCC_BDCR 0x20
#define RCC_CSR 0x24
REG32(CFGR2, 0x2c)
FIELD(CFGR2, PREDIV1, 0, 4)
#define MAX_PLL_FACTOR 16
#define AFIO_MAPR 0x04
#define AFIO_MAPR2 0x1c

static uint32_t pll_bits(hwaddr offset)
{
    if (offset == A_CFGR) {
        return R_CFGR_PLLSRC_MASK | R_CFGR_PLLXTPRE_MASK | R_CFGR_PLLMUL_MASK;
    }
    return offset == A_CFGR2 ? R_CFGR2_PREDIV1_MASK : 0;
}

static bool pll_uses_hse(const uint32_t *rcc)
{
    return FIELD_EX32(rcc[R_CFGR], CFGR, PLLSRC);
}

static uint64_t pll_hz(const uint32_t *rcc, uint64_t source_hz)
{
    return source_hz *
           MIN(FIELD_EX32(rcc[R_CFGR], CFGR, PLLMUL) + 2, MAX_PLL_FACTOR) /
           (pll_uses_hse(rcc) ? FIELD_EX32(rcc[R_CFGR2], CFGR2, PREDIV1) + 1
                              : 2);
}

/* PLLXTPRE and the lowest bit of PREDIV1 are one bit. */
static void rcc_written(uint32_t *rcc, hwaddr offset)
{
    if (offset == A_CFGR) {
        rcc[R_CFGR2] = deposit32(rcc[R_CFGR2], 0, 1,
                                 FIELD_EX32(rcc[R_CFGR], CFGR, PLLXTPRE));
    } else {
        rcc[R_CFGR] = FIELD_DP32(rcc[R_CFGR], CFGR, PLLXTPRE, rcc[R_CFGR2] & 1);
    }
}

static const Stm32fClockTree clock_tree = {
    .hsi_hz = 8000000,
    .bdcr = RCC_BDCR,
    .csr = RCC_CSR,
    .pll_bits = pll_bits,
    .pll_uses_hse = pll_uses_hse,
    .pll_hz = pll_hz,
    .written = rcc_written,
};

/* clang-format off */
static const Stm32Unit units[] = {
    { "RCC", TYPE_STM32F_RCC, 0x40021000,
      STM32_REGISTER_LIST({ 0x00, 0x83, 0x010d00f9 }, /* CR */
                          { A_CFGR, 0, 0x073ffff3 },
                          { 0x08, 0, 0, 0x1f00 }, /* CIR */
                          { 0x0c, 0, 0x75a7d }, /* APB2RSTR */
                          { 0x10, 0, 0x78664837 }, /* APB1RSTR */
                          { 0x14, 0x14, 0x55 }, /* AHBENR */
                          { RCC_APB2ENR, 0, 0x75a7d },
                          { RCC_APB1ENR, 0, 0x78664837 },
                          { RCC_BDCR, 0, 0x18305 },
                          { RCC_CSR, 0x0c000000, 0x1 },
                          { A_CFGR2, 0, R_CFGR2_PREDIV1_MASK }) },
    { "EXTI", TYPE_STM32F_EXTI, 0x40010400,
      .irqs = { 6, 7, 8, 9, 10, 23, 40 } },
    { "AFIO", TYPE_STM32_REGISTERS, 0x40010000, STM32_ENABLE(APB2ENR, 0),
      STM32_REGISTER_LIST({ AFIO_MAPR, 0, 0x9fff }, { AFIO_MAPR2, 0, 0x81f },
                          { 0x08, 0, 0xffff }, { 0x0c, 0, 0xffff }, /* EXTICR */
                          { 0x10, 0, 0xffff }, { 0x14, 0, 0xffff }) },
    { "GPIOA", TYPE_STM32F1_GPIO, 0x40010800, STM32_ENABLE(APB2ENR, 2) },
    { "GPIOB", TYPE_STM32F1_GPIO, 0x40010c00, STM32_ENABLE(APB2ENR, 3) },
    { "GPIOC", TYPE_STM32F1_GPIO, 0x40011000, STM32_ENABLE(APB2ENR, 4) },
    { "GPIOD", TYPE_STM32F1_GPIO, 0x40011400, STM32_ENABLE(APB2ENR, 5) },
    { "GPIOE", TYPE_STM32F1_GPIO, 0x40011800, STM32_ENABLE(APB2ENR, 6) },
    { "USART1", TYPE_STM32F_USART, 0x40013800, STM32_ENABLE(APB2ENR, 14),
      .irqs = { 37 }, .serial = 0 },
    { "USART2", TYPE_STM32F_USART, 0x40004400, STM32_ENABLE(APB1ENR, 17),
      .irqs = { 38 }, .serial = 1 },
    { "USART3", TYPE_STM32F_USART, 0x40004800, STM32_ENABLE(APB1ENR, 18),
      .irqs = { 39 }, .serial = 2 },
    { "FLASH", TYPE_STM32_REGISTERS, 0x40022000,
      STM32_REGISTER_LIST({ 0x00, 0, 0x8 }, /* ACR; it has no wait states */
                          { 0x0c }, /* SR */
                          { 0x10, 0x80 }, /* CR, locked */
                          { 0x1c, 0x03fffffc }) }, /* OBR */
    { "PWR", TYPE_STM32_REGISTERS, 0x40007000, STM32_ENABLE(APB1ENR, 28),
      STM32_REGISTER_LIST({ 0x00, 0, 0x1f3, 0x13 }, /* CR */
                          { 0x04, 0, 0x100 }) }, /* CSR */
    /* The size of the flash in KiB */
    { "SIGNATURE", TYPE_STM32_REGISTERS, 0x1ffff400,
      STM32_REGISTER_LIST({ 0x3e0, 128 }) },
    { "DWT", TYPE_STM32_DWT, 0xe0001000 },
    { "DBGMCU", TYPE_STM32_REGISTERS, 0xe0042000,
      STM32_REGISTER_LIST({ 0x00, 0x10016420 }, /* IDCODE */
                          { 0x04, 0, UINT32_MAX }) },
    { "I2C1", TYPE_STM32_I2C_V1, 0x40005400, STM32_ENABLE(APB1ENR, 21),
      .irqs = { 31, 32 }, .remap = { AFIO_MAPR, 1, 1 },
      STM32_PINS({ STM32_SCL, 'B', 6, 0x1 }, { STM32_SCL, 'B', 8, 0x2 },
                 { STM32_SDA, 'B', 7, 0x1 }, { STM32_SDA, 'B', 9, 0x2 }) },
    { "I2C2", TYPE_STM32_I2C_V1, 0x40005800, STM32_ENABLE(APB1ENR, 22),
      .irqs = { 33, 34 },
      STM32_PINS({ STM32_SCL, 'B', 10, 0x1 }, { STM32_SDA, 'B', 11, 0x1 }) },
    { "TIM1", TYPE_STM32_TIMER, 0x40012c00, STM32_ENABLE(APB2ENR, 11),
      .irqs = { 24, 25, 26, 27 }, .timer = { 16, 4, 8 },
      .remap = { AFIO_MAPR, 6, 2 },
      STM32_PINS({ STM32_CH1, 'A', 8, 0x3 }, { STM32_CH1, 'E', 9, 0x8 },
                 { STM32_CH2, 'A', 9, 0x3 }, { STM32_CH2, 'E', 11, 0x8 },
                 { STM32_CH3, 'A', 10, 0x3 }, { STM32_CH3, 'E', 13, 0x8 },
                 { STM32_CH4, 'A', 11, 0x3 }, { STM32_CH4, 'E', 14, 0x8 },
                 { STM32_ETR, 'A', 12, 0x3 }, { STM32_ETR, 'E', 7, 0x8 }) },
    { "TIM2", TYPE_STM32_TIMER, 0x40000000, STM32_ENABLE(APB1ENR, 0),
      .irqs = { 28 }, .timer = { 16, 4, 0 }, .remap = { AFIO_MAPR, 8, 2 },
      STM32_PINS({ STM32_CH1, 'A', 0, 0x5 }, { STM32_CH1, 'A', 15, 0xa },
                 { STM32_CH2, 'A', 1, 0x5 }, { STM32_CH2, 'B', 3, 0xa },
                 { STM32_CH3, 'A', 2, 0x3 }, { STM32_CH3, 'B', 10, 0xc },
                 { STM32_CH4, 'A', 3, 0x3 }, { STM32_CH4, 'B', 11, 0xc },
                 { STM32_ETR, 'A', 0, 0x5 }, { STM32_ETR, 'A', 15, 0xa }) },
    { "TIM3", TYPE_STM32_TIMER, 0x40000400, STM32_ENABLE(APB1ENR, 1),
      .irqs = { 29 }, .timer = { 16, 4, 0 }, .remap = { AFIO_MAPR, 10, 2 },
      STM32_PINS({ STM32_CH1, 'A', 6, 0x1 }, { STM32_CH1, 'B', 4, 0x4 },
                 { STM32_CH1, 'C', 6, 0x8 }, { STM32_CH2, 'A', 7, 0x1 },
                 { STM32_CH2, 'B', 5, 0x4 }, { STM32_CH2, 'C', 7, 0x8 },
                 { STM32_CH3, 'B', 0, 0x5 }, { STM32_CH3, 'C', 8, 0x8 },
                 { STM32_CH4, 'B', 1, 0x5 }, { STM32_CH4, 'C', 9, 0x8 },
                 { STM32_ETR, 'D', 2, 0xf }) },
    { "TIM4", TYPE_STM32_TIMER, 0x40000800, STM32_ENABLE(APB1ENR, 2),
      .irqs = { 30 }, .timer = { 16, 4, 0 }, .remap = { AFIO_MAPR, 12, 1 },
      STM32_PINS({ STM32_CH1, 'B', 6, 0x1 }, { STM32_CH1, 'D', 12, 0x2 },
                 { STM32_CH2, 'B', 7, 0x1 }, { STM32_CH2, 'D', 13, 0x2 },
                 { STM32_CH3, 'B', 8, 0x1 }, { STM32_CH3, 'D', 14, 0x2 },
                 { STM32_CH4, 'B', 9, 0x1 }, { STM32_CH4, 'D', 15, 0x2 },
                 { STM32_ETR, 'E', 0, 0x3 }) },
    { "TIM6", TYPE_STM32_TIMER, 0x40001000, STM32_ENABLE(APB1ENR, 4),
      .irqs = { 54 }, .timer = { 16, 0, 0 } },
    { "TIM7", TYPE_STM32_TIMER, 0x40001400, STM32_ENABLE(APB1ENR, 5),
      .irqs = { 55 }, .timer = { 16, 0, 0 } },
    { "TIM15", TYPE_STM32_TIMER, 0x40014000, STM32_ENABLE(APB2ENR, 16),
      .irqs = { 24 }, .timer = { 16, 2, 8 }, .remap = { AFIO_MAPR2, 0, 1 },
      STM32_PINS({ STM32_CH1, 'A', 2, 0x1 }, { STM32_CH1, 'B', 14, 0x2 },
                 { STM32_CH2, 'A', 3, 0x1 }, { STM32_CH2, 'B', 15, 0x2 }) },
    { "TIM16", TYPE_STM32_TIMER, 0x40014400, STM32_ENABLE(APB2ENR, 17),
      .irqs = { 25 }, .timer = { 16, 1, 8 }, .remap = { AFIO_MAPR2, 1, 1 },
      STM32_PINS({ STM32_CH1, 'A', 6, 0x2 }, { STM32_CH1, 'B', 8, 0x1 }) },
    { "TIM17", TYPE_STM32_TIMER, 0x40014800, STM32_ENABLE(APB2ENR, 18),
      .irqs = { 26 }, .timer = { 16, 1, 8 }, .remap = { AFIO_MAPR2, 2, 1 },
      STM32_PINS({ STM32_CH1, 'A', 7, 0x2 }, { STM32_CH1, 'B', 9, 0x1 }) },
    { 0 },
};
/* clang-format on */

static const Stm32Range rams[] = {
    { "SRAM", 0x20000000, 8 * KiB },
    { 0 },
};

static const Stm32Range stubs[] = {
    { "RTC", 0x40002800 },  { "WWDG", 0x40002c00 }, { "IWDG", 0x40003000 },
    { "SPI2", 0x40003800 }, { "BKP", 0x40006c00 },  { "DAC", 0x40007400 },
    { "CEC", 0x40007800 },  { "ADC1", 0x40012400 }, { "SPI1", 0x40013000 },
    { "DMA1", 0x40020000 }, { "CRC", 0x40023000 },  { 0 },
};

static const Stm32Family family = {
    .units = units,
    .rcc_base = 0x40021000,
    .exti_base = 0x40010400,
    .syscfg_base = 0x40010000,
    .gpio_base = 0x40010800,
    .cfgr = A_CFGR,
    .reset_to_enable = 0x0c,
    .ppre1_shift = 8,
    .ppre2_shift = 11,
    .remaps = true,
    .cpu_type = ARM_CPU_TYPE_NAME("cortex-m3"),
    .irq_count = 61,
    .flash_bytes = 128 * KiB,
    .rams = rams,
    .stubs = stubs,
    .clock_tree = &clock_tree,
};

static const TypeInfo family_types[] = {
    {
        .name = TYPE_STM32F100_MCU,
        .parent = TYPE_STM32_SOC,
        .class_init = stm32_soc_family_class_init,
        .class_data = (void *)&family,
    },
};

DEFINE_TYPES(family_types)
