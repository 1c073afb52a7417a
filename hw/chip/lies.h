/* SPDX-License-Identifier: MIT */
/*
 * The faults that a fuzzer injects at a chip's I2C port. Unlike those that have
 * properties, they change only what the master sees, and never what the chip
 * receives. They outlast a reset, and are in no snapshot.
 */
#ifndef VIDADC_LIES_H
#define VIDADC_LIES_H

#include "chip/chip.h"

#define VIDADC_LIE_REPLIES 4
#define VIDADC_LIE_STATUS_BYTES 4
#define VIDADC_LIE_POSITIONS 32

/* A byte becomes (byte & ~clear) ^ flip. */
typedef struct VidadcWrongBits {
    uint8_t clear, flip;
} VidadcWrongBits;

/* All zero is the truth. */
typedef struct VidadcChipLies {
    /* Its occasions are the bytes sent to the chip, its address included. */
    VidadcFault lost_ack;

    /* Its occasions are the bytes read, which it replaces with @replies. */
    VidadcFault false_reply;
    uint8_t replies[VIDADC_LIE_REPLIES];

    /* In each byte read, by its register or status byte; see chip/port.h. */
    VidadcWrongBits by_target[VIDADC_STATUS_BYTE + VIDADC_LIE_STATUS_BYTES];

    /*
     * The same by position, as stored inputs have it. A register address sets
     * the position and every other byte adds one, be it a status byte or one at
     * which the chip's own pointer stands still.
     */
    VidadcWrongBits by_position[VIDADC_LIE_POSITIONS];
    uint8_t position;
} VidadcChipLies;

/*
 * The caller keeps @lies and may change them between any two bytes. The port
 * counts in them. NULL ends the lying.
 */
void vidadc_chip_set_lies(VidadcChip *chip, VidadcChipLies *lies);

#endif
