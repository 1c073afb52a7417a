/* SPDX-License-Identifier: MIT */
/* The SDA 9206's bus, HPLL, pulses and vertical processing, by its own tables.
 */
#include "bench.h"

#include <math.h>
#include <string.h>

#define CON_THRELIM 0xc000

static int settled_status(Bench *bench)
{
    bench_wait_ms(bench, 200);
    return bench_status(bench);
}

static void test_reset_values_and_read_order(void **state)
{
    static const uint8_t defaults[0x18] = { 0x10, 0x40, 0,
                                            0,    0x28, 0,
                                            0,    0x06, [0x14] = 0x13 };
    g_autoptr(Bench) bench = bench_new("sda9206", "connected=off");
    VidadcChip *chip = bench->chip;

    assert_true(vidadc_chip_i2c_start(chip, true, 0));
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x07); /* POR */
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x00);
    for (int address = 0; address < 0x18; address++) {
        assert_int_equal(vidadc_chip_i2c_read(chip, 0), defaults[address]);
    }
    assert_true(vidadc_chip_i2c_start(chip, false, 0));
    assert_true(vidadc_chip_i2c_write(chip, 0x08, 0));
    assert_true(vidadc_chip_i2c_write(chip, 0x13, 0));
    assert_true(vidadc_chip_i2c_write(chip, 0x7c, 0));
    assert_true(vidadc_chip_i2c_start(chip, true, 0));
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x00);
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x00);
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x13);
    assert_int_equal(vidadc_chip_i2c_read(chip, 0), 0x7c);
    assert_true(vidadc_chip_set_address(chip, 0x59, NULL));
    assert_false(vidadc_chip_set_address(chip, 0x5a, NULL));
}

static uint32_t outputs(const Bench *bench)
{
    int64_t change_ns;

    return vidadc_chip_outputs(bench->chip, bench->now_ns, &change_ns);
}

static void test_reset_pins_and_control_outputs(void **state)
{
    enum {
        H1I1 = 1,
        H2I2 = 2,
        RESOUTN = 4
    };
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    settled_status(bench);
    bench_write(bench, "02=c0");
    assert_int_equal(outputs(bench), RESOUTN);
    bench_write(bench, "02=70");
    assert_int_equal(outputs(bench), RESOUTN | H1I1);
    bench_write(bench, "02=b0");
    assert_int_equal(outputs(bench), RESOUTN | H2I2);

    vidadc_chip_set_input(bench->chip, 0, false, bench->now_ns);
    bench_wait_ms(bench, 50);
    assert_int_equal(outputs(bench), 0);
    assert_false(vidadc_chip_i2c_start(bench->chip, true, bench->now_ns));
    vidadc_chip_set_input(bench->chip, 0, true, bench->now_ns);
    bench_wait_ms(bench, 7.9);
    assert_int_equal(outputs(bench), 0);
    bench_wait_ms(bench, 0.2);
    assert_int_equal(outputs(bench), RESOUTN);
    assert_int_equal(bench_peek(bench, 0x00), 0x10);
    assert_int_equal(bench_status(bench) & 0x0700, 0x0700);
}

/* A signal of 800 pixels a line, with a sync pulse of 7.5%. */
static void set_line_rate(Bench *bench, double line_hz, int lines)
{
    bench_set(bench, "mode=%.6f 640 660 720 800 150 154 157 %d",
              line_hz * 800 / 1e6, lines);
}

static void test_inc_table(void **state)
{
    static const struct {
        int line_hz, two_fh, inc;
    } applications[] = { { 15625, 0, 6 },  { 15750, 0, 6 }, { 31250, 1, 6 },
                         { 31500, 1, 6 },  { 32400, 1, 8 }, { 33750, 1, 11 },
                         { 35000, 1, 14 }, { 38000, 1, 21 } };

    for (size_t i = 0; i < G_N_ELEMENTS(applications); i++) {
        g_autoptr(Bench) bench = bench_ready("sda9206", "");
        int rate = applications[i].two_fh << 7 | applications[i].inc;
        double step_hz = 24576000.0 / (applications[i].two_fh ? 55296 : 110592);

        set_line_rate(bench, applications[i].line_hz, 312);
        bench_write(bench, "07=%x", applications[i].two_fh ? 0x06 : 0x1f);
        assert_int_equal(settled_status(bench) & CON_THRELIM, 0);
        bench_follow_advice(bench);
        assert_int_equal(bench_peek(bench, 0x07), rate);
        bench_write(bench, "04=%x", applications[i].two_fh ? 0x6c : 0x60);
        assert_int_equal(settled_status(bench) & CON_THRELIM, CON_THRELIM);
        assert_findings(bench, "");

        bench_write(bench, "06=04");
        assert_near(1e15 / (double)bench_field(bench).line_fs,
                    applications[i].line_hz, step_hz / 2);
        assert_int_equal(settled_status(bench) & CON_THRELIM, 0);
    }
}

static void test_lock_range(void **state)
{
    static const double factors[] = { 0.951, 0.953, 1.047, 1.049 };
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    for (int i = 0; i < 4; i++) {
        set_line_rate(bench, (6 + 64.625) * 24576000 / 110592 * factors[i],
                      312);
        assert_int_equal(settled_status(bench) & CON_THRELIM,
                         i % 3 ? CON_THRELIM : 0);
    }
}

static double milliseconds_until(int bit, const char *writes)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "connected=off");

    bench_write(bench, "%s", writes);
    bench_set(bench, "connected=on");
    while (!(bench_status(bench) & bit)) {
        bench_wait_ms(bench, 0.1);
        assert_true(bench->now_ns < VIDADC_NS_PER_S);
    }
    return (double)bench->now_ns / 1e6;
}

static void test_lock_bits_rise_in_turn(void **state)
{
    double con = milliseconds_until(0x8000, "06=00");

    assert_true(con > 0);
    assert_true(milliseconds_until(0x4000, "06=00") > con + 8 * 0.064);
    assert_true(milliseconds_until(0x8000, "06=80") > 2 * con);
}

static void test_sync_input(void **state)
{
    static const struct {
        const char *source, *writes, *finding;
    } cases[] = {
        { "", "06=01", "sync-polarity" },
        { "sync=composite,hsync-polarity=positive", "", "sync-polarity" },
        { "", "05=08", "clamp-missing" },
        { "sync-mv=100", "11=06", "sync-level" },
        { "mode=13.5 720 732 766 864 288 290 293 312", "", "sync-width" },
        { "mode=13.5 720 732 827 864 288 290 293 312", "", "sync-width" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready("sda9206", cases[i].source);

        bench_write(bench, "%s", cases[i].writes);
        assert_int_equal(settled_status(bench) & CON_THRELIM, 0);
        assert_findings(bench, cases[i].finding);
        bench_follow_advice(bench);
        assert_int_equal(settled_status(bench) & CON_THRELIM, CON_THRELIM);
    }
}

static void assert_pins(Bench *bench, const char *writes, const char *expected)
{
    g_autofree char *pins = NULL;

    bench_write(bench, "%s", writes);
    pins = vidadc_chip_describe_pins(bench->chip);
    if (!strstr(pins, expected)) {
        fail_msg("after %s, '%s' lacks '%s'", writes, pins, expected);
    }
}

static void test_pulse_positions(void **state)
{
    static const struct {
        const char *name;
        int address, value, ticks;
    } rows[] = {
        { "bln", 0x09, 0x00, 8 },     { "bln", 0x09, 0x7f, 135 },
        { "bln", 0x09, 0x80, 136 },   { "bln", 0x09, 0xff, 263 },
        { "h1i1", 0x0a, 0xc0, 128 },  { "h1i1", 0x0a, 0xff, 2 },
        { "h1i1", 0x0a, 0x00, 0 },    { "h1i1", 0x0a, 0x01, -2 },
        { "h1i1", 0x0a, 0x7f, -254 }, { "h1i1", 0x0a, 0x80, -256 },
        { "h1i1", 0x0a, 0xbf, -382 }, { "h2i2", 0x0c, 0x40, 192 },
        { "h2i2", 0x0c, 0x7f, 129 },  { "h2i2", 0x0c, 0x80, 128 },
        { "h2i2", 0x0c, 0xff, 1 },    { "h2i2", 0x0c, 0x00, 0 },
        { "h2i2", 0x0c, 0x01, -1 },   { "h2i2", 0x0c, 0x3f, -63 },
        { "hs", 0x0e, 0xa0, 384 },    { "hs", 0x0e, 0xff, 4 },
        { "hs", 0x0e, 0x00, 0 },      { "hs", 0x0e, 0x01, -4 },
        { "hs", 0x0e, 0x77, -476 },
    };
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        int ticks = (rows[i].ticks + 864) % 864;
        g_autofree char *start =
            g_strdup_printf("%x=%x", rows[i].address, rows[i].value);
        g_autofree char *at = g_strdup_printf("%s=%d+", rows[i].name, ticks);
        g_autofree char *stop = g_strdup_printf(
            "%x=0 %x=%x", rows[i].address, rows[i].address + 1, rows[i].value);
        g_autofree char *length =
            g_strdup_printf("%s=0+%d", rows[i].name, ticks);

        assert_pins(bench, start, at);
        /* H1's and H2's stop times have the same tables as their starts. */
        if (rows[i].name[2] == 'i') {
            assert_pins(bench, stop, length);
        }
    }
    assert_pins(bench, "0e=00 09=ff 08=80", "bln=263+736 hs=0+16 ");
    assert_pins(bench, "08=ff", "bln=263+609 ");
    assert_pins(bench, "08=00", "bln=263+608 ");
    assert_pins(bench, "08=7f", "bln=263+481 ");
    assert_pins(bench, "08=13 09=7c", "bln=132+720 ");
    assert_pins(bench, "04=20", "bln=off hs=off ");
}

static void test_clock_outputs(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    assert_pins(bench, "04=60", "clk1=13500000 clk2=off ");
    assert_pins(bench, "04=74", "clk1=27000000 clk2=6750000 ");
    assert_findings(bench, "clock-select");
    bench_write(bench, "05=20");
    assert_int_equal(bench_field(bench).clocks, 2 * 858);

    bench_set(bench, "mode=576p");
    assert_pins(bench, "05=00 07=86 04=6c", "clk1=13500000 clk2=27000000 ");
    bench_wait_ms(bench, 100);
    assert_int_equal(bench_field(bench).length_fs, 0); /* VS is tri-stated */
}

static void test_ff_table(void **state)
{
    static const int limits[4][4] = { { 262, 264, 312, 314 },
                                      { 250, 275, 300, 325 },
                                      { 240, 285, 290, 335 },
                                      { 200, 312, 250, 362 } };
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    for (int window = 0; window < 4; window++) {
        const int *n = limits[window];
        const int cases[] = { n[0] - 1, n[0],     n[1], n[1] + 1, 286,
                              287,      n[2] - 1, n[2], n[3],     n[3] + 1 };

        bench_write(bench, "03=%x", window);
        for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
            int lines = cases[i];
            bool ffgf = (lines >= n[0] && lines <= n[1]) ||
                        (lines >= n[2] && lines <= n[3]);

            set_line_rate(bench, 15625, lines);
            assert_int_equal(settled_status(bench) >> 12 & 3,
                             ffgf << 1 | (lines >= 287));
        }
    }
    bench_write(bench, "03=00");
    bench_set(bench, "mode=480i");
    assert_int_equal(settled_status(bench) >> 12 & 3, 2);
    bench_set(bench, "mode=576i");
    assert_int_equal(bench_status(bench) >> 12 & 3, 2);
    assert_int_equal(settled_status(bench) >> 12 & 3, 3);
}

/* How many of 60 fields in a row have this many lines; they must join up. */
static int count_fields_of(Bench *bench, double lines)
{
    int count = 0;

    bench_wait_ms(bench, 400);
    bench->now_ns = bench_field(bench).end_ns;
    for (int i = 0; i < 60; i++) {
        VidadcField field = bench_field(bench);

        assert_int_equal(field.start_ns, bench->now_ns);
        count += fabs((double)field.length_fs / (double)field.line_fs - lines) <
                 0.01;
        bench->now_ns = field.end_ns;
    }
    return count;
}

static void test_free_running_fields(void **state)
{
    static const struct {
        const char *writes;
        double lines;
    } rows[] = {
        { "05=00 06=08", 312 },   { "05=40 06=58", 262 },
        { "05=40 06=40", 312.5 }, { "05=40 06=50", 262.5 },
        { "05=00 06=40", 339 },   { "05=00 06=50", 279 },
    };

    for (size_t i = 0; i < 2 * G_N_ELEMENTS(rows); i++) {
        g_autoptr(Bench) bench =
            bench_ready("sda9206", i % 2 ? "" : "connected=off");

        bench_write(bench, "%s", rows[i / 2].writes);
        assert_int_equal(count_fields_of(bench, rows[i / 2].lines), 60);
        assert_findings(bench, i % 2 ? "free-running" : "");
    }
}

static void test_vs_follows_vthre(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    bench_grab(bench);
    assert_near(bench->raster.fields[0].vsync_delay_fs / 1e9, 26.6, 0.001);
    assert_near(bench->raster.fields[1].vsync_delay_fs / 1e9, 26.6 + 32, 0.001);
    bench_write(bench, "05=10");
    bench_grab(bench);
    assert_near(bench->raster.fields[0].vsync_delay_fs / 1e9, 11.3, 0.001);
}

static void test_flywheel_rides_over_missing_pulses(void **state)
{
    for (int every = 1; every <= 5; every++) {
        g_autoptr(Bench) bench = bench_ready("sda9206", "");

        bench_set(bench, "vsync-missing-every=%d", every);
        if (every > 1) {
            assert_true(count_fields_of(bench, 625) >= 60 / every);
        }
        assert_findings(bench, "no-flywheel");
        bench_follow_advice(bench);
        assert_int_equal(count_fields_of(bench, 312.5), 60);
        assert_findings(bench, "");
    }
}

static void test_window_keeps_false_pulses_out(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "vsync-false-every=3");

    assert_int_equal(count_fields_of(bench, 312.5), 60);
    bench_write(bench, "06=20");
    assert_int_equal(count_fields_of(bench, 312.5), 30);
    assert_findings(bench, "no-suppression");

    bench_set(bench, "vsync-missing-every=4");
    bench_write(bench, "05=40 06=00");
    assert_int_equal(count_fields_of(bench, 312.5), 60);

    /* A window that is set for 625 lines lets only every other pulse of 525 in.
     */
    bench_set(bench, "mode=480i,vsync-false-every=0,vsync-missing-every=0");
    bench_write(bench, "05=20");
    assert_int_equal(count_fields_of(bench, 525), 60);
    assert_findings(bench, "field-rate");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_reset_values_and_read_order),
        cmocka_unit_test(test_reset_pins_and_control_outputs),
        cmocka_unit_test(test_inc_table),
        cmocka_unit_test(test_lock_range),
        cmocka_unit_test(test_lock_bits_rise_in_turn),
        cmocka_unit_test(test_sync_input),
        cmocka_unit_test(test_pulse_positions),
        cmocka_unit_test(test_clock_outputs),
        cmocka_unit_test(test_ff_table),
        cmocka_unit_test(test_free_running_fields),
        cmocka_unit_test(test_vs_follows_vthre),
        cmocka_unit_test(test_flywheel_rides_over_missing_pulses),
        cmocka_unit_test(test_window_keeps_false_pulses_out),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
