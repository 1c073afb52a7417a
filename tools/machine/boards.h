/* SPDX-License-Identifier: MIT */
/* The boards that firmware and Linux run on, as rows of one table. */
#ifndef VIDADC_TOOLS_MACHINE_BOARDS_H
#define VIDADC_TOOLS_MACHINE_BOARDS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Numbered from 0, as Linux and U-Boot do. */
typedef struct BoardBuses {
    int count, usual;
    /* Each one's controller; or NULL, and QEMU's names are prefix and number.
     */
    const uint32_t *addresses;
    const char *prefix;
} BoardBuses;

/* Its pins are named by the prefix and the number of their line. */
typedef struct BoardPort {
    const char *prefix;
    uint32_t address;
    int lines;
} BoardPort;

/* Another name for a pin, such as the one on a connector */
typedef struct BoardAlias {
    const char *name, *pin;
} BoardAlias;

typedef struct BoardFlash {
    int64_t bytes; /* 0 if there is none, or its size is not known */
    /* As QEMU's -drive if=; NULL for the processor's own, at @address */
    const char *interface;
    uint32_t address;
    bool boots;
} BoardFlash;

typedef enum BoardCard {
    BOARD_CARD_NONE,
    BOARD_CARD_DATA, /* it has a slot, but QEMU does not boot from it */
    BOARD_CARD_BOOTS,
} BoardCard;

/* How a device tree spells the number of an interrupt */
typedef enum BoardInterrupts {
    BOARD_INTERRUPTS_GIC,
    BOARD_INTERRUPTS_BCM2835,
} BoardInterrupts;

/* What Debian's armmp kernel needs to run on a board */
typedef struct BoardLinux {
    /* The kernel's own; NULL if QEMU makes it */
    const char *device_tree;
    /* The "compatible" of the tree's root, and of two kinds of controller */
    const char *compatible, *i2c_compatible, *gpio_compatible;
    /* For each bus, the first cell of its controller's "reg" */
    const uint32_t *i2c_regs;
    BoardInterrupts interrupts;
    const char *console;
    const char *capture; /* the usual "ADDRESS,IRQ" */
    /* Where a row of virtio slots begins; 0 if the board has its own */
    uint32_t slots_address;
    int slots_irq;
    const char *qemu_options, *memory; /* for -machine and -m; may be NULL */
    /* For -global, if Linux is to run on the first core alone */
    const char *other_cores_off;
} BoardLinux;

typedef struct Board {
    const char *name, *description;
    BoardBuses buses;
    /* Each list ends with an entry that has no name, or is NULL. */
    const BoardPort *ports;
    const BoardAlias *aliases;
    /* The usual pins, on a board that has no I2C controller */
    const char *scl, *sda;
    /* The example firmware for it, and the pins on which that times sync */
    const char *example, *line_sync, *field_sync;
    const char *capture; /* the usual "ADDRESS,IRQ"; NULL for no device */
    /* The console is these of QEMU's serial ports: the first and so many more
     */
    int first_uart, more_uarts;
    const char *console;
    BoardFlash flash;
    BoardCard card;
    int ethernet_ports;
    const char *memory; /* for QEMU's -m, if its default is not the board's */
    const char *limits;
    const BoardLinux *runs_linux; /* NULL if it does not */
} Board;

/* The first is the default; the list ends with NULL. */
extern const Board *const boards[];

/* For any other of QEMU's machines. It has no name. */
extern const Board board_unlisted;

const Board *board_find(const char *name);
/* The name in the table that is most like @name. */
const char *board_nearest(const char *name);
/* The names of those that run Linux, for a message. */
char *boards_list_linux(void);

#endif
