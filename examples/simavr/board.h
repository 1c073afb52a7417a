/* SPDX-License-Identifier: MIT */
/* An ATmega328P in simavr, and the digitizer that is wired to it. */
#ifndef BOARD_H
#define BOARD_H

#include <sim_avr.h>
#include <sim_io.h>
#include <vidadc-digitizer.h>

#define PORTS 3
#define MAX_SYNC_WIRES 5
#define TWI_REGISTERS 6

typedef struct Board Board;

typedef struct Pin {
    int port; /* 0, 1 and 2 are B, C and D */
    int bit;
} Pin;

typedef struct SyncWire {
    Board *board;
    int chip_pin;
    Pin pin;
} SyncWire;

typedef enum TwiPhase {
    TWI_IDLE,
    TWI_ADDRESSING,
    TWI_SENDING,
    TWI_RECEIVING,
} TwiPhase;

typedef enum TwiAction {
    TWI_WAITING, /* for the firmware */
    TWI_STARTING,
    TWI_SHIFTING,
    TWI_STOPPING,
} TwiAction;

typedef struct Twi {
    avr_int_vector_t *vector;
    TwiPhase phase;
    TwiAction action;
    int half_bits; /* of that action, so far */
    bool bit;      /* on SDA while SCL was last high */
    bool pulls_scl, pulls_sda;
    bool frozen; /* by PRTWI */
    uint8_t frozen_registers[TWI_REGISTERS];
} Twi;

struct Board {
    avr_io_t peripheral; /* first, so that simavr's reset finds the board */
    avr_t *avr;
    VidadcDigitizer *adc;

    Pin scl, sda;
    bool scl_released, sda_released; /* by the AVR */
    bool sda_high;
    SyncWire sync_wires[MAX_SYNC_WIRES];
    int sync_wire_count;
    uint8_t driven[PORTS], levels[PORTS]; /* from outside the AVR */

    Twi twi;
};

/* firmware.c: an ELF or Intel HEX file */
bool firmware_load(avr_t *avr, const char *path, GError **error);

/* wires.c: @text is such as "scl=PB0,sda=D9,hsout=PD2", or NULL. */
bool wires_connect(Board *board, const char *text, GError **error);
/* If the TWI's own pin has no wire, it is taken to be pulled up. */
bool wires_show_twi_sda_high(const Board *board);
void wires_reset(Board *board);
/* Call after each instruction, and when the TWI has moved a line. */
void wires_follow_firmware(Board *board);

/* twi.c */
void twi_connect(Board *board);
void twi_reset(Board *board);
/* Call after each instruction. */
void twi_follow_firmware(Board *board);
bool twi_is_on(const Board *board);

/* Brings the digitizer's time up to the AVR's, and returns the digitizer. */
static inline VidadcDigitizer *board_adc(const Board *board)
{
    const uint64_t ns_per_s = 1000000000;
    uint64_t cycle = board->avr->cycle, hz = board->avr->frequency;

    vidadc_digitizer_wait_until(
        board->adc,
        (int64_t)(cycle / hz * ns_per_s + cycle % hz * ns_per_s / hz));
    return board->adc;
}

#define FAIL(error, ...) \
    (g_set_error(error, VIDADC_ERROR, VIDADC_ERROR_VALUE, __VA_ARGS__), false)

#endif
