/* SPDX-License-Identifier: MIT */
/*
 * Firmware without Arduino: it polls the TWI as the ATmega328P's data sheet
 * shows, and prints each status. The watchdog then resets it, and it sleeps
 * between lines.
 */
#include "polling.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>

static volatile unsigned lines;
static volatile uint8_t twi_calls;

ISR(INT0_vect)
{
    lines++;
}

/* It leaves TWINT set, and so is called until it turns the TWI off. */
ISR(TWI_vect)
{
    if (++twi_calls == 5) {
        TWCR = 0;
    }
}

static void print(uint8_t value)
{
    print_hex(value);
    put(' ');
}

static void try_twi(void)
{
    uint8_t status, byte_time;

    TWBR = 72; /* 100 kHz */
    print(step(_BV(TWSTA)));
    TCCR1B = _BV(CS11) | _BV(CS10); /* steps of 4 us */
    status = send(ADDRESS << 1);
    byte_time = TCNT1L;
    print(status);
    print(send(0x01));
    print(step(_BV(TWSTA)));
    print(send(ADDRESS << 1 | 1));
    print(step(_BV(TWEA)));
    print(TWDR);
    print(step(0));
    print(TWDR);
    print(step(_BV(TWSTO) | _BV(TWSTA)));
    print(send((ADDRESS + 1) << 1));
    step(_BV(TWSTA));
    send(ADDRESS << 1);
    print(send(0x40));
    sei();
    TWCR = _BV(TWEN) | _BV(TWIE);
    while (bit_is_set(TWCR, TWEN)) {
    }
    cli();
    print(twi_calls);
    print(TWSR);
    print(byte_time);
}

static void count_lines_for_4_ms(void)
{
    EICRA = _BV(ISC01) | _BV(ISC00);
    EIFR = _BV(INTF0);
    EIMSK = _BV(INT0);
    TCNT1 = 0;
    TCCR1B = _BV(CS11) | _BV(CS10);
    sei();
    while (TCNT1 < 1000) {
        sleep_mode();
    }
    cli();
    print((uint8_t)lines);
}

int main(void)
{
    uint8_t cause = MCUSR;

    MCUSR = 0;
    WDTCSR = _BV(WDCE) | _BV(WDE);
    WDTCSR = 0;
    UCSR0B = _BV(TXEN0);
    if (bit_is_clear(cause, WDRF)) {
        try_twi();
        WDTCSR = _BV(WDE); /* 16 ms */
        for (;;) {
        }
    }
    count_lines_for_4_ms();
    put('\n');
    sleep_mode();
    return 0;
}
