/* SPDX-License-Identifier: MIT */
/* The boards with an STM32. */
#include "machine/boards/rows.h"

/* clang-format off */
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
    .limits = "It has no I2C controller, DMA or timer other than SysTick. "
              "Pins do raise EXTI interrupts. They work even if their "
              "port's clock is off, or they are left in analog mode.",
};
/* clang-format on */
