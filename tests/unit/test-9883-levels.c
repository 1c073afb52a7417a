/* SPDX-License-Identifier: MIT */
/* Conversion, clamp settling, output formats, typical parts and calibration. */
#include "bench.h"

#include <math.h>
#include <stdlib.h>

/* Room for every grey, and quick to convert. */
#define SMALL "mode=12 256 280 320 400 64 70 72 100"

static int paint_greys(int x, int y, int channel)
{
    return x;
}

static void test_gain_formula(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL);

    bench_show(bench, paint_greys);
    for (int gain = 0; gain < 256; gain++) {
        bench_write(bench, "0a=%x", gain);
        bench_grab(bench);
        for (int grey = 0; grey < 256; grey++) {
            /* 255 V / FS, with V = 0.7 grey / 255 and FS = (255 + gain) / 510.
             */
            int code = (2 * 357 * grey + 255 + gain) / (2 * (255 + gain));

            assert_int_equal(bench_pixel(bench, grey, 30, B), MIN(code, 255));
            assert_int_equal(bench_pixel(bench, grey, 30, R), grey);
        }
    }
}

static void test_offset_formulas(void **state)
{
    static const char *const chips[] = { FAMILY_9883 };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_ready(chips[i], SMALL);

        bench_show(bench, paint_greys);
        for (int value = 0; value < 256; value++) {
            double offset = g_str_equal(chips[i], "mst9883")
                                ? 0.615 * (128 - value)
                                : 63 - (value >> 1);

            bench_write(bench, "0c=%x", value);
            bench_grab(bench);
            assert_near(bench_pixel(bench, 0, 30, G), MAX(offset, 0), 0.5);
            assert_near(bench_pixel(bench, 128, 30, G), 128 + offset, 0.5);
            assert_near(bench_pixel(bench, 255, 30, G), 255 + MIN(offset, 0),
                        0.5);
        }
    }
}

static void test_clipping_allows_one_code(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "pattern=ramp");

    bench_write(bench, "0b=80 0c=7c");
    assert_findings(bench, "");
    bench_write(bench, "0b=82 0c=7a");
    assert_findings(bench, "clipping");
    bench_follow_advice(bench);
    assert_findings(bench, "");
}

static void check_colour_bars(const char *source, double kr, double kb)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", source);

    bench_grab(bench);
    for (int bar = 0; bar < 8; bar++) {
        double r = !(bar & 2), g = !(bar & 4), b = !(bar & 1);
        double y = kr * r + (1 - kr - kb) * g + kb * b;
        int x = bench->mode->width * (2 * bar + 1) / 16;

        assert_near(bench_pixel(bench, x, 50, Y), 255 * y, 0.55);
        assert_near(bench_pixel(bench, x, 50, U),
                    MIN(128 + 127.5 * (b - y) / (1 - kb), 255), 0.55);
        assert_near(bench_pixel(bench, x, 50, V),
                    MIN(128 + 127.5 * (r - y) / (1 - kr), 255), 0.55);
    }
    assert_findings(bench, "");
}

static void test_ypbpr_matrices(void **state)
{
    check_colour_bars("encoding=ypbpr,mode=576p", 0.299, 0.114);
    check_colour_bars("encoding=ypbpr,mode=720p", 0.2126, 0.0722);
}

static void check_422(const char *chip, const char *writes, int even, int odd)
{
    g_autoptr(Bench) full = bench_ready(chip, SMALL ",encoding=ypbpr");
    g_autoptr(Bench) half = bench_ready(chip, SMALL ",encoding=ypbpr");
    VidadcField field;
    uint8_t lanes[3][2];

    bench_show(full, paint_noise);
    bench_show(half, paint_noise);
    bench_write(half, "%s", writes);
    bench_grab(full);
    bench_grab(half);
    for (int x = 0; x < 256; x++) {
        assert_int_equal(bench_pixel(half, x, 9, G),
                         bench_pixel(full, x, 9, Y));
        assert_int_equal(bench_pixel(half, x, 9, R),
                         bench_pixel(full, x & ~1, 9, x % 2 ? odd : even));
        assert_int_equal(bench_pixel(half, x, 9, B), 0);
    }
    /* The same when the reader starts on an odd clock. */
    field = bench_field(half);
    half->pins.read_row(half->pins.chip, &field, half->top + 9, half->left + 7,
                        2, (uint8_t *const[]){ lanes[0], lanes[1], lanes[2] });
    assert_int_equal(lanes[R][0], bench_pixel(half, 7, 9, R));
    assert_int_equal(lanes[G][0], bench_pixel(half, 7, 9, G));
    assert_findings(half, "");
}

static void test_422(void **state)
{
    check_422("ad9883a", "15=fd", U, V);
    check_422("cat9883c", "15=fd", U, V);
    check_422("mst9883", "15=00", U, V);
    check_422("mst9883", "15=08", V, U);
}

/* "From a step of 100 mV to half a code in 10 lines, at 20 clocks on SXGA." */
static void test_clamp_settling(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", "mode=1280x1024@60,pattern=black");
    int64_t line_ns = 15630;

    bench_grab(bench);
    bench->now_ns += 500 * line_ns - 1000;
    bench_set(bench, "dc-offset-mv=100");
    bench->now_ns = bench->raster.end_ns;
    assert_true(bench_grab_next(bench));
    bench->top = 500;
    assert_int_equal(bench_pixel(bench, 600, -1, G), 0);
    /* 36 codes, of which each line leaves (1.37 / 100) ^ (1 / 10). */
    assert_near(bench_pixel(bench, 600, 0, G), 36.4 * 0.651, 1);
    assert_true(bench_pixel(bench, 600, 8, G) > 0);
    assert_int_equal(bench_pixel(bench, 600, 10, G), 0);
}

typedef struct Statistics {
    double mean, rms;
} Statistics;

static Statistics column_statistics(const Bench *bench, int x, int channel)
{
    double sum = 0, squares = 0;
    int count = bench->mode->height;

    for (int y = 0; y < count; y++) {
        double value = bench_pixel(bench, x, y, channel);

        sum += value;
        squares += value * value;
    }
    return (Statistics){ sum / count,
                         sqrt(squares / count - sum * sum / count / count) };
}

static int paint_two_greys(int x, int y, int channel)
{
    return x < 512 ? 20 : 220;
}

static void test_source_noise_level(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "noise-uv=8000");

    bench_show(bench, paint_two_greys);
    bench_grab(bench);
    assert_near(column_statistics(bench, 800, B).mean, 220, 0.3);
    assert_near(column_statistics(bench, 800, B).rms, 255 * 8 / 700.0, 0.25);
}

static void test_rise_time_and_echo(void **state)
{
    g_autoptr(Bench) bench = bench_ready(
        "ad9883a", "mode=480i,echo-ppm=250000,echo-delay-ps=148000");

    bench_show(bench, paint_two_greys);
    bench_grab(bench);
    /* Until the echo arrives, two pixels on, 1 / 1.25 of the step is there. */
    assert_int_equal(bench_pixel(bench, 513, 9, G), 20 + 160);
    assert_int_equal(bench_pixel(bench, 514, 9, G), 220);

    /* Four fifths of an edge of 4 pixels at 13.5 MHz, centred on the step. */
    bench_set(bench, "echo-ppm=0,rise-ps=237037");
    bench_grab(bench);
    for (int x = 510; x < 514; x++) {
        assert_int_equal(bench_pixel(bench, x, 9, G), 45 + 50 * (x - 510));
    }
}

static double black_error(const Bench *bench, int channel)
{
    return column_statistics(bench, 100, channel).mean - 20;
}

static double gain_error(const Bench *bench, int channel)
{
    return (column_statistics(bench, 800, channel).mean - 220 -
            black_error(bench, channel)) /
           200;
}

static void test_typical_part_is_within_the_data_sheet(void **state)
{
    for (int seed = 0; seed < 4; seed++) {
        g_autofree char *chip =
            g_strdup_printf("mst9883,part=typical,seed=%d", seed);
        g_autoptr(Bench) bench = bench_ready(chip, "");

        bench_show(bench, paint_two_greys);
        bench_grab(bench);
        for (int channel = R; channel <= B; channel++) {
            assert_near(fabs(black_error(bench, channel)), 2.75,
                        2.25); /* 5 LSB at most */
            assert_near(gain_error(bench, channel), 0, 0.015); /* 3% apart */
            /* 43 to 46 dB below a full-scale sine. */
            assert_near(column_statistics(bench, 800, channel).rms, 0.5, 0.15);
        }
    }
}

static void test_cat_calibration(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c,part=typical", "");

    bench_show(bench, paint_two_greys);
    bench_grab(bench);
    assert_true(fabs(black_error(bench, G)) > 1);
    bench_write(bench, "84=07");
    bench_grab(bench);
    assert_near(black_error(bench, G), 0, 0.25);
    assert_true(fabs(gain_error(bench, G)) > 0.003);
    /* The trim outlasts the calibration. */
    bench_write(bench, "84=0b 84=03");
    bench_grab(bench);
    assert_near(gain_error(bench, G), 0, 0.001);
}

static void test_cat_agc(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("cat9883c", "sync=green,level-mv=560,sync-mv=240");

    bench_show(bench, paint_two_greys);
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 800, 9, R), 176);
    bench_write(bench, "84=0c");
    assert_bit_for_bit(bench);
    bench_set(bench, "level-mv=175,sync-mv=75");
    bench_write(bench, "10=e8");
    assert_bit_for_bit(bench);
    bench_set(bench, "level-mv=560");
    /* With no sync on green to measure, the gain is left alone. */
    bench_set(bench, "sync=composite");
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 800, 9, R), 176);
}

static void test_cat_tri_state(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "pattern=white");

    bench_write(bench, "85=00");
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 9, 9, G), 0);
    assert_findings(bench, "outputs-off");
    bench_follow_advice(bench);
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 9, 9, G), 255);
}

static int sum_of_row(const char *source)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a,part=typical", source);
    int sum = 0;

    bench_grab(bench);
    for (int x = 0; x < 1024; x++) {
        sum += x * bench_pixel(bench, x, 9, G);
    }
    return sum;
}

static void test_the_seed_decides(void **state)
{
    assert_int_equal(sum_of_row("quality=poor,seed=5"),
                     sum_of_row("seed=5,quality=poor"));
    assert_int_not_equal(sum_of_row("quality=poor,seed=5"),
                         sum_of_row("quality=poor,seed=6"));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_gain_formula),
        cmocka_unit_test(test_offset_formulas),
        cmocka_unit_test(test_clipping_allows_one_code),
        cmocka_unit_test(test_ypbpr_matrices),
        cmocka_unit_test(test_422),
        cmocka_unit_test(test_clamp_settling),
        cmocka_unit_test(test_source_noise_level),
        cmocka_unit_test(test_rise_time_and_echo),
        cmocka_unit_test(test_typical_part_is_within_the_data_sheet),
        cmocka_unit_test(test_cat_calibration),
        cmocka_unit_test(test_cat_agc),
        cmocka_unit_test(test_cat_tri_state),
        cmocka_unit_test(test_the_seed_decides),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
