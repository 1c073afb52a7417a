/* SPDX-License-Identifier: MIT */
/* What a fuzzer injects at a chip's I2C port. */
#include "bench.h"
#include "chip/lies.h"

static Bench *lying_bench(const char *chip, VidadcChipLies *lies)
{
    Bench *bench = bench_new(chip, "mode=576i");

    vidadc_chip_set_lies(bench->chip, lies);
    return bench;
}

static void start_reading(Bench *bench, uint8_t address)
{
    assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
    assert_true(vidadc_chip_i2c_write(bench->chip, address, 0));
    assert_true(vidadc_chip_i2c_start(bench->chip, true, 0));
}

static void assert_next(Bench *bench, uint8_t byte)
{
    assert_int_equal(vidadc_chip_i2c_read(bench->chip, 0), byte);
}

static void test_a_byte_whose_acknowledge_is_lost_is_stored(void **state)
{
    VidadcChipLies lies = { .lost_ack = { .start = 3, .length = 1 } };
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);

    assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
    assert_true(vidadc_chip_i2c_write(bench->chip, 0x08, 0));
    assert_false(vidadc_chip_i2c_write(bench->chip, 0x11, 0));
    assert_true(vidadc_chip_i2c_write(bench->chip, 0x22, 0));
    assert_int_equal(bench_peek(bench, 0x08), 0x11);
    assert_int_equal(bench_peek(bench, 0x09), 0x22);
}

static void test_acknowledges_are_counted_across_transfers(void **state)
{
    VidadcChipLies lies = { .lost_ack = { .start = 4, .length = 2 } };
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);

    assert_int_equal(bench_read(bench, 0x01), 0x69);
    assert_false(vidadc_chip_i2c_start(bench->chip, false, 0));
    assert_false(vidadc_chip_i2c_start(bench->chip, true, 0));
    assert_int_equal(bench_read(bench, 0x01), 0x69);
}

static void test_false_replies_take_the_place_of_any_byte(void **state)
{
    VidadcChipLies lies = { .false_reply = { .start = 2, .length = 4 },
                            .replies = { 1, 2, 3, 4 },
                            .by_target[0x02] = { 0xff, 0x55 } };
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);

    assert_int_equal(bench_read(bench, 0x01), 0x69);
    for (int reply = 1; reply <= 4; reply++) {
        assert_int_equal(bench_read(bench, 0x02), reply);
    }
    assert_int_equal(bench_read(bench, 0x02), 0x55);
}

static void test_wrong_bits_are_in_the_reads_of_one_register(void **state)
{
    VidadcChipLies lies = { .by_target[0x88] = { 0x0f, 0x81 } };
    g_autoptr(Bench) bench = lying_bench("cat9883c", &lies);

    bench_write(bench, "08=66 88=66");
    assert_int_equal(bench_read(bench, 0x88), 0xe1);
    assert_int_equal(bench_peek(bench, 0x88), 0x66);
    assert_int_equal(bench_read(bench, 0x08), 0x66);
    vidadc_chip_set_lies(bench->chip, NULL);
    assert_int_equal(bench_read(bench, 0x88), 0x66);
}

static void test_status_bytes_are_no_registers(void **state)
{
    VidadcChipLies lies = {
        .by_target = { [0x08] = { 0xff, 0xa8 },
                       [VIDADC_STATUS_BYTE] = { 0xff, 0xb0 },
                       [VIDADC_STATUS_BYTE + 1] = { 0xff, 0xb1 } },
    };
    g_autoptr(Bench) bench = lying_bench("sda9206", &lies);

    bench_write(bench, "09=66");
    start_reading(bench, 0x08);
    assert_next(bench, 0xb0);
    assert_next(bench, 0xb1);
    assert_next(bench, 0xa8);
    assert_next(bench, 0x66);
}

static void test_a_position_counts_status_bytes_too(void **state)
{
    VidadcChipLies lies = {
        .by_position = { [0x0a] = { 0xff, 0xaa }, [0x0d] = { 0xff, 0xdd } }
    };
    g_autoptr(Bench) bench = lying_bench("sda9206", &lies);

    bench_write(bench, "09=66");
    assert_int_equal(bench_status(bench) >> 8, 0xaa);
    assert_int_equal(bench_status(bench) & 0xff, 0xdd);
}

static void test_a_position_passes_the_last_register_and_wraps(void **state)
{
    VidadcChipLies lies = { .by_position[0x00] = { 0xff, 0xaa } };
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);

    start_reading(bench, 0x18);
    for (int position = 0x18; position < 0x20; position++) {
        assert_next(bench, bench_peek(bench, 0x18));
    }
    assert_next(bench, 0xaa);
}

static void test_lies_go_together_with_faults(void **state)
{
    VidadcChipLies lies = { .by_target[0x01] = { 0x00, 0x80 } };
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);

    assert_true(vidadc_chip_set_fault(bench->chip, "fault-corrupt-read-length",
                                      "1", 0, NULL));
    assert_int_equal(bench_read(bench, 0x01), 0xe8);
    vidadc_chip_reset(bench->chip, 0);
    assert_int_equal(bench_read(bench, 0x01), 0xe9);
}

static void test_lies_are_in_no_snapshot(void **state)
{
    VidadcChipLies lies = { .by_target[0x01] = { 0xff, 0x12 } };
    g_autoptr(Bench) honest = lying_bench("ad9883a", NULL);
    g_autoptr(Bench) bench = lying_bench("ad9883a", &lies);
    g_autoptr(GBytes) plain = vidadc_chip_save(honest->chip);
    g_autoptr(GBytes) saved = vidadc_chip_save(bench->chip);

    assert_true(g_bytes_equal(saved, plain));
    assert_true(vidadc_chip_load(bench->chip, plain, 0, NULL));
    assert_int_equal(bench_read(bench, 0x01), 0x12);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_byte_whose_acknowledge_is_lost_is_stored),
        cmocka_unit_test(test_acknowledges_are_counted_across_transfers),
        cmocka_unit_test(test_false_replies_take_the_place_of_any_byte),
        cmocka_unit_test(test_wrong_bits_are_in_the_reads_of_one_register),
        cmocka_unit_test(test_status_bytes_are_no_registers),
        cmocka_unit_test(test_a_position_counts_status_bytes_too),
        cmocka_unit_test(test_a_position_passes_the_last_register_and_wraps),
        cmocka_unit_test(test_lies_go_together_with_faults),
        cmocka_unit_test(test_lies_are_in_no_snapshot),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
