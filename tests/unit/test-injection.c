/* SPDX-License-Identifier: MIT */
/* Faults injected at a chip's I2C port. */
#include "bench.h"

static void arm(Bench *bench, const char *name, const char *value)
{
    assert_true(
        vidadc_chip_set_fault(bench->chip, name, value, bench->now_ns, NULL));
}

static void test_start_length_and_counter(void **state)
{
    static const bool answered[] = { true, true, false, false, true, true };
    g_autoptr(Bench) bench = bench_new("sda9206", "mode=576i");

    arm(bench, "fault-nack-address-start", "3");
    for (int round = 0; round < 2; round++) {
        arm(bench, "fault-nack-address-length", "2");
        assert_int_equal(vidadc_chip_faults(bench->chip)->nack_address.fired,
                         0);
        for (size_t i = 0; i < G_N_ELEMENTS(answered); i++) {
            assert_int_equal(vidadc_chip_i2c_start(bench->chip, i % 2, 0),
                             answered[i]);
        }
        assert_int_equal(vidadc_chip_faults(bench->chip)->nack_address.fired,
                         2);
    }
    assert_false(vidadc_chip_set_fault(bench->chip, "fault-nack-address-fired",
                                       "0", 0, NULL));
}

static void test_a_refused_byte_is_not_stored(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=640x480@60");

    arm(bench, "fault-nack-data-start", "3");
    arm(bench, "fault-nack-data-length", "1");
    assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
    assert_true(vidadc_chip_i2c_write(bench->chip, 0x08, 0));
    assert_true(vidadc_chip_i2c_write(bench->chip, 0x11, 0));
    assert_false(vidadc_chip_i2c_write(bench->chip, 0x22, 0));
    assert_false(vidadc_chip_i2c_write(bench->chip, 0x33, 0));
    assert_int_equal(bench_peek(bench, 0x08), 0x11);
    assert_int_equal(bench_peek(bench, 0x09), 0x80);
}

static void test_a_corrupt_read_leaves_the_register(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=640x480@60");

    arm(bench, "fault-corrupt-read-bit", "7");
    arm(bench, "fault-corrupt-read-length", "1");
    assert_int_equal(bench_read(bench, 0x01), 0xe9);
    assert_int_equal(bench_read(bench, 0x01), 0x69);
}

static void test_a_stuck_bit_acts_on_the_chip(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=640x480@60");

    arm(bench, "fault-stuck-bit-register", "0x09");
    arm(bench, "fault-stuck-bit-bit", "4");
    arm(bench, "fault-stuck-bit-level", "1");
    arm(bench, "fault-stuck-bit-length", "2");
    assert_int_equal(bench_read(bench, 0x09), 0x90);
    bench_write(bench, "08=66 09=66");
    assert_int_equal(bench_peek(bench, 0x08), 0x66);
    assert_int_equal(bench_peek(bench, 0x09), 0x76);
    bench_write(bench, "09=66");
    assert_int_equal(bench_read(bench, 0x09), 0x66);
}

static void test_reset_at_a_transfer_or_at_once(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=640x480@60");

    arm(bench, "fault-reset-start", "2");
    arm(bench, "fault-reset-length", "1");
    bench_write(bench, "08=66");
    assert_int_equal(bench_peek(bench, 0x08), 0x66);
    bench_write(bench, "09=66");
    assert_int_equal(bench_peek(bench, 0x08), 0x80);
    assert_int_equal(bench_peek(bench, 0x09), 0x66);
    arm(bench, "fault-reset-start", "0");
    arm(bench, "fault-reset-length", "1");
    assert_int_equal(bench_peek(bench, 0x09), 0x80);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_start_length_and_counter),
        cmocka_unit_test(test_a_refused_byte_is_not_stored),
        cmocka_unit_test(test_a_corrupt_read_leaves_the_register),
        cmocka_unit_test(test_a_stuck_bit_acts_on_the_chip),
        cmocka_unit_test(test_reset_at_a_transfer_or_at_once),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
