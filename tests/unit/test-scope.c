/* SPDX-License-Identifier: MIT */
/* The scope on a chip, and writes that go round its I2C port. */
#include "bench.h"

#include "capture/capture-regs.h"
#include "chip/poke.h"
#include "instruments/scope.h"
#include "instruments/pin-picture.h"

/* VESA's 640x480@60, in pixels and lines from the leading edges of sync */
#define VGA "mode=640x480@60"
#define VGA_HTOTAL 800
#define VGA_HSYNC 96
#define VGA_LEFT 144
#define VGA_TOP 35

static int64_t pixel_fs(const Bench *bench)
{
    return vidadc_source_signal(bench->source)->step_fs;
}

static VidadcScope *look(Bench *bench, int64_t first_pixel, int pixels)
{
    const VidadcSignal *signal = vidadc_source_signal(bench->source);

    bench_wait_ms(bench, 200);
    return vidadc_scope_look(
        bench->chip, vidadc_signal_frame_at(signal, bench->now_ns) + 1,
        first_pixel * signal->step_fs, pixels * signal->step_fs);
}

static const VidadcScopeSample *sample(const VidadcScope *scope, int index)
{
    assert_in_range(index, 0, scope->samples->len - 1);
    return &g_array_index(scope->samples, VidadcScopeSample, index);
}

static void assert_one_pulse(const Bench *bench, const VidadcScope *scope,
                             VidadcScopeLaneId id, double start, double width,
                             double tolerance)
{
    const GArray *pulses = scope->lanes[id].pulses;
    const VidadcPulse *pulse = &g_array_index(pulses, VidadcPulse, 0);

    assert_int_equal(pulses->len, 1);
    assert_near((double)pulse->start_fs / (double)pixel_fs(bench), start,
                tolerance);
    assert_near((double)pulse->width_fs / (double)pixel_fs(bench), width,
                tolerance);
}

static void test_its_codes_are_those_on_the_pins(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", VGA ",quality=poor,skew-ps=0");
    g_autofree uint8_t *rgb = g_malloc(640 * 480 * 3);
    g_autoptr(VidadcScope) scope = NULL;

    bench_show(bench, paint_noise);
    scope = look(bench, (VGA_TOP + 100) * VGA_HTOTAL + VGA_LEFT, 640);
    vidadc_pin_picture(bench->chip, bench->source, bench->now_ns,
                       VIDADC_CAP_OUTPUT_RGB24, rgb, 640 * 3);
    assert_int_equal(scope->samples->len, 640);
    for (int x = 0; x < 640; x++) {
        assert_memory_equal(sample(scope, x)->codes, rgb + (100 * 640 + x) * 3,
                            3);
    }
}

static void test_the_phase_walks_the_samples_onto_the_edge(void **state)
{
    for (int phase = 0; phase < 32; phase += 8) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", VGA ",pattern=stripes");
        g_autoptr(VidadcScope) scope = NULL;
        int point = phase * VIDADC_SCOPE_POINTS / (8 * 32);
        const VidadcScopeSample *first;
        int swing_mv;

        bench_write(bench, "04=%02x", phase << 3);
        scope = look(bench, VGA_TOP * VGA_HTOTAL + VGA_LEFT + 10, 8);
        first = sample(scope, 0);
        swing_mv = vidadc_level_to_mv(
            ABS(first->levels[G] - sample(scope, 1)->levels[G]));
        assert_near((double)(first->time_fs - scope->start_fs) /
                        (double)pixel_fs(bench),
                    phase / 32.0, 0.001);
        assert_near(swing_mv, phase ? 700 : 0, 10);
        assert_near(first->levels[G], scope->trace[G][point], 40);
    }
}

static void test_clamp_window_and_range(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", VGA);
    g_autoptr(VidadcScope) scope = NULL;
    int line = 100 * VGA_HTOTAL;

    /* The data sheet's gains of 0 and 255 give ranges of 0.5 V and 1 V. */
    bench_write(bench, "05=08 06=14 08=00 09=ff");
    scope = look(bench, line, VGA_HTOTAL);
    assert_one_pulse(bench, scope, VIDADC_LANE_HSYNC, line, VGA_HSYNC, 0.01);
    assert_true(scope->lanes[VIDADC_LANE_HSYNC].inverted);
    assert_one_pulse(bench, scope, VIDADC_LANE_CLAMP, line + VGA_HSYNC + 8, 20,
                     0.01);
    assert_int_equal(vidadc_level_to_mv(scope->lowest[R]), 0);
    assert_int_equal(vidadc_level_to_mv(scope->highest[R]), 500);
    assert_int_equal(vidadc_level_to_mv(scope->highest[G]), 1000);
}

static void test_the_vertical_interval(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", VGA ",sync=composite");
    g_autoptr(VidadcScope) scope = NULL;

    /* Vsync is 2 lines long, and the separator's delay takes it into a third.
     */
    bench_write(bench, "0e=44 0f=6e 11=20 12=03 13=04");
    scope = look(bench, -10 * VGA_HTOTAL, 40 * VGA_HTOTAL);
    assert_true(scope->separating);
    assert_int_equal(scope->samples->len, 0);
    assert_int_equal(scope->lanes[VIDADC_LANE_VSYNC].pulses->len, 0);
    assert_one_pulse(bench, scope, VIDADC_LANE_FIELD_PIN, VGA_HTOTAL / 4.0,
                     2 * VGA_HTOTAL, VGA_HTOTAL / 4.0);
    assert_one_pulse(bench, scope, VIDADC_LANE_COAST, -3 * VGA_HTOTAL,
                     (3 + 3 + 4) * VGA_HTOTAL, 0.01);
}

static void test_the_sda_9206_samples_twice_a_pixel(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=576i,sync=green,pattern=black");
    g_autoptr(VidadcScope) scope = look(bench, 100 * 864 + 400, 10);

    assert_int_equal(scope->samples->len, 20);
    assert_memory_equal(sample(scope, 7)->codes, ((uint8_t[]){ 128, 16, 128 }),
                        3);
    /* 2 V at 0 dB, and the amplifier is at 6 dB. */
    assert_int_equal(vidadc_level_to_mv(scope->highest[Y] - scope->lowest[Y]),
                     1000);
}

static void test_any_registers_and_no_change(void **state)
{
    static const int windows[] = { 1, 900, 70000 };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int round = 0; round < 120; round++) {
        g_autoptr(Bench) bench =
            bench_ready(round % 2 ? "sda9206" : "ad9883a",
                        round % 10 ? "mode=576i,sync=green" : "mode=576i");
        g_autoptr(GBytes) before = NULL, after = NULL;

        for (int i = 0; i < 6; i++) {
            bench_write(bench, "%02x=%02x", g_rand_int_range(random, 1, 0x14),
                        g_rand_boolean(random) ? g_rand_int(random) & 0xff : 0);
        }
        bench_set(bench, "connected=%s", round % 7 ? "on" : "off");
        before = vidadc_chip_save(bench->chip);
        vidadc_scope_free(look(bench, g_rand_int_range(random, -9000, 500000),
                               windows[round % 3]));
        vidadc_chip_lamps(bench->chip, bench->now_ns);
        after = vidadc_chip_save(bench->chip);
        assert_true(g_bytes_equal(before, after));
    }
}

static void test_a_poke_leaves_a_transfer_alone(void **state)
{
    static const char *const chips[] = { FAMILY_9883, "sda9206", "tvp7002" };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_new(chips[i], "mode=576i");

        vidadc_chip_i2c_start(bench->chip, false, 0);
        vidadc_chip_i2c_write(bench->chip, 0x08, 0);
        vidadc_chip_i2c_write(bench->chip, 0x11, 0);
        vidadc_chip_poke(bench->chip, (VidadcWrite){ 0x0c, 0x33 }, 0);
        assert_true(vidadc_chip_i2c_write(bench->chip, 0x22, 0));
        assert_int_equal(bench_peek(bench, 0x08), 0x11);
        assert_int_equal(bench_peek(bench, 0x09), 0x22);
        assert_int_equal(bench_peek(bench, 0x0c), 0x33);
    }
}

static void test_bad_pokes_are_refused(void **state)
{
    static const char *const cases[][2] = {
        { " ", "the form is" },        { "04", "not RR=VV" },
        { "04=100", "not RR=VV" },     { "=1", "not RR=VV" },
        { "04=80 14=0", "read-only" }, { "40=00", "no register 40" },
    };
    g_autoptr(Bench) bench = bench_new("ad9883a", VGA);

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;

        assert_null(vidadc_pokes_parse(bench->chip, cases[i][0], &error));
        assert_non_null(strstr(error->message, cases[i][1]));
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_its_codes_are_those_on_the_pins),
        cmocka_unit_test(test_the_phase_walks_the_samples_onto_the_edge),
        cmocka_unit_test(test_clamp_window_and_range),
        cmocka_unit_test(test_the_vertical_interval),
        cmocka_unit_test(test_the_sda_9206_samples_twice_a_pixel),
        cmocka_unit_test(test_any_registers_and_no_change),
        cmocka_unit_test(test_a_poke_leaves_a_transfer_alone),
        cmocka_unit_test(test_bad_pokes_are_refused),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
