/* SPDX-License-Identifier: MIT */
/* SDA and SCL edge by edge, with a master written from the I2C specification.
 */
#include "bench.h"

#include "chip/i2c-lines.h"

typedef struct Bus {
    VidadcI2cLines lines;
    VidadcI2cSlaves slaves;
    bool scl, sda;
} Bus;

/* The slave is at 0x4c, refuses the byte ee, and always sends 35. */
static bool slave_start(void *opaque, uint8_t address, bool reading)
{
    g_string_append_printf(opaque, "%02x%c ", address, reading ? 'r' : 'w');
    return address == 0x4c;
}

static bool slave_write(void *opaque, uint8_t byte)
{
    g_string_append_printf(opaque, "%02x ", byte);
    return byte != 0xee;
}

static uint8_t slave_read(void *opaque, bool acknowledge)
{
    g_string_append(opaque, "read ");
    return 0x35;
}

static void slave_stop(void *opaque)
{
    g_string_append(opaque, "stop");
}

static Bus new_bus(GString *log)
{
    return (Bus){ .slaves = { log, slave_start, slave_write, slave_read,
                              slave_stop },
                  .scl = true,
                  .sda = true };
}

/* Through a snapshot each time, so that every state is saved and loaded. */
static bool drive(Bus *bus, bool scl, bool sda)
{
    g_autoptr(GBytes) saved = vidadc_i2c_lines_save(&bus->lines);

    bus->lines = (VidadcI2cLines){ 0 };
    assert_true(vidadc_i2c_lines_load(&bus->lines, saved, NULL));
    vidadc_i2c_lines_drive(&bus->lines, &bus->slaves, bus->scl = scl,
                           bus->sda = sda);
    return vidadc_i2c_lines_sda(&bus->lines);
}

static bool clock_bit(Bus *bus, bool bit)
{
    bool before = drive(bus, false, bit);

    /* Data must be valid before SCL rises. */
    assert_int_equal(drive(bus, true, bit), before);
    drive(bus, false, bit);
    return before;
}

static uint8_t clock_byte(Bus *bus, uint8_t byte)
{
    for (int i = 0; i < 8; i++) {
        byte = (uint8_t)(byte << 1 | clock_bit(bus, byte >> 7));
    }
    return byte;
}

static bool send(Bus *bus, uint8_t byte)
{
    clock_byte(bus, byte);
    return !clock_bit(bus, true);
}

static void start(Bus *bus)
{
    drive(bus, bus->scl, true);
    drive(bus, true, true);
    drive(bus, true, false);
    drive(bus, false, false);
}

static void stop(Bus *bus)
{
    drive(bus, false, false);
    drive(bus, true, false);
    drive(bus, true, true);
}

static void test_a_write_and_a_read(void **state)
{
    g_autoptr(GString) log = g_string_new(NULL);
    Bus bus = new_bus(log);

    start(&bus);
    assert_true(send(&bus, 0x98));
    assert_true(send(&bus, 0x01));
    start(&bus);
    assert_true(send(&bus, 0x99));
    assert_int_equal(clock_byte(&bus, 0xff), 0x35);
    clock_bit(&bus, false);
    assert_int_equal(clock_byte(&bus, 0xff), 0x35);
    assert_true(clock_bit(&bus, true));
    assert_int_equal(clock_byte(&bus, 0xff), 0xff);
    stop(&bus);
    assert_string_equal(log->str, "4cw 01 4cr read read stop");
}

static void test_after_a_refusal_only_a_start_counts(void **state)
{
    g_autoptr(GString) log = g_string_new(NULL);
    Bus bus = new_bus(log);

    assert_false(send(&bus, 0x98));
    start(&bus);
    assert_false(send(&bus, 0x9a));
    assert_false(send(&bus, 0x98));
    start(&bus);
    assert_true(send(&bus, 0x98));
    assert_false(send(&bus, 0xee));
    assert_false(send(&bus, 0x01));
    stop(&bus);
    assert_string_equal(log->str, "4dw 4cw ee stop");
}

static void test_a_stop_in_mid_byte_drops_the_byte(void **state)
{
    g_autoptr(GString) log = g_string_new(NULL);
    Bus bus = new_bus(log);

    start(&bus);
    send(&bus, 0x98);
    clock_bit(&bus, true);
    stop(&bus);
    assert_false(send(&bus, 0x01));
    assert_string_equal(log->str, "4cw stop");
}

static void test_nine_clocks_free_a_stuck_bus(void **state)
{
    g_autoptr(GString) log = g_string_new(NULL);
    Bus bus = new_bus(log);

    start(&bus);
    send(&bus, 0x99);
    /* The slave sends a 0, which hides this stop. */
    stop(&bus);
    assert_false(vidadc_i2c_lines_sda(&bus.lines));
    for (int i = 0; i < 9; i++) {
        clock_bit(&bus, true);
    }
    stop(&bus);
    assert_string_equal(log->str, "4cr read stop");
}

static void test_both_lines_in_one_write(void **state)
{
    g_autoptr(GString) log = g_string_new(NULL);
    Bus bus = new_bus(log);

    drive(&bus, true, false);
    for (int bit = 7; bit >= 0; bit--) {
        drive(&bus, false, !(0x98 >> bit & 1));
        drive(&bus, true, 0x98 >> bit & 1);
    }
    assert_false(drive(&bus, false, true));
    assert_string_equal(log->str, "4cw ");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_write_and_a_read),
        cmocka_unit_test(test_after_a_refusal_only_a_start_counts),
        cmocka_unit_test(test_a_stop_in_mid_byte_drops_the_byte),
        cmocka_unit_test(test_nine_clocks_free_a_stuck_bus),
        cmocka_unit_test(test_both_lines_in_one_write),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
