/* SPDX-License-Identifier: MIT */
/* The figures in the 9883 family's rulings, each held from both sides. */
#include "bench.h"

#include <math.h>

/* Sync is 40 pixels and 2 lines, and the back porch 80 pixels and 28 lines. */
#define SMALL "mode=12 256 280 320 400 64 70 72 100"
#define PIXEL_NS (1000 / 12.0)
#define LINE_MS (400 * PIXEL_NS / 1e6)
#define ROW_0_LINE 30
/* An edge that is one pixel wide shows its place to a part of a pixel. */
#define SLOW_EDGE ",rise-ps=66667"
#define MIDSCALE_CLAMPS "10=bf"

static const char *const chips[] = { FAMILY_9883 };

static const struct {
    int time_constant_lines;
    double jitter_factor;
} pumps[] = { { 38, 2.5 }, { 27, 1.8 }, { 22, 1.4 }, { 17, 1.1 },
              { 14, 1 },   { 12, 1 },   { 10, 1.1 }, { 7, 1.5 } };

/* In codes: what a midscale clamp has taken for black in this row. */
static int clamped_level(const Bench *bench, int y)
{
    return 128 - bench_pixel(bench, -40, y, G);
}

static int paint_grey(int x, int y, int channel)
{
    return 120;
}

static void test_clamp_window_to_the_clock(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL);

    bench_show(bench, paint_grey);
    for (int placement = 72; placement <= 80; placement++) {
        for (int duration = 9; duration <= 10; duration++) {
            /* The switch loses an eighth of a pixel at each end. */
            double in_picture = placement + duration - 0.125 - 80;

            bench_write(bench, MIDSCALE_CLAMPS " 05=%x 06=%x", placement,
                        duration);
            bench_grab(bench);
            assert_near(clamped_level(bench, 40),
                        120 * MIN(in_picture / (duration - 0.25), 1), 0.6);
        }
    }
}

static int paint_step_down_the_rows(int x, int y, int channel)
{
    return y < 20 ? 0 : 120;
}

static void test_clamp_remembers_430_ns(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL);

    bench_show(bench, paint_step_down_the_rows);
    for (int duration = 1; duration <= 4; duration++) {
        bench_write(bench, MIDSCALE_CLAMPS " 05=90 06=%x", duration);
        bench_grab(bench);
        assert_int_equal(clamped_level(bench, 19), 0);
        for (int lines = 1; lines <= 20; lines++) {
            assert_near(clamped_level(bench, 19 + lines),
                        120 * (1 - exp(-lines * duration * PIXEL_NS / 430)),
                        0.6);
        }
    }
}

static int paint_rows(int x, int y, int channel)
{
    return 50 + y;
}

/* The clamp rests while the PLL coasts, so it shows which lines those are. */
static void test_coast_to_the_line(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL);
    /* Vsync begins with line 100, and ends at the edge that begins line 2. */
    const int before = 16, after = 37;
    const int first_coasting = 100 - before - ROW_0_LINE;
    const int last_coasting = 2 + after - ROW_0_LINE;

    bench_show(bench, paint_rows);
    bench_write(bench, MIDSCALE_CLAMPS " 05=60 06=80 0f=6e 12=%x 13=%x", before,
                after);
    bench_grab(bench);
    for (int y = 0; y < 64; y++) {
        bool coasts = y <= last_coasting || y >= first_coasting;

        assert_int_equal(clamped_level(bench, y),
                         paint_rows(0, coasts ? first_coasting - 1 : y, G));
    }
}

static int paint_edge(int x, int y, int channel)
{
    return x < 128 ? 0 : 255;
}

/* In pixels. A late clock moves the picture to the left. */
static double lateness(const Bench *bench, int y)
{
    return 128 - bench_rising_edge(bench, y, 10, 200);
}

/* Copy protection has four false edges in each of the lines 5 to 12. */
static void test_three_lines_of_grace_and_the_decay(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL SLOW_EDGE
                                         ",sync=composite,copy-protection=on");

    bench_show(bench, paint_edge);
    bench_write(bench, "13=%x", 12 - 3 - 2);
    bench_grab(bench);
    assert_near(lateness(bench, 0), 0, 0.01);

    for (size_t pump = 0; pump < G_N_ELEMENTS(pumps); pump++) {
        bench_write(bench, "03=%zx 13=%x", pump << 3, 12 - 4 - 2);
        bench_grab(bench);
        /* Four sixteenths of a line are more than the limit of an eighth. */
        for (int y = 0; y < 16; y += 5) {
            double lines = ROW_0_LINE + y - 12;

            assert_near(lateness(bench, y),
                        400 / 8.0 *
                            exp(-lines / pumps[pump].time_constant_lines),
                        0.03);
        }
    }
}

/* Each of the three lines before Vsync has one equalizing pulse too many. */
static void test_one_false_edge_is_a_sixteenth(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", "mode=240p,sync=composite,rise-ps=59259");
    const int last_coasting = 3 + 3;

    bench_show(bench, paint_edge);
    bench_write(bench, "03=28 12=02 13=03");
    bench_grab(bench);
    assert_near(lateness(bench, 0),
                858 / 16.0 * exp(-(bench->top - last_coasting) / 12.0), 0.03);
}

/* Jitter is spread as a triangle, whose width is sqrt(24) times its rms. */
static void test_pump_multiplies_the_jitter(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", SMALL SLOW_EDGE ",jitter-ps=83333");
    const int frames = 48;

    bench_show(bench, paint_edge);
    for (size_t pump = 0; pump < G_N_ELEMENTS(pumps); pump++) {
        double squares = 0;

        bench_write(bench, "03=%zx", pump << 3);
        for (int frame = 0; frame < frames; frame++) {
            bench_grab(bench);
            for (int y = 0; y < 64; y++) {
                squares += pow(lateness(bench, y), 2);
            }
        }
        assert_near(sqrt(24 * squares / (64 * frames)) /
                        pumps[pump].jitter_factor,
                    1, 0.035);
    }
}

static int paint_soft_edge(int x, int y, int channel)
{
    return x < 128 ? 60 : 200;
}

/* From samples on an edge of 2 ns, between its two levels. */
static double jitter_ps(const char *chip, int source_jitter_ps)
{
    g_autoptr(Bench) bench = bench_ready(chip, SMALL ",rise-ps=1600");
    const int frames = 32;
    double sum = 0, squares = 0, height = 0, count = 64 * frames;

    bench_set(bench, "jitter-ps=%d", source_jitter_ps);
    bench_show(bench, paint_soft_edge);
    bench_write(bench, "03=20 04=00");
    for (int frame = 0; frame < frames; frame++) {
        bench_grab(bench);
        for (int y = 0; y < 64; y++) {
            sum += bench_pixel(bench, 128, y, G);
            squares += pow(bench_pixel(bench, 128, y, G), 2);
            height +=
                bench_pixel(bench, 130, y, G) - bench_pixel(bench, 126, y, G);
        }
    }
    return 2000 * sqrt(24 * (count * squares - sum * sum)) / height;
}

static void test_a_part_adds_its_own_jitter(void **state)
{
    assert_near(jitter_ps("mst9883,part=worst", 0), 300, 20);
    assert_near(jitter_ps("ad9883a,part=typical", 0), 400, 20);
    assert_near(jitter_ps("ad9883a,part=worst", 0), 1000, 45);
    assert_near(jitter_ps("ad9883a,part=worst,grade=b", 0), 1100, 45);
    assert_near(jitter_ps("ad9883a,part=worst", 1000), hypot(1000, 1000), 60);
}

static void set_clocks(Bench *bench, int clocks)
{
    bench_write(bench, "01=%x 02=%x", (clocks - 1) >> 4,
                (clocks - 1) % 16 << 4);
}

static void test_lock_takes_12_time_constants(void **state)
{
    g_autoptr(Bench) bench = bench_ready("mst9883", SMALL);

    for (size_t pump = 0; pump < G_N_ELEMENTS(pumps); pump++) {
        bench_wait_ms(bench, 100);
        bench_write(bench, "03=%zx", pump << 3);
        set_clocks(bench, 401 + (int)pump);
        bench_wait_ms(bench,
                      (12 * pumps[pump].time_constant_lines - 0.5) * LINE_MS);
        assert_int_equal(bench_read(bench, 0x17), 0x00);
        bench_wait_ms(bench, LINE_MS);
        assert_int_equal(bench_read(bench, 0x17), 0x80);
    }
}

static void test_pull_in_starts_a_quarter_of_a_line_late(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL SLOW_EDGE);

    bench_show(bench, paint_edge);
    bench_write(bench, "03=00");
    bench_grab(bench);
    set_clocks(bench, 401);
    set_clocks(bench, 400);
    assert_true(bench_grab_next(bench));
    for (int y = 0; y < 64; y += 21) {
        assert_near(lateness(bench, y),
                    400 / 4.0 * exp(-(ROW_0_LINE + y) / 38.0), 0.05);
    }
}

static double clock_mhz(Bench *bench, int clocks)
{
    set_clocks(bench, clocks);
    return clocks * 1e9 / (double)bench_field(bench).line_fs;
}

static void test_vco_reaches_30_percent_further(void **state)
{
    static const struct {
        const char *chip;
        int limits_mhz[5];
    } parts[] = { { "ad9883a", { 12, 32, 64, 110, 140 } },
                  { "ad9883a,grade=b", { 12, 30, 60, 120, 140 } },
                  { "mst9883", { 12, 36, 72, 110, 140 } },
                  { "cat9883c", { 12, 32, 64, 110, 150 } } };

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        /* At 60 kHz, the divider can ask for 6 to 245 MHz. */
        g_autoptr(Bench) bench =
            bench_new(parts[i].chip, "mode=24 256 280 320 400 64 70 72 250");
        const int *limits_mhz = parts[i].limits_mhz;

        for (int range = 0; range < 4; range++) {
            bench_write(bench, "03=%x", range << 6);
            assert_near(clock_mhz(bench, 100), 0.7 * limits_mhz[range], 0.01);
            assert_near(clock_mhz(bench, 4096), 1.3 * limits_mhz[range + 1],
                        0.01);
        }
        if (g_str_equal(parts[i].chip, "cat9883c")) {
            bench_write(bench, "03=40 94=00");
            assert_near(clock_mhz(bench, 100), 0.7 * 12, 0.01);
            assert_near(clock_mhz(bench, 4096), 1.3 * 150, 0.01);
        }
    }
}

/* At 30 kHz, 0.7 x 36 MHz is 840 clocks and 1.3 x 72 MHz is 3120. */
static void test_lock_ends_where_the_vco_does(void **state)
{
    static const int clocks[] = { 839, 841, 3119, 3121 };
    g_autoptr(Bench) bench = bench_ready("mst9883", SMALL);

    bench_write(bench, "03=68");
    for (int i = 0; i < 4; i++) {
        set_clocks(bench, clocks[i]);
        bench_wait_ms(bench, 100);
        assert_int_equal(bench_read(bench, 0x17), i % 3 ? 0x80 : 0x00);
    }
}

static void test_a_burst_goes_on_to_18(void **state)
{
    /* 15 to 18 of a locked MST9883, and then 18 again */
    static const uint8_t expected[] = { 0x02, 0x00, 0x80, 0x00, 0x00 };
    g_autoptr(Bench) bench = bench_ready("mst9883", SMALL);

    bench_wait_ms(bench, 100);
    bench_read(bench, 0x14);
    assert_true(vidadc_chip_i2c_start(bench->chip, true, bench->now_ns));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_int_equal(vidadc_chip_i2c_read(bench->chip, bench->now_ns),
                         expected[i]);
    }
}

static void test_the_cats_burst_wraps(void **state)
{
    static const uint8_t expected[] = { 0x5a, 0x00, 0x69 };
    g_autoptr(Bench) bench = bench_new("cat9883c", "connected=off");

    bench_write(bench, "ff=5a");
    bench_read(bench, 0xfe);
    assert_true(vidadc_chip_i2c_start(bench->chip, true, bench->now_ns));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_int_equal(vidadc_chip_i2c_read(bench->chip, bench->now_ns),
                         expected[i]);
    }
}

/* The bits of @mask in a register change from @old to @new after this time. */
static void assert_changes(Bench *bench, int address, int mask, int old,
                           int new, double milliseconds)
{
    int64_t start_ns = bench->now_ns;

    bench_wait_ms(bench, milliseconds - 0.01);
    assert_int_equal(bench_peek(bench, address) & mask, old);
    bench_wait_ms(bench, 0.02);
    assert_int_equal(bench_peek(bench, address) & mask, new);
    bench->now_ns = start_ns;
}

static void test_detectors_take_their_time(void **state)
{
    g_autoptr(Bench) bench =
        bench_new("ad9883a", SMALL " +hsync +vsync,connected=off");

    bench_write(bench, "0e=44");
    bench_wait_ms(bench, 100);
    bench_set(bench, "connected=on");
    assert_changes(bench, 0x14, 0xa0, 0x00, 0xa0, 2);
    assert_changes(bench, 0x14, 0x14, 0x00, 0x14, 100 * LINE_MS);
    bench_wait_ms(bench, 100);
    bench_set(bench, "connected=off");
    assert_changes(bench, 0x14, 0xa0, 0xa0, 0x00, 2);
    assert_changes(bench, 0x14, 0x14, 0x14, 0x00, 50);
    bench_wait_ms(bench, 100);
    bench_set(bench, "sync=green,connected=on");
    assert_changes(bench, 0x14, 0x02, 0x00, 0x02, 2);
}

static void test_line_count_and_its_time(void **state)
{
    static const struct {
        const char *source;
        int lines;
        double field_ms;
    } cases[] = { { "mode=1024x768@60", 806, 1344 * 806 / 65e3 },
                  { "mode=480i,sync=green", 263, 858 * 262.5 / 13.5e3 },
                  { "mode=576i,sync=composite", 313, 20 } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_new("cat9883c", "connected=off");
        double valid_ms = 2 * cases[i].field_ms + 2;

        assert_int_equal(bench_peek(bench, 0xab), 0xff);
        assert_int_equal(bench_peek(bench, 0xac), 0xf0);
        bench_set(bench, "%s,connected=on", cases[i].source);
        assert_changes(bench, 0xab, 0xff, 0, cases[i].lines % 256, valid_ms);
        assert_changes(bench, 0xac, 0xff, 0, cases[i].lines / 256 << 4,
                       valid_ms);
    }
}

static void test_only_68_refreshes_the_count(void **state)
{
    g_autoptr(Bench) bench = bench_new("cat9883c", SMALL);

    bench_wait_ms(bench, 100);
    bench_set(bench, "mode=12 256 280 320 400 64 70 72 110");
    bench_wait_ms(bench, 100);
    bench_write(bench, "8f=00 8f=69");
    assert_int_equal(bench_read(bench, 0xab), 100);
    bench_write(bench, "8f=68");
    assert_int_equal(bench_read(bench, 0xab), 110);
}

static void test_agc_stops_at_16_times(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("cat9883c", SMALL ",sync=green,level-mv=70");

    bench_show(bench, paint_grey);
    bench_write(bench, "10=f8 84=0c");
    for (int sync_mv = 15; sync_mv <= 30; sync_mv += 15) {
        bench_set(bench, "sync-mv=%d", sync_mv);
        bench_grab(bench);
        assert_near(bench_pixel(bench, 100, 40, R), 12 * MIN(300 / sync_mv, 16),
                    1);
    }
}

static void test_clipping_starts_two_codes_out_at_either_end(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", SMALL ",pattern=ramp");

    for (int codes = -2; codes <= 2; codes++) {
        bench_write(bench, "0c=%x", (63 - codes) << 1);
        assert_findings(bench, ABS(codes) == 2 ? "clipping" : "");
    }
}

static void test_bit_0_of_0f_is_free_on_the_cat_alone(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_ready(chips[i], SMALL);

        bench_write(bench, "0f=6f");
        assert_int_equal(bench_read(bench, 0x0f), 0x6f);
        assert_findings(
            bench, g_str_equal(chips[i], "cat9883c") ? "" : "reserved-bits");
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_clamp_window_to_the_clock),
        cmocka_unit_test(test_clamp_remembers_430_ns),
        cmocka_unit_test(test_coast_to_the_line),
        cmocka_unit_test(test_three_lines_of_grace_and_the_decay),
        cmocka_unit_test(test_one_false_edge_is_a_sixteenth),
        cmocka_unit_test(test_pump_multiplies_the_jitter),
        cmocka_unit_test(test_lock_takes_12_time_constants),
        cmocka_unit_test(test_vco_reaches_30_percent_further),
        cmocka_unit_test(test_lock_ends_where_the_vco_does),
        cmocka_unit_test(test_a_burst_goes_on_to_18),
        cmocka_unit_test(test_the_cats_burst_wraps),
        cmocka_unit_test(test_detectors_take_their_time),
        cmocka_unit_test(test_line_count_and_its_time),
        cmocka_unit_test(test_agc_stops_at_16_times),
        cmocka_unit_test(test_clipping_starts_two_codes_out_at_either_end),
        cmocka_unit_test(test_bit_0_of_0f_is_free_on_the_cat_alone),
        cmocka_unit_test(test_a_part_adds_its_own_jitter),
        cmocka_unit_test(test_pull_in_starts_a_quarter_of_a_line_late),
        cmocka_unit_test(test_only_68_refreshes_the_count),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
