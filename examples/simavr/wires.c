/* SPDX-License-Identifier: MIT */
/* The chip's SCL, SDA and sync pins on the AVR's ports. */
#include "board.h"

#include <string.h>

#include <avr_ioport.h>

#define NS_PER_S 1e9

enum {
    PORT_B,
    PORT_C,
    PORT_D
};

/* Each port has these three registers, and port B's come first. */
enum {
    PINB = 0x23,
    DDRB,
    PORTB,
    PORT_REGISTERS = 3
};

static const Pin twi_scl = { PORT_C, 5 }, twi_sda = { PORT_C, 4 };

static bool same_pin(Pin a, Pin b)
{
    return a.port == b.port && a.bit == b.bit;
}

/* As the ATmega's data sheet names it, or as an Arduino Uno does. */
static bool parse_pin(const char *text, Pin *pin, GError **error)
{
    static const struct {
        const char *prefix;
        int first, count, port;
    } groups[] = {
        { "PB", 0, 8, PORT_B }, { "PC", 0, 7, PORT_C }, { "PD", 0, 8, PORT_D },
        { "D", 8, 6, PORT_B },  { "A", 0, 6, PORT_C },  { "D", 0, 8, PORT_D },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(groups); i++) {
        for (int bit = 0; bit < groups[i].count; bit++) {
            g_autofree char *name = g_strdup_printf("%s%d", groups[i].prefix,
                                                    groups[i].first + bit);

            if (g_ascii_strcasecmp(name, text) == 0) {
                *pin = (Pin){ groups[i].port, bit };
                return true;
            }
        }
    }
    return FAIL(error,
                "no pin '%s'; there are PB0 to PB7, PC0 to PC6 and PD0 to PD7, "
                "or D0 to D13 and A0 to A5",
                text);
}

static bool add_wire(Board *board, char *item, GError **error)
{
    char *place = strchr(item, '=');
    SyncWire wire = { .board = board };

    if (!place) {
        return FAIL(error, "'%s' is not CHIP-PIN=AVR-PIN", item);
    }
    *place++ = '\0';
    if (!parse_pin(g_strstrip(place), &wire.pin, error)) {
        return false;
    }
    g_strstrip(item);
    if (!g_ascii_strcasecmp(item, "scl") || !g_ascii_strcasecmp(item, "sda")) {
        *(g_ascii_strcasecmp(item, "scl") ? &board->sda : &board->scl) =
            wire.pin;
        return true;
    }
    wire.chip_pin = vidadc_digitizer_find_pin(board->adc, item, error);
    if (wire.chip_pin < 0) {
        return false;
    }
    if (board->sync_wire_count == MAX_SYNC_WIRES) {
        return FAIL(error, "there can be %d sync wires at most",
                    MAX_SYNC_WIRES);
    }
    board->sync_wires[board->sync_wire_count++] = wire;
    return true;
}

static bool claim(Board *board, Pin pin, GError **error)
{
    if (board->driven[pin.port] & 1 << pin.bit) {
        return FAIL(error, "P%c%d has two wires", 'B' + pin.port, pin.bit);
    }
    board->driven[pin.port] |= 1 << pin.bit;
    return true;
}

bool wires_connect(Board *board, const char *text, GError **error)
{
    g_auto(GStrv) items = g_strsplit(text ? text : "", ",", -1);
    bool good = true;

    board->scl = twi_scl;
    board->sda = twi_sda;
    for (char **item = items; good && *item; item++) {
        good = add_wire(board, *item, error);
    }
    for (int i = 0; good && i < board->sync_wire_count; i++) {
        good = claim(board, board->sync_wires[i].pin, error);
    }
    return good && claim(board, board->scl, error) &&
           claim(board, board->sda, error);
}

bool wires_show_twi_sda_high(const Board *board)
{
    return same_pin(board->sda, twi_sda) ? board->sda_high
                                         : !board->twi.pulls_sda;
}

/* simavr lets a pin's own pull-up win, unless it is told of an outside driver.
 */
static void drive(Board *board, Pin pin, bool high)
{
    avr_t *avr = board->avr;
    uint8_t mask = (uint8_t)(1 << pin.bit);
    uint8_t *levels = &board->levels[pin.port];
    uint8_t *inputs = &avr->data[PINB + pin.port * PORT_REGISTERS];
    avr_ioport_external_t outside = { .name = 'B' + pin.port,
                                      .mask = board->driven[pin.port] };

    outside.value = *levels = high ? *levels | mask : *levels & ~mask;
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(outside.name), &outside);
    if (!(avr->data[DDRB + pin.port * PORT_REGISTERS] & mask)) {
        avr_raise_irq(
            avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(outside.name), pin.bit),
            high);
        /* A reset clears this register, and only a change would set it again.
         */
        *inputs = (*inputs & ~mask) | (*levels & mask);
    }
}

static avr_cycle_count_t follow_sync(avr_t *avr, avr_cycle_count_t when,
                                     void *opaque)
{
    SyncWire *wire = opaque;
    VidadcDigitizer *adc = board_adc(wire->board);
    int64_t now_ns = vidadc_digitizer_now_ns(adc), edge_ns;

    drive(wire->board, wire->pin,
          vidadc_digitizer_pin(adc, wire->chip_pin, now_ns, &edge_ns));
    if (edge_ns != VIDADC_NEVER) {
        double cycles = (double)(edge_ns - now_ns) * avr->frequency / NS_PER_S;

        avr_cycle_timer_register(avr, (avr_cycle_count_t)cycles + 1,
                                 follow_sync, wire);
    }
    return 0;
}

/* A write to the chip may have moved the sync pulses. */
static void follow_chip(Board *board)
{
    for (int i = 0; i < board->sync_wire_count; i++) {
        follow_sync(board->avr, board->avr->cycle, &board->sync_wires[i]);
    }
}

/* Both I2C wires have pull-up resistors. */
static bool is_released(const Board *board, Pin pin)
{
    const uint8_t *data = board->avr->data + pin.port * PORT_REGISTERS;

    if (twi_is_on(board) && same_pin(pin, twi_scl)) {
        return !board->twi.pulls_scl;
    }
    if (twi_is_on(board) && same_pin(pin, twi_sda)) {
        return !board->twi.pulls_sda;
    }
    return !(data[DDRB] & ~data[PORTB] & 1 << pin.bit);
}

static void drive_i2c(Board *board)
{
    board->scl_released = is_released(board, board->scl);
    board->sda_released = is_released(board, board->sda);
    board->sda_high = vidadc_digitizer_drive_i2c(
        board_adc(board), board->scl_released, board->sda_released);
    drive(board, board->scl, board->scl_released);
    drive(board, board->sda, board->sda_high);
    follow_chip(board);
}

void wires_reset(Board *board)
{
    drive_i2c(board);
}

void wires_follow_firmware(Board *board)
{
    if (board->scl_released != is_released(board, board->scl) ||
        board->sda_released != is_released(board, board->sda)) {
        drive_i2c(board);
    }
}
