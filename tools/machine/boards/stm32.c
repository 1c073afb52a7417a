/* SPDX-License-Identifier: MIT */
/* The boards with an STM32. */
#include "machine/boards/rows.h"

/* clang-format off */
#define LIMITS(crystal)                                                        \
    "The firmware gives each wired pin to GPIO, an I2C controller or a "       \
    "timer. There is no DMA, SPI, ADC, RTC, watchdog, CAN or USB, timers "     \
    "drive no pins, and the flash cannot be written. The crystal has "         \
    crystal "."

const Board board_b_l475e_iot01a = {
    .name = "b-l475e-iot01a",
    .description = "ST's STM32L475 discovery kit, Cortex-M4",
    .ports = PORTS({ "PA", 0x48000000, 16 }, { "PB", 0x48000400, 16 },
                   { "PC", 0x48000800, 16 }, { "PD", 0x48000c00, 16 },
                   { "PE", 0x48001000, 16 }, { "PH", 0x48001c00, 2 }),
    .scl = "PB8", .sda = "PB9",
    .example = "b-l475e-iot01a", .line_sync = "PA0", .field_sync = "PA1",
    .console = "USART1",
    .flash = { .bytes = MIB, .address = 0x08000000, .boots = true },
    .limits = LIMITS("8 MHz"),
};

const Board board_netduinoplus2 = {
    .name = "netduinoplus2",
    .description = "Netduino Plus 2, STM32F405, Cortex-M4",
    .ports = PORTS({ "PA", 0x40020000, 16 }, { "PB", 0x40020400, 16 },
                   { "PC", 0x40020800, 16 }, { "PD", 0x40020c00, 16 },
                   { "PE", 0x40021000, 16 }),
    .scl = "PB8", .sda = "PB9",
    .example = "netduinoplus2", .line_sync = "PA0", .field_sync = "PA1",
    .more_uarts = 2, .console = "USART1, USART2 and USART3",
    .flash = { .bytes = MIB, .address = 0x08000000, .boots = true },
    .limits = LIMITS("25 MHz"),
};

const Board board_stm32vldiscovery = {
    .name = "stm32vldiscovery",
    .description = "ST's STM32F100 discovery kit, Cortex-M3",
    .ports = PORTS({ "PA", 0x40010800, 16 }, { "PB", 0x40010c00, 16 },
                   { "PC", 0x40011000, 16 }, { "PD", 0x40011400, 16 },
                   { "PE", 0x40011800, 16 }),
    .scl = "PB8", .sda = "PB9",
    .example = "stm32vldiscovery", .line_sync = "PA0", .field_sync = "PA1",
    .more_uarts = 2, .console = "USART1, USART2 and USART3",
    .flash = { .bytes = 128 * KIB, .address = 0x08000000, .boots = true },
    .limits = LIMITS("8 MHz"),
};
/* clang-format on */
