/* SPDX-License-Identifier: MIT */
/* The board with an nRF51. */
#include "machine/boards/rows.h"

/* clang-format off */
const Board board_microbit = {
    .name = "microbit",
    .description = "BBC micro:bit v1, nRF51822, Cortex-M0",
    .ports = PORTS({ "P0.", 0x50000000, 32 }),
    .aliases = (const BoardAlias[]){
        { "P0", "P0.3" },   { "P1", "P0.2" },   { "P2", "P0.1" },
        { "P3", "P0.4" },   { "P4", "P0.5" },   { "P5", "P0.17" },
        { "P6", "P0.12" },  { "P7", "P0.11" },  { "P8", "P0.18" },
        { "P9", "P0.10" },  { "P10", "P0.6" },  { "P11", "P0.26" },
        { "P12", "P0.20" }, { "P13", "P0.23" }, { "P14", "P0.22" },
        { "P15", "P0.21" }, { "P16", "P0.16" }, { "P19", "P0.0" },
        { "P20", "P0.30" }, { 0 } },
    .scl = "P19", .sda = "P20",
    .example = "microbit", .line_sync = "P0", .field_sync = "P1",
    .console = "UART0",
    .flash = { .bytes = 256 * KIB, .boots = true },
    .limits = "Its TWIs, GPIOTE, PPI and timers reach the wired pins. Its "
              "SPI, RTCs, ADC and radio are not modelled, and its "
              "accelerometer and compass are not on the bus.",
};
/* clang-format on */
