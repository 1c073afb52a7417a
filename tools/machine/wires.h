/* SPDX-License-Identifier: MIT */
/* Which of the chip's pins lead to which of the board's. */
#ifndef VIDADC_TOOLS_MACHINE_WIRES_H
#define VIDADC_TOOLS_MACHINE_WIRES_H

#include "chip/sync-pins.h"
#include "machine/boards.h"

/* The chip's sync pins follow these two, in their order. */
enum {
    WIRE_SCL,
    WIRE_SDA,
    WIRE_FIRST_SYNC,
    WIRES = WIRE_FIRST_SYNC + VIDADC_MAX_SYNC_PINS
};

/* A line of a GPIO controller. An address of 0 is no pin. */
typedef struct Pin {
    uint64_t address;
    int line;
} Pin;

/* As QEMU's properties take a Pin */
#define PIN_FORMAT "%#" G_GINT64_MODIFIER "x:%d"

typedef struct Wires {
    Pin pins[WIRES];
} Wires;

/*
 * @text, which may be NULL, is "scl=PB8,sda=PB9,...". The board's usual pins
 * fill in the rest; its usual sync pins only @for_example.
 */
bool wires_resolve(Wires *wires, const char *text, const Board *board,
                   const VidadcChipModel *chip, bool for_example,
                   GError **error);

/* For a further digitizer, which has only the sync pins that @text names */
bool wires_resolve_sync(Wires *wires, const char *text, const Board *board,
                        const VidadcChipModel *chip, GError **error);
bool wires_share_pin(const Wires *a, const Wires *b);

/* The board's pins that are not in @taken, which may be NULL, as ranges. */
char *wires_describe_pins(const Board *board, const Wires *taken);

#endif
