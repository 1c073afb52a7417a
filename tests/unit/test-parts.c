/* SPDX-License-Identifier: MIT */
/* part=worst is at the data sheets' limits, and the cures cope with it. */
#include "bench.h"

#include <math.h>

#define DARK 60
#define BRIGHT 180
#define SEEDS 6
#define SMALL "mode=13.5 720 732 795 864 64 74 77 312"

static int paint_two_greys(int x, int y, int channel)
{
    return x < 360 ? DARK : BRIGHT;
}

typedef struct Patch {
    double mean, rms;
} Patch;

static Patch measure_patch(const Bench *bench, int left, int channel)
{
    double sum = 0, squares = 0;
    int count = 0;

    for (int y = 0; y < bench->mode->height; y++) {
        for (int x = left; x < left + 200; x++, count++) {
            double value = bench_pixel(bench, x, y, channel);

            sum += value;
            squares += value * value;
        }
    }
    return (Patch){ sum / count,
                    sqrt(squares / count - sum * sum / count / count) };
}

/* A straight line through both greys: code = gain * grey + black. */
typedef struct Line {
    double gain, black;
} Line;

static Line measure_line(const Bench *bench, int channel)
{
    double dark = measure_patch(bench, 80, channel).mean;
    double gain =
        (measure_patch(bench, 440, channel).mean - dark) / (BRIGHT - DARK);

    return (Line){ gain, dark - gain * DARK };
}

static Bench *worst_part(const char *chip, int seed, const char *source)
{
    g_autofree char *part =
        g_strdup_printf("%s,part=worst,seed=%d", chip, seed);
    Bench *bench = bench_ready(part, source);

    bench_show(bench, paint_two_greys);
    bench_grab(bench);
    return bench;
}

/* Offset, full-scale matching and signal to noise ratio, from the sheets. */
static const struct {
    const char *chip;
    double offset_mv, matching_percent, snr_db;
} limits[] = {
    { "ad9883a,speed-grade=110", 50, 6, 43 },
    { "ad9883a", 70, 8, 42 },
    { "ad9883a,grade=b,speed-grade=110", 75, 8, 43 },
    { "ad9883a,grade=b", 75, 10, 42 },
    { "mst9883,speed-grade=110", 5 * 700 / 255.0, 3, 46 },
    { "mst9883", 5 * 700 / 255.0, 3, 43 },
    { "cat9883c", 70, 8, 42 },
};

static void test_9883_limits(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        unsigned signs = 0;

        for (int seed = 0; seed < SEEDS; seed++) {
            g_autoptr(Bench) bench = worst_part(limits[i].chip, seed, SMALL);

            for (int channel = R; channel <= B; channel++) {
                Line line = measure_line(bench, channel);
                double rms = measure_patch(bench, 440, channel).rms;

                assert_near(fabs(line.black / line.gain) * 700 / 255,
                            limits[i].offset_mv, 0.6);
                assert_near(200 * fabs(line.gain - 1),
                            limits[i].matching_percent, 0.3);
                assert_near(20 * log10(255 / sqrt(8) / rms), limits[i].snr_db,
                            1);
                signs |= 1u << (2 * (line.black > 0) + (line.gain > 1));
            }
        }
        assert_int_equal(signs, 0xf);
    }
}

static void test_cures_trim_the_worst_part(void **state)
{
    for (size_t i = 0; i < SEEDS * G_N_ELEMENTS(limits); i++) {
        g_autoptr(Bench) bench =
            worst_part(limits[i / SEEDS].chip, (int)i, SMALL);

        assert_int_not_equal(bench_cure(bench), 0);
        bench_grab(bench);
        for (int channel = R; channel <= B; channel++) {
            Line line = measure_line(bench, channel);

            assert_near(line.black, 0, 0.7);
            assert_near(255 * line.gain, 255, 0.7);
        }
        bench_set(bench, "pattern=bars");
        assert_diagnosis(bench, "");
    }
}

static void test_cat_calibrates_the_worst_part(void **state)
{
    g_autoptr(Bench) bench = worst_part("cat9883c", 0, SMALL);

    bench_write(bench, "03=10 84=0b");
    bench_grab(bench);
    assert_near(measure_line(bench, G).black, 0, 0.1);
    assert_near(measure_line(bench, G).gain, 1, 0.001);
    assert_diagnosis(bench, "");
}

/* At 0 dB: clamp level within 3 codes, gain within 6, and matching within 3. */
static void test_sda9206_limits(void **state)
{
    unsigned gains = 0;

    for (int seed = 0; seed < 2 * SEEDS; seed++) {
        g_autoptr(Bench) bench =
            worst_part("sda9206", seed, SMALL ",level-mv=2000");
        Line luma;
        int error;

        bench_write(bench, "11=60 12=00");
        bench_grab(bench);
        luma = measure_line(bench, Y);
        error = (int)lround(255 * (luma.gain - 1));
        assert_near(fabs(luma.black - 16), 3, 0.25);
        assert_near(fabs(measure_patch(bench, 80, U).mean - 128), 3, 0.2);
        assert_true(abs(error) == 3 || abs(error) == 6);
        gains |= 1u << (error / 3 + 2);

        bench_set(bench, "level-mv=700,pattern=bars");
        bench_cure(bench);
        assert_int_equal(bench_peek(bench, 0x11), 0x66);
        assert_diagnosis(bench, "");
    }
    assert_int_equal(gains, 0x1b);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_9883_limits),
        cmocka_unit_test(test_cures_trim_the_worst_part),
        cmocka_unit_test(test_cat_calibrates_the_worst_part),
        cmocka_unit_test(test_sda9206_limits),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
