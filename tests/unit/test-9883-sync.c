/* SPDX-License-Identifier: MIT */
/* Sync detection and selection, the timing pins, lock time and power. */
#include "bench.h"

static int settled_status(Bench *bench)
{
    bench_wait_ms(bench, 100);
    return bench_read(bench, 0x14);
}

static void test_status_tables(void **state)
{
    static const struct {
        const char *source;
        int control, status;
    } cases[] = {
        /* Bit 0 is set throughout: COAST is grounded, so it is active high. */
        { "connected=off", 0x40, 0x09 },
        { "connected=off", 0x48, 0x49 },
        { "mode=1024x768@60", 0x40, 0x95 }, /* both negative; VSOUT inverted */
        { "mode=1024x768@60", 0x44, 0x91 },
        { "mode=1280x1024@60", 0x40, 0xb1 }, /* both positive */
        { "mode=1280x1024@60", 0x44, 0xb5 },
        { "mode=1280x1024@60", 0x4c, 0xb5 }, /* select needs override or both */
        { "mode=1280x1024@60", 0x5c, 0xd5 },
        { "mode=1280x1024@60", 0x45, 0xb5 },
        { "mode=1280x1024@60", 0x47, 0xb9 },
        { "mode=1280x1024@60", 0x84,
          0xb5 }, /* forcing does not fool the detector */
        { "sync=composite", 0x44, 0x8d },
        { "sync=composite", 0x46, 0x81 },
        { "sync=green", 0x44, 0x4f },
        { "sync=green", 0x54, 0x0b },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_new("ad9883a", cases[i].source);

        bench_write(bench, "0e=%x", cases[i].control);
        assert_int_equal(settled_status(bench), cases[i].status);
    }
}

static void test_wrong_selection_is_explained(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");

    bench_show(bench, paint_noise);
    bench_write(bench, "0e=58");
    assert_int_equal(bench_field(bench).raw_sync->count, 0);
    assert_findings(bench, "sync-select");
    bench_follow_advice(bench);
    bench_write(bench, "0e=43");
    assert_false(bench_grab_next(bench));
    assert_findings(bench, "sync-select");
    bench_follow_advice(bench);
    assert_bit_for_bit(bench);
}

static void test_detection_takes_time(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "connected=off");

    bench_wait_ms(bench, 100);
    bench_set(bench, "connected=on");
    assert_int_equal(bench_read(bench, 0x14) & 0x90, 0x00);
    bench_wait_ms(bench, 5);
    assert_int_equal(bench_read(bench, 0x14) & 0x90, 0x80);
    assert_int_equal(settled_status(bench) & 0x90, 0x90);
    bench_set(bench, "connected=off");
    assert_int_equal(bench_read(bench, 0x14) & 0x90, 0x90);
    bench_wait_ms(bench, 5);
    assert_int_equal(bench_read(bench, 0x14) & 0x90, 0x10);
    assert_int_equal(settled_status(bench) & 0x90, 0x00);
}

static void test_sog_threshold_steps(void **state)
{
    g_autoptr(Bench) bench =
        bench_new("ad9883a", "sync=green,pattern=black,mode=240p");

    for (int setting = 0; setting < 32; setting++) {
        int threshold_mv = setting == 31 ? 10 : 330 - 10 * setting;

        bench_write(bench, "10=%x", setting << 3);
        bench_set(bench, "sync-mv=%d", threshold_mv + 2);
        assert_int_equal(settled_status(bench) & 0x02, 0x02);
        bench_set(bench, "sync-mv=%d", threshold_mv - 2);
        assert_int_equal(settled_status(bench) & 0x02, 0x00);
    }
}

static void test_output_pulses(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");
    VidadcField field;

    bench_write(bench, "07=47 0e=44");
    bench_wait_ms(bench, 100);
    field = bench_field(bench);
    assert_int_equal(field.hsync_clocks, 0x47);
    assert_true(field.hsync_high && field.raw_sync->pulses_high &&
                !field.vsync_high);
    assert_near(field.vsync_width_fs / 1e9, 6 * 1344 / 65.0, 0.01);
    assert_int_equal(field.vsync_delay_fs, 0);

    bench_write(bench, "0e=60");
    field = bench_field(bench);
    assert_true(!field.hsync_high && !field.raw_sync->pulses_high &&
                field.vsync_high);

    /* The separator is late by its threshold, counted at 5 MHz. */
    bench_set(bench, "sync=composite");
    bench_write(bench, "11=28");
    assert_near(bench_field(bench).vsync_delay_fs / 1e9, 8.0, 0.001);
}

static int milliseconds_to_lock(int pump)
{
    g_autoptr(Bench) bench = bench_ready("mst9883", "");
    int milliseconds = 0;

    bench_write(bench, "03=%x 02=e0", 0x40 | pump << 3);
    bench_wait_ms(bench, 100);
    assert_int_equal(bench_read(bench, 0x17), 0x80);
    bench_write(bench, "02=f0");
    for (; !bench_read(bench, 0x17) && milliseconds < 100; milliseconds++) {
        bench_wait_ms(bench, 1);
    }
    return milliseconds;
}

static void test_charge_pump_sets_lock_time(void **state)
{
    assert_in_range(milliseconds_to_lock(7), 1, milliseconds_to_lock(3) - 1);
    assert_in_range(milliseconds_to_lock(0), milliseconds_to_lock(3) + 1, 99);
}

static void test_picture_is_wrong_until_lock(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");

    bench_show(bench, paint_noise);
    bench_grab(bench);
    bench_write(bench, "02=e0 02=f0");
    assert_true(bench_grab_next(bench));
    assert_true(bench_wrong_in_rows(bench, 0, 1) > 1000);
    assert_int_equal(bench_wrong_in_rows(bench, 400, 368), 0);
}

static void test_coast_pin(void **state)
{
    g_autoptr(Bench) strapped = bench_ready("ad9883a,coast-pin=high", "");
    g_autoptr(Bench) driven = bench_ready("ad9883a", "sync=composite");
    VidadcTimingPins pins = { .coast = { .driven = true, .active_low = true } };

    /* Tied high it is taken as active low; forced active high, it never ends.
     */
    assert_int_equal(settled_status(strapped) & 0x01, 0);
    assert_findings(strapped, "");
    bench_write(strapped, "0f=5e");
    assert_findings(strapped, "pll-unlocked");

    bench_show(driven, paint_noise);
    bench_write(driven, "0f=4e");
    assert_findings(driven, "no-coast");
    driven->pins.drive(driven->pins.chip, &pins, driven->now_ns);
    assert_bit_for_bit(driven);
    assert_int_equal(settled_status(driven) & 0x01, 0);
}

static void test_clamp_pin_strapped(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a,clamp-pin=high", "");

    bench_write(bench, "0f=ce");
    assert_findings(bench, "clamp-missing");
    bench_write(bench, "0f=8e");
    assert_findings(bench, "clamp-in-picture");
}

static void test_power_modes(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");

    bench_write(bench, "0f=4c");
    assert_int_equal(settled_status(bench) & 0x90, 0x90);
    assert_int_equal(bench_field(bench).clocks, 0);
    assert_int_equal(bench_field(bench).raw_sync->count, 806);
    assert_findings(bench, "powered-down");
    bench_follow_advice(bench);
    assert_int_equal(bench_field(bench).clocks, 1344);

    bench_set(bench, "connected=off");
    assert_int_equal(bench_field(bench).clocks, 0);
    bench_write(bench, "0f=4a");
    assert_int_equal(bench_field(bench).clocks, 1344);
}

static void test_missing_vsync_doubles_the_field(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "vsync-missing-every=3");
    int lines = 0;

    bench_wait_ms(bench, 100);
    for (int i = 0; i < 2; i++) {
        VidadcField field = bench_field(bench);

        lines += (int)(field.length_fs / field.line_fs);
        bench->now_ns = field.end_ns;
    }
    assert_int_equal(lines, 3 * 806);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_status_tables),
        cmocka_unit_test(test_wrong_selection_is_explained),
        cmocka_unit_test(test_detection_takes_time),
        cmocka_unit_test(test_sog_threshold_steps),
        cmocka_unit_test(test_output_pulses),
        cmocka_unit_test(test_charge_pump_sets_lock_time),
        cmocka_unit_test(test_picture_is_wrong_until_lock),
        cmocka_unit_test(test_coast_pin),
        cmocka_unit_test(test_clamp_pin_strapped),
        cmocka_unit_test(test_power_modes),
        cmocka_unit_test(test_missing_vsync_doubles_the_field),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
