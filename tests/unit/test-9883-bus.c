/* SPDX-License-Identifier: MIT */
/* The 9883 family's serial port and register file. */
#include "bench.h"

static const char *const chips[] = { FAMILY_9883 };

static void assert_registers(Bench *bench, const uint8_t expected[0x16])
{
    for (int address = 0; address < 0x16; address++) {
        if (address != 0x14) {
            assert_int_equal(bench_read(bench, address), expected[address]);
        }
    }
}

static void test_reset_values(void **state)
{
    static const uint8_t ad[] = { 0x00, 0x69, 0xd0, 0x48, 0x80, 0x80,
                                  0x80, 0x20, 0x80, 0x80, 0x80, 0x80,
                                  0x80, 0x80, 0x40, 0x4e, 0xb8, 0x20,
                                  0x00, 0x00, 0x00, 0xff };
    static const uint8_t mst[] = { 0x00, 0x69, 0xd0, 0x48, 0x40, 0x05,
                                   0x05, 0x20, 0x80, 0x80, 0x80, 0x80,
                                   0x80, 0x80, 0x40, 0x4e, 0xb8, 0x20,
                                   0x00, 0x00, 0x00, 0x02 };
    const uint8_t *const expected[] = { ad, mst, ad };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_new(chips[i], "connected=off");

        assert_registers(bench, expected[i]);
        assert_findings(bench, "");
        bench_write(bench, "00=55 01=12 04=08 0f=00 15=00");
        vidadc_chip_reset(bench->chip, bench->now_ns);
        assert_registers(bench, expected[i]);
        assert_findings(bench, "");
    }
}

static bool send(Bench *bench, const uint8_t *bytes, size_t count)
{
    bool acknowledged = vidadc_chip_i2c_start(bench->chip, false, 0);

    for (size_t i = 0; i < count && acknowledged; i++) {
        acknowledged = vidadc_chip_i2c_write(bench->chip, bytes[i], 0);
    }
    vidadc_chip_i2c_stop(bench->chip);
    return acknowledged;
}

#define SEND(bench, ...)                          \
    send(bench, (const uint8_t[]){ __VA_ARGS__ }, \
         sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void test_bursts_and_base_address(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "");

    assert_true(SEND(bench, 0x08, 0x11, 0x22, 0x33));
    /* A stop between the base address and the read is allowed. */
    assert_true(SEND(bench, 0x08));
    assert_true(vidadc_chip_i2c_start(bench->chip, true, 0));
    assert_int_equal(vidadc_chip_i2c_read(bench->chip, 0), 0x11);
    assert_int_equal(vidadc_chip_i2c_read(bench->chip, 0), 0x22);
    /* The bus has no time-out. */
    assert_int_equal(vidadc_chip_i2c_read(bench->chip, VIDADC_NS_PER_S), 0x33);
}

static void test_address_limit(void **state)
{
    for (size_t i = 0; i < 2; i++) {
        g_autoptr(Bench) bench = bench_new(chips[i], "");

        assert_true(SEND(bench, 0x18));
        assert_false(SEND(bench, 0x19));
        assert_false(vidadc_chip_i2c_write(bench->chip, 0x01, 0));
        /* A long burst stays at 18, and does not wrap round to the divider. */
        assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
        assert_true(vidadc_chip_i2c_write(bench->chip, 0x17, 0));
        for (int byte = 0; byte < 300; byte++) {
            assert_true(vidadc_chip_i2c_write(bench->chip, 0x00, 0));
        }
        assert_int_equal(bench_read(bench, 0x01), 0x69);
    }
}

static void count_call(void *opaque, uint8_t address)
{
    ((int *)opaque)[address]++;
}

static void test_cat_has_every_address(void **state)
{
    g_autoptr(Bench) bench = bench_new("cat9883c", "connected=off");
    int logged[256] = { 0 };

    vidadc_chip_start(
        bench->chip, NULL,
        &(VidadcChipHost){ .opaque = logged, .unimplemented = count_call }, 0);
    assert_int_equal(bench_read(bench, 0x84), 0x03);
    assert_int_equal(bench_read(bench, 0x85) & 0x40, 0x40);
    assert_true(SEND(bench, 0xfd, 0x12, 0x34, 0x56));
    assert_true(SEND(bench, 0xfe, 0x35));
    assert_int_equal(bench_read(bench, 0xfe), 0x35);
    assert_int_equal(bench_read(bench, 0xff), 0x56);
    assert_int_equal(logged[0xfe], 1);
    assert_int_equal(logged[0xfc], 0);
}

static void test_read_only_and_reserved(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_ready(chips[i], "");

        bench_write(bench, "04=83");
        assert_findings(bench, "reserved-bits");
        bench_follow_advice(bench);
        assert_int_equal(bench_read(bench, 0x04), 0x80);
        bench_write(bench, "00=ff");
        assert_int_equal(bench_read(bench, 0x00), 0x00);
        assert_findings(bench, "read-only");
    }
}

static void test_ad_test_register(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");

    bench_write(bench, "15=0e");
    assert_findings(bench, "");
    bench_write(bench, "15=02");
    assert_findings(bench, "reserved-bits");
}

static void test_straps(void **state)
{
    g_autoptr(Bench) bench = bench_new("mst9883", "");

    for (unsigned address = 0; address < 0x100; address++) {
        assert_int_equal(vidadc_chip_set_address(bench->chip, address, NULL),
                         address == 0x4c || address == 0x4d);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_reset_values),
        cmocka_unit_test(test_bursts_and_base_address),
        cmocka_unit_test(test_address_limit),
        cmocka_unit_test(test_cat_has_every_address),
        cmocka_unit_test(test_read_only_and_reserved),
        cmocka_unit_test(test_ad_test_register),
        cmocka_unit_test(test_straps),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
