/* SPDX-License-Identifier: MIT */
/* The board with a Stellaris. */
#include "machine/boards/rows.h"

/* clang-format off */
const Board board_lm3s6965evb = {
    .name = "lm3s6965evb",
    .description = "Stellaris evaluation board, Cortex-M3",
    .buses = CONTROLLERS(0, 0x40020000, 0x40021000),
    .ports = PORTS({ "PA", 0x40004000, 8 }, { "PB", 0x40005000, 8 },
                   { "PC", 0x40006000, 8 }, { "PD", 0x40007000, 8 },
                   { "PE", 0x40024000, 4 }, { "PF", 0x40025000, 4 },
                   { "PG", 0x40026000, 2 }),
    .console = "UART0",
    .flash = { .bytes = 256 * KIB, .boots = true },
    .card = BOARD_CARD_DATA,
    .ethernet_ports = 1,
    .limits = "Its I2C controllers take no time, and reach the chip by "
              "--i2c-bus, not through pins. Its timers cannot capture "
              "edges. Pins do raise interrupts.",
};
/* clang-format on */
