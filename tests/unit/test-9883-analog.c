/* SPDX-License-Identifier: MIT */
/*
 * What a real cable does to the clamp, the slicer, the AGC and a coasting PLL.
 * The expected figures follow from the rulings in docs/reference/ad9883a.md.
 */
#include "bench.h"

#include <math.h>

#include "capture/capture-regs.h"
#include "capture/measure.h"

/* Pixels of exactly 40 ns, and a back porch of 48. */
#define VGA "mode=25 640 656 752 800 480 490 492 525"
#define PIXEL_NS 40.0
#define SYNC_CODES (255 * 300 / 700.0)

static int paint_grey(int x, int y, int channel)
{
    return 100;
}

static double row_mean(const Bench *bench, int y, int channel)
{
    double sum = 0;

    for (int x = 20; x < 620; x++) {
        sum += bench_pixel(bench, x, y, channel);
    }
    return sum / 600;
}

static double green_lift(const char *source, const char *writes,
                         const char *findings)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", source);
    double lift;

    bench_show(bench, paint_grey);
    bench_write(bench, "%s", writes);
    bench_grab(bench);
    lift = row_mean(bench, 400, G) - 100;
    assert_diagnosis(bench, findings);
    bench_cure(bench);
    bench_grab(bench);
    assert_near(row_mean(bench, 400, G), 100, 0.01);
    assert_diagnosis(bench, "");
    return lift;
}

/* The switch is open for an eighth of a pixel at either end of its pulse. */
static void test_clamp_sees_the_echo_of_sync(void **state)
{
    static const char source[] =
        VGA ",sync=green,echo-ppm=250000,echo-delay-ps=80000";
    /* A fifth of the signal is two pixels late. */
    double area = SYNC_CODES / 5 * (2 - 1 / 8.0);

    assert_near(green_lift(source, "05=00 06=04", "error:clamp-on-edge"),
                area / 3.75, 0.5);
    assert_near(green_lift(source, "05=00 06=08", "error:clamp-on-edge"), 5, 0);
    assert_near(green_lift(source, "05=00 06=0a", "note:clamp-on-edge"), 4, 0);
    assert_near(green_lift(source, "05=03 06=04", ""), 0, 0);
}

static void test_clamp_sees_slow_edges(void **state)
{
    /* An edge of four pixels, of which the last 1.875 are in the window. */
    static const char source[] = VGA ",sync=green,rise-ps=128000";
    double area = 1.875 * 1.875 / 2 / 4;

    assert_near(green_lift(source, "05=00 06=03", "error:clamp-on-edge"),
                SYNC_CODES * area / 2.75, 0.5);
    /* At the porch's other end it is the picture's, and darkens. */
    assert_near(green_lift(source, "05=2d 06=03", "error:clamp-on-edge"),
                -100 * area / 2.75, 0.5);
}

static void test_ideal_edges_may_be_touched(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", VGA ",sync=green");

    bench_show(bench, paint_noise);
    bench_write(bench, "05=00 06=01");
    assert_bit_for_bit(bench);
    bench_write(bench, "05=2f");
    assert_bit_for_bit(bench);
    bench_write(bench, "06=02");
    assert_diagnosis(bench, "error:clamp-in-picture");
    bench_write(bench, "05=10");
    assert_diagnosis(bench, "note:clamp-too-short");
    bench_write(bench, "06=03");
    assert_diagnosis(bench, "");
}

static void test_short_clamp_recovers_slowly(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "mode=480i,sync=green");

    /* The CLAMP pin acts in every line, so also on the broad pulses. */
    bench->pins.drive(
        bench->pins.chip,
        &(VidadcTimingPins){
            .clamp = { .driven = true, .first = 80, .second = 2 } },
        bench->now_ns);
    bench_show(bench, paint_grey);
    bench_write(bench, "03=10 0f=ae 06=00");
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 300, 0, G), 100);
    bench->pins.drive(
        bench->pins.chip,
        &(VidadcTimingPins){
            .clamp = { .driven = true, .first = 80, .second = 1 } },
        bench->now_ns);
    bench_grab(bench);
    /* Three lines charge it, and sixteen of 74 ns discharge it. */
    assert_near(
        bench_pixel(bench, 300, 0, G) - 100,
        SYNC_CODES * (1 - exp(-3 * 74.07 / 430)) * exp(-16 * 74.07 / 430), 0.6);
    assert_diagnosis(bench, "note:clamp-too-short");
    bench_cure(bench);
    assert_bit_for_bit(bench);
}

static void test_clamp_turns_noise_into_streaks(void **state)
{
    static const int durations[] = { 4, 40 };

    for (size_t i = 0; i < G_N_ELEMENTS(durations); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", VGA ",noise-uv=40000");
        double taken = 1 - exp(-durations[i] * PIXEL_NS / 430);
        double noise = 255 * 40 / 700.0, squares = 0;
        /* The window's mean, through the capacitor; and a row's own noise. */
        double expected =
            noise * sqrt(taken / (2 - taken) / durations[i] + 1 / 600.0);

        bench_show(bench, paint_grey);
        bench_write(bench, "05=04 06=%x", durations[i]);
        for (int frame = 0; frame < 4; frame++) {
            bench_grab(bench);
            for (int y = 0; y < 480; y++) {
                squares += pow(row_mean(bench, y, R) - 100, 2);
            }
        }
        assert_near(sqrt(squares / (4 * 480)), expected, expected / 10);
    }
}

/* With 50 mV of noise, which reaches 100 mV. */
static void test_slicer_in_noise(void **state)
{
    static const struct {
        int threshold_mv;
        double struck;
    } cases[] = { { 100, 0 },    { 200, 0 },   { 70, 0.09 },
                  { 230, 0.09 }, { 30, 0.49 }, { 280, 0.64 } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench =
            bench_ready("mst9883", VGA ",sync=green,noise-uv=50000");
        int clean = 524; /* two of the 525 pulses run together */

        bench_write(bench, "10=%x", (33 - cases[i].threshold_mv / 10) << 3);
        bench_wait_ms(bench, 100);
        assert_near(bench_field(bench).raw_sync->count - clean,
                    clean * cases[i].struck,
                    3 * sqrt(clean * cases[i].struck / 2));
        assert_int_equal(bench_read(bench, 0x17),
                         cases[i].struck < 1 / 3.0 ? 0x80 : 0);
        assert_diagnosis(bench, cases[i].struck ? "error:sog-threshold" : "");
        bench_cure(bench);
        assert_int_equal(bench_field(bench).raw_sync->count, clean);
    }
}

static int paint_ramp(int x, int y, int channel)
{
    return CLAMP(8 * (x - 300), 0, 255);
}

/* How many pixels late the clock is in a row, on average over some frames. */
static double lateness(Bench *bench, int y)
{
    double sum = 0;

    for (int frame = 0; frame < 8; frame++) {
        bench_grab(bench);
        sum += (bench_pixel(bench, 310, y, G) - 80) / 8.0;
    }
    return sum / 8;
}

static void test_coasting_drifts(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("mst9883", VGA ",sync=composite,rise-ps=32000");

    /* Coast starts at line 325, which is row 290. */
    bench_show(bench, paint_ramp);
    bench_write(bench, "12=c8");
    assert_bit_for_bit(bench);
    assert_diagnosis(bench, "note:coast-in-picture");

    bench_set(bench, "jitter-ps=10000");
    assert_near(lateness(bench, 280), 0, 0.1);
    assert_near(lateness(bench, 290 + 127), 4 * 10 / PIXEL_NS, 0.1);
    assert_near(lateness(bench, 290 + 180), 8 * 10 / PIXEL_NS, 0.1);
    assert_diagnosis(bench, "error:coast-in-picture");
    /* The weakest pump has 2.5 times the jitter. */
    bench_write(bench, "03=00");
    assert_near(lateness(bench, 290 + 127), 2.5 * 4 * 10 / PIXEL_NS, 0.2);
    bench_cure(bench);
    assert_near(lateness(bench, 470), 0, 0.1);
    assert_diagnosis(bench, "");

    /* Past the front porch of 10, eight lines of picture are let pass. */
    bench_write(bench, "12=12");
    assert_diagnosis(bench, "");
    bench_write(bench, "12=13");
    assert_diagnosis(bench, "note:coast-in-picture");
}

static void test_coasting_ignores_a_tape(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", VGA ",sync=composite,head-switch-ns=200");

    /* The heads switch by 5 pixels at row 483, in the front porch. */
    bench_show(bench, paint_ramp);
    bench_write(bench, "12=00 13=00");
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 310, 10, G), 80);
    bench_write(bench, "12=08 13=40");
    bench_grab(bench);
    assert_int_equal(ABS(bench_pixel(bench, 310, 10, G) - 80), 5 * 8);
}

static void test_agc_measures_from_the_clamp(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", VGA ",sync=green");

    /* With grey taken for black, sync seems that much deeper. */
    bench_show(bench, paint_grey);
    bench_write(bench, "84=0c 05=60 10=bf");
    bench_grab(bench);
    assert_near(bench_pixel(bench, -20, 200, G),
                128 - 100 * SYNC_CODES / (SYNC_CODES + 100), 0.6);
    assert_diagnosis(bench, "error:clamp-in-picture error:clamp-level");
    bench_cure(bench);
    assert_bit_for_bit(bench);

    /* Sync of 100 mV triples the gain, which is more than any range takes. */
    bench_set(bench, "sync-mv=100");
    bench_write(bench, "10=e0");
    bench_show(bench, paint_noise);
    assert_diagnosis(bench, "error:clipping");
    bench_cure(bench);
    assert_bit_for_bit(bench);
}

static bool capture_sees_lock(Bench *bench)
{
    VidadcField field = bench_field(bench);

    return vidadc_measure(&field).status & VIDADC_CAP_SYNC_LOCKED;
}

static void test_capture_measures_lock(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", VGA ",sync=composite");

    /* A PLL that pulls in has the right rate, but not yet the phase. */
    bench_grab(bench);
    assert_true(capture_sees_lock(bench));
    bench_wait_ms(bench, 12);
    bench_write(bench, "02=e0 02=f0");
    assert_false(capture_sees_lock(bench));
    bench_wait_ms(bench, 17);
    assert_true(capture_sees_lock(bench));

    /* Tearing at the top is over by the middle of the field. */
    bench_write(bench, "0f=4e");
    assert_true(capture_sees_lock(bench));

    /* The limit is 500 ns. At 7/8 of the field, 189 lines have coasted. */
    bench_write(bench, "03=28 0f=6e 12=ff");
    bench_set(bench, "jitter-ps=50000");
    assert_true(capture_sees_lock(bench));
    bench_set(bench, "jitter-ps=65000");
    assert_false(capture_sees_lock(bench));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_clamp_sees_the_echo_of_sync),
        cmocka_unit_test(test_clamp_sees_slow_edges),
        cmocka_unit_test(test_ideal_edges_may_be_touched),
        cmocka_unit_test(test_short_clamp_recovers_slowly),
        cmocka_unit_test(test_clamp_turns_noise_into_streaks),
        cmocka_unit_test(test_slicer_in_noise),
        cmocka_unit_test(test_coasting_drifts),
        cmocka_unit_test(test_coasting_ignores_a_tape),
        cmocka_unit_test(test_agc_measures_from_the_clamp),
        cmocka_unit_test(test_capture_measures_lock),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
