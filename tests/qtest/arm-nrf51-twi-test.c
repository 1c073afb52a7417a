/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nRF51's TWI, by the sequences in its reference manual. */
#include "qemu/osdep.h"
#include "microbit.h"

#define STARTRX 0x000
#define STARTTX 0x008
#define STOP 0x014
#define SUSPEND 0x01c
#define RESUME 0x020
#define ERRORSRC 0x4c4
#define ENABLE 0x500
#define PSELSCL 0x508
#define PSELSDA 0x50c
#define RXD 0x518
#define TXD 0x51c
#define FREQUENCY 0x524
#define ADDRESS 0x588

/* The events, by their bits in INTEN */
enum {
    STOPPED = 1 << 1,
    RXDREADY = 1 << 2,
    TXDSENT = 1 << 7,
    ERROR = 1 << 9,
    BB = 1 << 14,
    SUSPENDED = 1 << 18,
};
#define EVENTS_BB 0x138

enum {
    BB_SUSPEND = 1,
    BB_STOP = 2
};
enum {
    OVERRUN = 1,
    ANACK = 2,
    DNACK = 4
};
enum {
    K100 = 0x01980000,
    K250 = 0x04000000,
    K400 = 0x06680000
};

static uint32_t twi = TWI0;

static void put(uint32_t offset, uint32_t value)
{
    writel(twi + offset, value);
}

static uint32_t get(uint32_t offset)
{
    return readl(twi + offset);
}

static void set_up(void)
{
    put(PSELSCL, PIN_SCL);
    put(PSELSDA, PIN_SDA);
    put(FREQUENCY, K100);
    put(ADDRESS, CHIP);
    put(ENABLE, 5);
}

/* Waits until the bus stands still, then takes every event that there is. */
static uint32_t events(void)
{
    uint32_t taken = 0;

    clock_step(MS);
    for (int bit = 0; bit <= 18; bit++) {
        taken |= microbit_take(twi + 0x100 + 4 * bit) << bit;
    }
    return taken;
}

#define EXPECT(wanted) g_assert_cmphex(events(), ==, wanted)

static bool is_high(int pin)
{
    writel(GPIO_PIN_CNF(pin), 0);
    return readl(GPIO_IN) >> pin & 1;
}

static void send_byte(uint8_t byte)
{
    put(TXD, byte);
    EXPECT(BB | TXDSENT);
}

static void stop(void)
{
    put(STOP, 1);
    EXPECT(STOPPED);
    g_assert_true(is_high(PIN_SCL) && is_high(PIN_SDA));
}

static void point_at(uint8_t chip_register)
{
    put(SHORTS, 0);
    put(STARTTX, 1);
    send_byte(chip_register);
}

static void write_gains(void)
{
    point_at(0x08);
    send_byte(0x12);
    send_byte(0x34);
    send_byte(0x56);
    stop();
    g_assert_cmphex(get(ERRORSRC), ==, 0);
    g_assert_true(microbit_chip_has("08=12") && microbit_chip_has("0a=56"));
}

static void test_reset_values(void)
{
    for (twi = TWI0; twi <= TWI1; twi += TWI1 - TWI0) {
        g_assert_cmphex(get(PSELSCL) & get(PSELSDA), ==, 0xffffffff);
        g_assert_cmphex(get(FREQUENCY), ==, K250);
        g_assert_cmphex(get(ENABLE) | get(ERRORSRC) | get(INTENSET), ==, 0);
        g_assert_cmphex(get(POWER), ==, 1);
        EXPECT(0);
    }
    twi = TWI0;
}

/* The one that is idle keeps the pins too, and does no harm. */
static void test_write_then_read_on_both(void)
{
    twi = TWI1;
    set_up();
    for (twi = TWI0; twi <= TWI1; twi += TWI1 - TWI0) {
        microbit_set("adc", "poke", "08=00 09=00 0a=00");
        set_up();
        write_gains();

        point_at(0x08);
        g_assert_false(is_high(PIN_SCL));
        put(SHORTS, BB_SUSPEND);
        put(STARTRX, 1);
        EXPECT(BB | RXDREADY | SUSPENDED);
        g_assert_cmphex(get(RXD), ==, 0x12);
        EXPECT(0);
        put(RESUME, 1);
        EXPECT(BB | RXDREADY | SUSPENDED);
        g_assert_cmphex(get(RXD), ==, 0x34);
        put(SHORTS, BB_STOP);
        put(RESUME, 1);
        EXPECT(BB | RXDREADY | STOPPED);
        g_assert_cmphex(get(RXD), ==, 0x56);
        g_assert_cmphex(get(ERRORSRC), ==, 0);
    }
    twi = TWI0;
    g_assert_cmpint(microbit_remarks(""), ==, 0);
}

static void test_it_stretches_until_rxd_is_read(void)
{
    set_up();
    write_gains();
    point_at(0x08);
    put(STARTRX, 1);
    EXPECT(BB | RXDREADY);
    EXPECT(0);
    g_assert_false(is_high(PIN_SCL));
    g_assert_cmphex(get(RXD), ==, 0x12);
    EXPECT(BB | RXDREADY);
    stop();

    /* The second byte is still there when the next one comes. */
    put(SHORTS, BB_STOP);
    put(STARTRX, 1);
    EXPECT(BB | RXDREADY | ERROR | STOPPED);
    g_assert_cmphex(get(ERRORSRC), ==, OVERRUN);
}

static void test_a_suspended_write(void)
{
    set_up();
    put(TXD, 0x08);
    put(STARTTX, 1);
    EXPECT(BB | TXDSENT);
    put(SUSPEND, 1);
    put(TXD, 0x77);
    EXPECT(SUSPENDED);
    g_assert_false(microbit_chip_has("08=77"));
    put(RESUME, 1);
    EXPECT(BB | TXDSENT);
    stop();
    g_assert_true(microbit_chip_has("08=77"));
}

static void test_address_nack(void)
{
    set_up();
    for (uint32_t task = STARTRX; task <= STARTTX; task += STARTTX) {
        put(ADDRESS, CHIP + 1);
        put(TXD, 0x08);
        put(task, 1);
        EXPECT(ERROR);
        g_assert_false(is_high(PIN_SCL));
        stop();
        put(ERRORSRC, DNACK | OVERRUN);
        g_assert_cmphex(get(ERRORSRC), ==, ANACK);
        put(ERRORSRC, ANACK);
        put(ADDRESS, CHIP);
        write_gains();
    }
}

static void test_data_nack(void)
{
    set_up();
    point_at(0x08);
    microbit_set_number("adc", "fault-nack-data-length", 1);
    put(TXD, 0x77);
    EXPECT(BB | TXDSENT | ERROR);
    g_assert_cmphex(get(ERRORSRC), ==, DNACK);
    stop();
    g_assert_false(microbit_chip_has("08=77"));
    put(ERRORSRC, DNACK);
    write_gains();
}

static void test_an_empty_write_probes(void)
{
    set_up();
    for (int address = CHIP - 1; address <= CHIP + 1; address++) {
        put(ADDRESS, address);
        put(STARTTX, 1);
        put(STOP, 1);
        EXPECT(address == CHIP ? STOPPED : STOPPED | ERROR);
    }
}

static void test_interrupts_and_bus_time(void)
{
    static const struct {
        uint32_t frequency, bit_ns;
    } rates[] = { { K100, 10000 }, { K250, 4000 }, { K400, 2500 } };

    set_up();
    put(INTENSET, TXDSENT | STOPPED);
    for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
        int64_t bit_ns = rates[i].bit_ns;

        put(FREQUENCY, rates[i].frequency);
        put(STARTTX, 1);
        send_byte(0x08);
        put(TXD, 0x12);
        clock_step(bit_ns * 89 / 10);
        g_assert_false(microbit_interrupts(twi));
        clock_step(bit_ns * 2 / 10);
        g_assert_true(microbit_interrupts(twi));
        put(INTENCLR, TXDSENT);
        g_assert_false(microbit_interrupts(twi));
        put(INTENSET, TXDSENT);
        g_assert_true(microbit_interrupts(twi));
        EXPECT(BB | TXDSENT);
        g_assert_false(microbit_interrupts(twi));
        stop();
    }
}

static void test_ppi_does_what_a_short_does(void)
{
    set_up();
    write_gains();
    point_at(0x09);
    microbit_connect(0, twi + EVENTS_BB, twi + SUSPEND);
    put(STARTRX, 1);
    EXPECT(BB | RXDREADY | SUSPENDED);
    g_assert_cmphex(get(RXD), ==, 0x34);
    writel(PPI_TEP(0), twi + STOP);
    put(RESUME, 1);
    EXPECT(BB | RXDREADY | STOPPED);
    g_assert_cmphex(get(RXD), ==, 0x56);
}

static void test_pins_must_be_handed_over(void)
{
    put(STARTTX, 1);
    EXPECT(0);
    g_assert_cmpint(microbit_remarks("write 5 to ENABLE"), ==, 1);

    set_up();
    put(PSELSDA, 5);
    put(STARTTX, 1);
    put(STOP, 1);
    EXPECT(ERROR | STOPPED);
    g_assert_cmpint(microbit_remarks("SDA on P0.5, but the chip's is on P0.30"),
                    ==, 1);
    g_assert_cmpint(microbit_remarks("PSELSCL"), ==, 0);

    /* While it has a pin, GPIO has not. */
    writel(GPIO_PIN_CNF(PIN_SCL), 1);
    g_assert_cmphex(readl(GPIO_IN) >> PIN_SCL & 1, ==, 1);
    put(ENABLE, 0);
    g_assert_cmphex(readl(GPIO_IN) >> PIN_SCL & 1, ==, 0);
}

static void test_recovery_from_a_broken_read(void)
{
    int pulses = 0;

    set_up();
    microbit_set("adc", "poke", "08=00");
    point_at(0x08);
    put(STARTRX, 1);
    clock_step(140 * US);
    put(POWER, 0);
    put(STARTTX, 1);
    g_assert_cmpint(microbit_remarks("write 1 to POWER"), ==, 1);
    put(POWER, 1);
    g_assert_cmphex(get(ENABLE) | get(ADDRESS), ==, 0);
    g_assert_false(is_high(PIN_SDA));

    set_up();
    put(TXD, 0x08);
    put(STARTTX, 1);
    EXPECT(0);
    g_assert_cmpint(microbit_remarks("held low"), ==, 1);

    put(ENABLE, 0);
    for (; !is_high(PIN_SDA) && pulses < 20; pulses++) {
        writel(GPIO_PIN_CNF(PIN_SCL), 1);
        writel(GPIO_PIN_CNF(PIN_SCL), 0);
    }
    g_assert_cmpint(pulses, ==, 8);
    put(ENABLE, 5);
    write_gains();
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    microbit_add_test("/twi/reset-values", test_reset_values);
    microbit_add_test("/twi/write-then-read", test_write_then_read_on_both);
    microbit_add_test("/twi/stretching", test_it_stretches_until_rxd_is_read);
    microbit_add_test("/twi/suspended-write", test_a_suspended_write);
    microbit_add_test("/twi/address-nack", test_address_nack);
    microbit_add_test("/twi/data-nack", test_data_nack);
    microbit_add_test("/twi/probe", test_an_empty_write_probes);
    microbit_add_test("/twi/interrupts", test_interrupts_and_bus_time);
    microbit_add_test("/twi/ppi", test_ppi_does_what_a_short_does);
    microbit_add_test("/twi/pins", test_pins_must_be_handed_over);
    microbit_add_test("/twi/recovery", test_recovery_from_a_broken_read);
    return g_test_run();
}
