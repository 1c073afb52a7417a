/* SPDX-License-Identifier: MIT */
/* The rows of the table of boards that have files of their own. */
#ifndef VIDADC_TOOLS_MACHINE_BOARDS_ROWS_H
#define VIDADC_TOOLS_MACHINE_BOARDS_ROWS_H

#include "machine/boards.h"

#define KIB INT64_C(1024)
#define MIB (1024 * KIB)

/* clang-format off */
#define CONTROLLERS(usual_bus, ...)                                            \
    { .count = sizeof((const uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t),   \
      .usual = (usual_bus), .addresses = (const uint32_t[]){ __VA_ARGS__ } }
#define PORTS(...) (const BoardPort[]){ __VA_ARGS__, { 0 } }
/* clang-format on */

extern const Board board_b_l475e_iot01a;
extern const Board board_netduinoplus2;
extern const Board board_stm32vldiscovery;
extern const Board board_microbit;
extern const Board board_lm3s6965evb;

#endif
