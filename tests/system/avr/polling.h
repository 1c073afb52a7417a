/* SPDX-License-Identifier: MIT */
/* The UART and the TWI, polled as the ATmega328P's data sheet shows. */
#ifndef POLLING_H
#define POLLING_H

#include <avr/io.h>

#define ADDRESS 0x4c
#define STATUS_MASK 0xf8

static void put(char character)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
}

static void print_hex(uint8_t value)
{
    put("0123456789abcdef"[value >> 4]);
    put("0123456789abcdef"[value & 15]);
}

static uint8_t step(uint8_t control)
{
    TWCR = _BV(TWINT) | _BV(TWEN) | control;
    loop_until_bit_is_set(TWCR, TWINT);
    return TWSR & STATUS_MASK;
}

static uint8_t send(uint8_t byte)
{
    TWDR = byte;
    return step(0);
}

#endif
