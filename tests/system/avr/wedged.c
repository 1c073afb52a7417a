/* SPDX-License-Identifier: MIT */
/* Prints the TWI's registers while its clock is off, or the chip holds SDA. */
#include "polling.h"

#include <util/delay_basic.h>

#define SCL _BV(PC5)
#define SDA _BV(PC4)
/* This register and the next take any value. */
#define CLAMP_PLACEMENT 0x05

/* At 16 MHz, with four cycles for each turn of the loop */
static void wait_us(uint16_t microseconds)
{
    _delay_loop_2(4 * microseconds);
}

static void begin_line(const char *name)
{
    while (*name) {
        put(*name++);
    }
}

static void show(uint8_t value)
{
    put(' ');
    print_hex(value);
}

static uint8_t sda_level(void)
{
    return (PINC & SDA) != 0;
}

/* For many bits' time */
static void request(uint8_t control)
{
    TWCR = _BV(TWINT) | _BV(TWEN) | control;
    wait_us(500);
}

/* Asks for one byte too many, whose first bit the chip then holds on SDA. */
static uint8_t wedge(void)
{
    step(_BV(TWSTA));
    send(ADDRESS << 1);
    send(CLAMP_PLACEMENT);
    send(0);
    send(0);
    step(_BV(TWSTA));
    send(ADDRESS << 1);
    send(CLAMP_PLACEMENT);
    step(_BV(TWSTA));
    send(ADDRESS << 1 | 1);
    return step(_BV(TWEA));
}

static void clock_by_hand(void)
{
    TWCR = 0;
    for (int clocks = 0; clocks < 9 && !sda_level(); clocks++) {
        DDRC = SCL;
        wait_us(5);
        DDRC = 0;
        wait_us(5);
    }
}

static void try_registers(void)
{
    uint8_t at_once;

    begin_line("status");
    TWSR = 0xff;
    show(TWSR);
    TWSR = 0;
    show(TWSR);

    begin_line("\nstop");
    step(_BV(TWSTA));
    send(ADDRESS << 1);
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    at_once = TWCR;
    wait_us(50);
    show(at_once);
    show(TWCR);
    show(TWSR);
    show(sda_level());
}

static void try_clock(void)
{
    uint8_t at_once;

    begin_line("\nno-clock");
    PRR = _BV(PRTWI);
    TWBR = 1;
    request(_BV(TWSTA));
    show(TWBR);
    show(TWCR);
    PRR = 0;
    show(TWBR);
    show(TWCR);

    begin_line("\npaused");
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTA);
    PRR = _BV(PRTWI);
    wait_us(500);
    show(TWCR);
    PRR = 0;
    at_once = TWCR;
    show(at_once);
    loop_until_bit_is_set(TWCR, TWINT);
    show(TWSR);
    request(_BV(TWSTO));
}

static void try_held_bus(void)
{
    begin_line("\nheld-stop");
    show(wedge());
    request(_BV(TWSTO));
    show(TWCR);
    show(sda_level());

    begin_line("\nheld-start");
    TWCR = 0;
    request(_BV(TWSTA));
    show(TWCR);
    show(TWSR);
    show(sda_level());

    begin_line("\nrecovered");
    clock_by_hand();
    show(step(_BV(TWSTA)));
    show(send(ADDRESS << 1));

    begin_line("\nheld-restart");
    wedge();
    show(step(_BV(TWSTA)));
    show(TWCR);
}

int main(void)
{
    UCSR0B = _BV(TXEN0);
    TWBR = 72; /* 100 kHz */
    try_registers();
    try_clock();
    try_held_bus();
    put('\n');
    for (;;) {
    }
}
