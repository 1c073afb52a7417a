/* SPDX-License-Identifier: MIT */
/* A chip's I2C port from the outside: its faults, and what a probe sees. */
#ifndef VIDADC_PORT_H
#define VIDADC_PORT_H

#include "core/fault.h"

/* Besides register addresses, a byte on the bus may be for one of these. */
enum {
    VIDADC_NO_REGISTER = -1,
    VIDADC_STATUS_BYTE = 0x100, /* the first that has no address; more follow */
};

typedef struct VidadcChipFaults {
    VidadcFault nack_address, nack_data, corrupt_read, stuck_bit, reset;
    int64_t corrupt_bit;
    int64_t stuck_register, stuck_index, stuck_high;
} VidadcChipFaults;

extern const VidadcProperty vidadc_chip_fault_properties[];

typedef enum VidadcBusEventKind {
    VIDADC_BUS_START,
    VIDADC_BUS_WRITE,
    VIDADC_BUS_READ,
    VIDADC_BUS_STOP,
    VIDADC_BUS_RESET, /* not on the wires: the chip has reset by itself */
} VidadcBusEventKind;

typedef struct VidadcBusEvent {
    VidadcBusEventKind kind;
    uint8_t byte; /* as on SDA; after a start, the address and direction */
    bool nacked;
    int target;        /* the register that the byte is for */
    const char *fault; /* the injected one that struck, or NULL */
} VidadcBusEvent;

#endif
