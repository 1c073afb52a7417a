/* SPDX-License-Identifier: MIT */
/*
 * The TWI as a master, which drives SCL and SDA half a bit at a time. It takes
 * the place of the one in simavr 1.6, which ignores the bit rate, gives a data
 * byte's status for an address, and leaves TWINT set while it works. Firmware
 * that polls the TWI fails on that one.
 */
#include "board.h"

#include <string.h>

#include <avr_twi.h>

enum {
    PRR = 0x64,
    TWBR = 0xb8,
    TWSR = 0xb9,
    TWAR = 0xba,
    TWDR = 0xbb,
    TWCR = 0xbc,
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

#define PRTWI 0x80
#define TWSR_PRESCALER 0x03
#define TWAR_AT_RESET 0xfe
#define TWDR_AT_RESET 0xff
#define READ_BIT 0x01
#define TOP_BIT 0x80
#define ACK_CLOCK 8

/* Each NACK's code follows the ACK's. */
enum {
    STATUS_START = 0x08,
    STATUS_REPEATED_START = 0x10,
    STATUS_WRITE_ADDRESS = 0x18,
    STATUS_SENT = 0x28,
    STATUS_ARBITRATION_LOST = 0x38,
    STATUS_READ_ADDRESS = 0x40,
    STATUS_RECEIVED = 0x50,
    STATUS_NACK_STEP = 0x08,
    STATUS_NONE = 0xf8,
};

bool twi_is_on(const Board *board)
{
    const Twi *twi = &board->twi;

    return (twi->frozen ? twi->frozen_registers[TWCR - TWBR]
                        : board->avr->data[TWCR]) &
           TWEN;
}

static void set_status(avr_t *avr, int status)
{
    avr->data[TWSR] = (uint8_t)(status | (avr->data[TWSR] & TWSR_PRESCALER));
}

static avr_cycle_count_t half_bit_cycles(const avr_t *avr)
{
    return 8 + (avr->data[TWBR] << 2 * (avr->data[TWSR] & TWSR_PRESCALER));
}

/* Returns the level of SDA. */
static bool drive(Board *board, bool scl_high, bool sda_high)
{
    board->twi.pulls_scl = !scl_high;
    board->twi.pulls_sda = !sda_high;
    wires_follow_firmware(board);
    return wires_show_twi_sda_high(board);
}

static void begin(Twi *twi, TwiAction action)
{
    twi->action = action;
    twi->half_bits = 0;
}

static void finish(Board *board, int status)
{
    begin(&board->twi, TWI_WAITING);
    set_status(board->avr, status);
    avr_raise_interrupt(board->avr, board->twi.vector);
}

static void leave_bus(Board *board)
{
    board->twi.phase = TWI_IDLE;
    begin(&board->twi, TWI_WAITING);
    drive(board, true, true);
}

/* To the TWI, a chip that holds SDA low is another master. */
static void lose_arbitration(Board *board)
{
    leave_bus(board);
    finish(board, STATUS_ARBITRATION_LOST);
}

/* A first START waits for the bus to be free, for ever if need be. */
static void step_start(Board *board)
{
    Twi *twi = &board->twi;
    bool repeated = twi->phase != TWI_IDLE;

    if (twi->half_bits) {
        drive(board, false, false);
        twi->phase = TWI_ADDRESSING;
        finish(board, repeated ? STATUS_REPEATED_START : STATUS_START);
    } else if (drive(board, true, true)) {
        drive(board, true, false);
        twi->half_bits++;
    } else if (repeated) {
        lose_arbitration(board);
    }
}

/* TWSTO stays set until the STOP has been on the bus. */
static void step_stop(Board *board)
{
    Twi *twi = &board->twi;
    uint8_t *control = &board->avr->data[TWCR];

    if (!twi->half_bits) {
        drive(board, true, false);
        twi->half_bits++;
    } else if (drive(board, true, true)) {
        *control &= (uint8_t)~TWSTO;
        twi->phase = TWI_IDLE;
        begin(twi, *control & TWSTA ? TWI_STARTING : TWI_WAITING);
    }
}

static void finish_byte(Board *board, bool acknowledged)
{
    Twi *twi = &board->twi;
    int status = twi->phase == TWI_SENDING ? STATUS_SENT : STATUS_RECEIVED;

    if (twi->phase == TWI_ADDRESSING) {
        bool reading = board->avr->data[TWDR] & READ_BIT;

        twi->phase = reading ? TWI_RECEIVING : TWI_SENDING;
        status = reading ? STATUS_READ_ADDRESS : STATUS_WRITE_ADDRESS;
    }
    finish(board, acknowledged ? status : status + STATUS_NACK_STEP);
}

/* TWDR is the shift register, so it ends up with what was on the bus. */
static void step_byte(Board *board)
{
    Twi *twi = &board->twi;
    uint8_t *data = board->avr->data;
    bool is_ack = twi->half_bits / 2 == ACK_CLOCK;
    bool is_ours = is_ack == (twi->phase == TWI_RECEIVING);
    bool high =
        !is_ours || (is_ack ? !(data[TWCR] & TWEA) : data[TWDR] & TOP_BIT);

    if (twi->half_bits++ % 2 == 0) {
        twi->bit = drive(board, true, high);
        if (is_ours && high && !twi->bit) {
            lose_arbitration(board);
        }
        return;
    }
    drive(board, false, !twi->pulls_sda);
    if (is_ack) {
        drive(board, false, true);
        finish_byte(board, !twi->bit);
    } else {
        data[TWDR] = (uint8_t)(data[TWDR] << 1 | twi->bit);
    }
}

static avr_cycle_count_t step(avr_t *avr, avr_cycle_count_t when, void *opaque)
{
    Board *board = opaque;

    if (board->twi.action == TWI_STARTING) {
        step_start(board);
    } else if (board->twi.action == TWI_STOPPING) {
        step_stop(board);
    } else if (board->twi.action == TWI_SHIFTING) {
        step_byte(board);
    }
    return board->twi.action == TWI_WAITING ? 0 : when + half_bit_cycles(avr);
}

static void start_clock(Board *board)
{
    avr_cycle_timer_register(board->avr, half_bit_cycles(board->avr), step,
                             board);
}

/* Where the TWI is no master, TWSTO only clears itself. */
static TwiAction next_action(Board *board)
{
    uint8_t *control = &board->avr->data[TWCR];

    if (board->twi.phase == TWI_IDLE) {
        *control &= (uint8_t)~TWSTO;
        return *control & TWSTA ? TWI_STARTING : TWI_WAITING;
    }
    if (*control & TWSTO) {
        return TWI_STOPPING;
    }
    return *control & TWSTA ? TWI_STARTING : TWI_SHIFTING;
}

static void write_control(Board *board, uint8_t value)
{
    avr_t *avr = board->avr;
    Twi *twi = &board->twi;
    uint8_t *control = &avr->data[TWCR];
    uint8_t kept = TWWC | (value & TWINT ? 0 : TWINT) |
                   (twi->action == TWI_STOPPING ? TWSTO : 0);

    *control = (uint8_t)((*control & kept) |
                         (value & (TWEA | TWSTA | TWSTO | TWEN | TWIE)));
    if (value & TWEN && *control & TWINT) {
        return;
    }
    avr_clear_interrupt(avr, twi->vector);
    set_status(avr, STATUS_NONE);
    /* Switched off, it lets go at once, with the chip wherever it was. */
    if (!(value & TWEN)) {
        *control &= (uint8_t)~TWSTO;
        leave_bus(board);
    }
    /* A START that still waits for the bus can be taken back. */
    if (value & TWEN && (twi->action == TWI_WAITING ||
                         (twi->phase == TWI_IDLE && !twi->half_bits))) {
        begin(twi, next_action(board));
        start_clock(board);
    }
}

static void write_register(avr_t *avr, avr_io_addr_t address, uint8_t value,
                           void *opaque)
{
    Board *board = opaque;
    uint8_t *data = avr->data;

    if (board->twi.frozen) {
        return;
    }
    if (address == TWCR) {
        write_control(board, value);
    } else if (address == TWSR) {
        data[TWSR] = (data[TWSR] & STATUS_NONE) | (value & TWSR_PRESCALER);
    } else if (address != TWDR) {
        data[address] = value;
    } else if (data[TWCR] & TWINT) {
        data[TWDR] = value;
        data[TWCR] &= (uint8_t)~TWWC;
    } else {
        data[TWCR] |= TWWC;
    }
}

/* Without its clock it stands still, and its registers read as 0. */
static void set_frozen(Board *board, bool frozen)
{
    Twi *twi = &board->twi;
    uint8_t *registers = &board->avr->data[TWBR];

    twi->frozen = frozen;
    if (frozen) {
        avr_cycle_timer_cancel(board->avr, step, board);
        memcpy(twi->frozen_registers, registers, TWI_REGISTERS);
        memset(registers, 0, TWI_REGISTERS);
    } else {
        memcpy(registers, twi->frozen_registers, TWI_REGISTERS);
        start_clock(board);
    }
}

void twi_follow_firmware(Board *board)
{
    avr_t *avr = board->avr;

    if (board->twi.frozen != !!(avr->data[PRR] & PRTWI)) {
        set_frozen(board, !board->twi.frozen);
    }
    /* The interrupt comes again for as long as TWINT stays set. */
    if (avr->data[TWCR] & TWINT && avr->data[TWCR] & TWIE && avr->sreg[S_I]) {
        avr_raise_interrupt(avr, board->twi.vector);
    }
}

void twi_reset(Board *board)
{
    board->twi = (Twi){ .vector = board->twi.vector };
    board->avr->data[TWSR] = STATUS_NONE;
    board->avr->data[TWAR] = TWAR_AT_RESET;
    board->avr->data[TWDR] = TWDR_AT_RESET;
}

void twi_connect(Board *board)
{
    avr_t *avr = board->avr;

    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (g_str_equal(io->kind, "twi")) {
            board->twi.vector = &((avr_twi_t *)io)->twi;
        }
    }
    for (int address = TWBR; address < TWBR + TWI_REGISTERS; address++) {
        avr->io[AVR_DATA_TO_IO(address)].r.c = NULL;
        avr->io[AVR_DATA_TO_IO(address)].w.c = write_register;
        avr->io[AVR_DATA_TO_IO(address)].w.param = board;
    }
}
