/* SPDX-License-Identifier: MIT */
/*
 * The TWI as a master. It takes the place of the one in simavr 1.6, which
 * ignores the bit rate, gives a data byte's status for an address, and leaves
 * TWINT set while it works. Firmware that polls the TWI fails on that one.
 */
#include "board.h"

#include <avr_twi.h>

enum {
    TWBR = 0xb8,
    TWSR = 0xb9,
    TWAR = 0xba,
    TWDR = 0xbb,
    TWCR = 0xbc
};

enum {
    TWINT = 0x80,
    TWEA = 0x40,
    TWSTA = 0x20,
    TWSTO = 0x10,
    TWWC = 0x08,
    TWEN = 0x04,
    TWIE = 0x01,
};

#define TWSR_PRESCALER 0x03
#define TWAR_AT_RESET 0xfe
#define TWDR_AT_RESET 0xff
#define READ_BIT 0x01
#define BITS_PER_BYTE 9

/* Each NACK's code follows the ACK's. */
enum {
    STATUS_START = 0x08,
    STATUS_REPEATED_START = 0x10,
    STATUS_WRITE_ADDRESS = 0x18,
    STATUS_SENT = 0x28,
    STATUS_READ_ADDRESS = 0x40,
    STATUS_RECEIVED = 0x50,
    STATUS_NACK_STEP = 0x08,
    STATUS_NONE = 0xf8,
};

bool twi_is_on(const Board *board)
{
    return board->avr->data[TWCR] & TWEN;
}

static void set_status(avr_t *avr, int status)
{
    avr->data[TWSR] = (uint8_t)(status | (avr->data[TWSR] & TWSR_PRESCALER));
}

static int with_answer(int status, bool acknowledged)
{
    return acknowledged ? status : status + STATUS_NACK_STEP;
}

static int move_byte(Board *board)
{
    VidadcDigitizer *adc = board_adc(board);
    uint8_t *data = &board->avr->data[TWDR];
    bool reading = *data & READ_BIT;

    switch (board->twi_phase) {
    case TWI_ADDRESSING:
        board->twi_phase = reading ? TWI_RECEIVING : TWI_SENDING;
        return with_answer(
            reading ? STATUS_READ_ADDRESS : STATUS_WRITE_ADDRESS,
            wires_reach_twi(board) &&
                vidadc_digitizer_i2c_start(adc, *data >> 1, reading));
    case TWI_SENDING:
        return with_answer(STATUS_SENT, vidadc_digitizer_i2c_send(adc, *data));
    default:
        *data = vidadc_digitizer_i2c_receive(adc);
        return with_answer(STATUS_RECEIVED, board->avr->data[TWCR] & TWEA);
    }
}

static avr_cycle_count_t finish_byte(avr_t *avr, avr_cycle_count_t when,
                                     void *opaque)
{
    Board *board = opaque;

    set_status(avr, move_byte(board));
    wires_follow_chip(board);
    avr_raise_interrupt(avr, board->twi_vector);
    return 0;
}

static avr_cycle_count_t finish_start(avr_t *avr, avr_cycle_count_t when,
                                      void *opaque)
{
    Board *board = opaque;

    set_status(avr, board->twi_phase == TWI_IDLE ? STATUS_START
                                                 : STATUS_REPEATED_START);
    board->twi_phase = TWI_ADDRESSING;
    avr_raise_interrupt(avr, board->twi_vector);
    return 0;
}

static void stop(Board *board)
{
    avr_cycle_timer_cancel(board->avr, finish_start, board);
    avr_cycle_timer_cancel(board->avr, finish_byte, board);
    if (board->twi_phase != TWI_IDLE) {
        vidadc_digitizer_i2c_stop(board_adc(board));
        wires_follow_chip(board);
    }
    board->twi_phase = TWI_IDLE;
}

static avr_cycle_count_t bit_cycles(const avr_t *avr)
{
    return 16 +
           (2u * avr->data[TWBR] << 2 * (avr->data[TWSR] & TWSR_PRESCALER));
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value,
                          void *opaque)
{
    Board *board = opaque;
    uint8_t kept = value & TWINT ? TWWC : TWWC | TWINT;
    bool at_rest = board->twi_phase == TWI_IDLE &&
                   !avr_cycle_timer_status(avr, finish_start, board);

    avr->data[TWCR] = (uint8_t)((avr->data[TWCR] & kept) |
                                (value & (TWEA | TWSTA | TWEN | TWIE)));
    /* It begins something new when TWINT is cleared, or is clear and it rests.
     */
    if (value & TWEN && !(value & TWINT) &&
        (avr->data[TWCR] & TWINT || !at_rest)) {
        return;
    }
    avr_clear_interrupt(avr, board->twi_vector);
    set_status(avr, STATUS_NONE);
    if (!(value & TWEN) || value & TWSTO) {
        stop(board);
    }
    if (value & TWEN && value & TWSTA) {
        avr_cycle_timer_register(avr, bit_cycles(avr), finish_start, board);
    } else if (board->twi_phase != TWI_IDLE) {
        avr_cycle_timer_register(avr, BITS_PER_BYTE * bit_cycles(avr),
                                 finish_byte, board);
    }
}

/* The interrupt comes again for as long as TWINT stays set. */
void twi_follow_firmware(Board *board)
{
    avr_t *avr = board->avr;

    if (avr->data[TWCR] & TWINT && avr->data[TWCR] & TWIE && avr->sreg[S_I]) {
        avr_raise_interrupt(avr, board->twi_vector);
    }
}

void twi_reset(Board *board)
{
    board->twi_phase = TWI_IDLE;
    board->avr->data[TWAR] = TWAR_AT_RESET;
    board->avr->data[TWDR] = TWDR_AT_RESET;
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value,
                       void *opaque)
{
    if (avr->data[TWCR] & TWINT) {
        avr->data[TWDR] = value;
        avr->data[TWCR] &= (uint8_t)~TWWC;
    } else {
        avr->data[TWCR] |= TWWC;
    }
}

static void take_over(Board *board, int address, avr_io_write_t write)
{
    board->avr->io[AVR_DATA_TO_IO(address)].w.c = write;
    board->avr->io[AVR_DATA_TO_IO(address)].w.param = board;
}

void twi_connect(Board *board)
{
    for (avr_io_t *io = board->avr->io_port; io; io = io->next) {
        if (g_str_equal(io->kind, "twi")) {
            board->twi_vector = &((avr_twi_t *)io)->twi;
        }
    }
    take_over(board, TWCR, write_control);
    take_over(board, TWDR, write_data);
}
