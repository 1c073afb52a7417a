/* SPDX-License-Identifier: MIT */
/* The figures in the SDA 9206's rulings, each held from both sides. */
#include "bench.h"

#include <math.h>

#define CON 0x8000
#define THRELIM 0x4000
#define FFGF_FF 0x3000
#define TICK_NS (1000 / 13.5)
#define LINE_MS 0.064
#define PROGRESSIVE "mode=13.5 720 732 795 864 288 290 293 312"

enum {
    PORT_B,
    PORT_A
};

static bool locks(Bench *bench)
{
    bench_wait_ms(bench, 100);
    return bench_status(bench) & CON;
}

/* In how many lines of a field the bit is 0, if sync jumps once in each. */
static int lines_without(int bit, double jump_clocks, int freeze)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);
    int lines = 0;

    bench_write(bench, "10=%x", freeze);
    bench_set(bench, "head-switch-ns=%.0f", jump_clocks * TICK_NS / 2);
    bench_wait_ms(bench, 200);
    for (int line = 0; line < 312; line++) {
        bench_wait_ms(bench, LINE_MS);
        lines += !(bench_status(bench) & bit);
    }
    return lines;
}

/* By the next line, the loop has taken up a quarter of the jump. */
static void test_con_is_32_clocks_and_threlim_8_for_8_lines(void **state)
{
    assert_int_equal(lines_without(CON, 31.5, 0), 0);
    assert_int_equal(lines_without(CON, 32.5, 0), 1);
    assert_int_equal(lines_without(THRELIM, 7.5, 0), 0);
    assert_int_equal(lines_without(THRELIM, 8.5, 0), 8);
}

/* The jump is 7 lines before the vertical pulse, and lasts while frozen. */
static void test_freezing_to_the_line(void **state)
{
    assert_int_equal(lines_without(CON, 32.5, 0x92), 1);
    assert_int_equal(lines_without(CON, 32.5, 0x93), 2);
    assert_int_equal(lines_without(CON, 32.5, 0x72), 3);
    assert_int_equal(lines_without(CON, 32.5, 0x62), 1);
}

static void test_pull_in_starts_half_a_line_off(void **state)
{
    for (int tv = 0; tv <= 1; tv++) {
        g_autoptr(Bench) bench =
            bench_ready("sda9206", PROGRESSIVE ",connected=off");
        /* From 864 clocks of 27 MHz down to CON's 32 */
        double lines = (tv ? 64 : 8) * log(864 / 32.0);

        bench_write(bench, "06=%x", tv << 7);
        bench_set(bench, "connected=on");
        bench_wait_ms(bench, (lines - 1) * LINE_MS);
        assert_false(bench_status(bench) & CON);
        bench_wait_ms(bench, 2 * LINE_MS);
        assert_true(bench_status(bench) & CON);
    }
}

static void test_sync_widths(void **state)
{
    /* By 2FH, HSWMA and HSWMI, as in the data sheet's tables */
    static const struct {
        int rate, narrowest_ns, widest_ns;
    } rows[] = { { 0x06, 3000, 6200 }, { 0x26, 1700, 6200 },
                 { 0x46, 3000, 9000 }, { 0x86, 1500, 3100 },
                 { 0xa6, 800, 3100 },  { 0xc6, 1500, 4500 } };
    const int pixel_ns = 20;
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "sync=separate,pattern=black");

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const int narrowest = rows[i].narrowest_ns / pixel_ns;
        const int widest = rows[i].widest_ns / pixel_ns;
        const int widths[] = { narrowest - 1, narrowest + 1, widest - 1,
                               widest + 1 };

        for (int j = 0; j < 4; j++) {
            bench_set(bench, "mode=50 64 100 %d %d 64 70 72 128 -hsync -vsync",
                      100 + widths[j], rows[i].rate & 0x80 ? 1600 : 3200);
            bench_write(bench, "07=%x", rows[i].rate);
            assert_int_equal(locks(bench), j % 3 != 0);
        }
    }
}

static void test_sync_needs_150_mv(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);

    for (int gain = 1; gain <= 2; gain++) {
        bench_write(bench, "11=%x6", 6 * (gain - 1));
        bench_set(bench, "sync-mv=%d", 150 / gain - 1);
        assert_false(locks(bench));
        bench_set(bench, "sync-mv=%d", 150 / gain + 1);
        assert_true(locks(bench));
    }
}

static int paint_edge(int x, int y, int channel)
{
    return x < 360 ? 0 : 255;
}

/* A late clock moves the picture to the left. */
static double lateness_ns(const Bench *bench, int y)
{
    return (360 - bench_rising_edge(bench, y, 320, 400)) * TICK_NS;
}

/* Over rows that the vertical interval no longer disturbs much */
static double greatest_error_ns(const char *source, const char *writes)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);
    double greatest_ns = 0;

    bench_set(bench, "%s", source);
    bench_show(bench, paint_edge);
    bench_write(bench, "%s", writes);
    bench_grab(bench);
    for (int y = 170; y < 288; y++) {
        greatest_ns = MAX(greatest_ns, fabs(lateness_ns(bench, y)));
    }
    return greatest_ns;
}

/* What a critically damped loop leaves of a sine with a period of 211 lines */
static double share_left(double time_constant_lines)
{
    double turn = 2 * G_PI / 211 * time_constant_lines;

    return turn * turn / (1 + turn * turn);
}

static void test_loop_takes_8_or_64_lines(void **state)
{
    assert_near(greatest_error_ns("wobble-ns=4000", "06=00") / 4000,
                share_left(8), 0.004);
    assert_near(greatest_error_ns("wobble-ns=1000", "06=80") / 1000,
                share_left(64), 0.04);
}

static double jitter_rms_ns(const char *writes)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", PROGRESSIVE ",rise-ps=118518,jitter-ps=100000");
    const int frames = 8;
    double squares = 0;

    bench_show(bench, paint_edge);
    bench_write(bench, "%s", writes);
    for (int frame = 0; frame < frames; frame++) {
        bench_grab(bench);
        for (int y = 0; y < 288; y++) {
            squares += pow(lateness_ns(bench, y), 2);
        }
    }
    return sqrt(squares / (288 * frames));
}

static void test_tv_mode_passes_35_percent_of_jitter(void **state)
{
    assert_near(jitter_rms_ns("06=80") / jitter_rms_ns("06=00"), 0.35, 0.02);
}

/* How much of a step the loop has followed in VCR mode */
static double followed(double lines)
{
    return 1 - (1 - lines / 8) * exp(-lines / 8);
}

/* Eight protected lines end two lines before the picture. */
static void test_cgsup_limits(void **state)
{
    static const double limits_mv[] = { 27, 14, 7 };
    const double sync_mv = 80;
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=13.5 720 732 795 864 288 296 299 312,"
                               "sync-mv=80,copy-protection=on");
    double unlimited_ns;

    bench_show(bench, paint_edge);
    bench_grab(bench);
    unlimited_ns = -lateness_ns(bench, 0);
    assert_near(unlimited_ns, 200 * (followed(8 + 2) - followed(2)), 12);
    for (int cgsup = 1; cgsup <= 3; cgsup++) {
        bench_write(bench, "03=%x", cgsup << 2);
        bench_grab(bench);
        assert_near(-lateness_ns(bench, 0) / unlimited_ns * sync_mv,
                    limits_mv[cgsup - 1], 0.6);
    }
}

/* Only a mean over a whole sampling period moves an edge evenly. */
static void test_prefilter_spans_37_ns(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE ",rise-ps=1");

    bench_show(bench, paint_edge);
    for (int skew_ns = 0; skew_ns < 37; skew_ns += 9) {
        bench_set(bench, "skew-ps=%d", 1000 * skew_ns);
        bench_grab(bench);
        assert_near(-lateness_ns(bench, 100), skew_ns, 1.5);
    }
}

static int paint_band_from_row_20(int x, int y, int channel)
{
    return x >= 360 ? 255 : y < 20 ? 0 : 200;
}

static void test_clamp_remembers_1_us(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);
    const int start_ticks = 150, ticks = 5;

    bench_show(bench, paint_band_from_row_20);
    bench_write(bench, "0c=%x 0d=%x", 256 - start_ticks,
                256 - start_ticks - ticks);
    bench_grab(bench);
    for (int lines = 0; lines < 12; lines++) {
        double black = 200 * (1 - exp(-lines * ticks * TICK_NS / 1000));

        assert_near(bench_pixel(bench, 600, 19 + lines, Y),
                    16 + 0.7 * (255 - black), 0.6);
    }
}

static void test_vs_is_positive_for_two_and_a_half_lines(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    bench_wait_ms(bench, 100);
    assert_true(bench_field(bench).vsync_high);
    assert_near(bench_field(bench).vsync_width_fs / 1e12, 2.5 * LINE_MS, 1e-4);
}

static void test_ff_follows_after_80_ms(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "connected=off");

    for (int connected = 1; connected >= 0; connected--) {
        bench_set(bench, "connected=%s", connected ? "on" : "off");
        bench_wait_ms(bench, 79.9);
        assert_int_equal(bench_status(bench) & FFGF_FF, !connected * FFGF_FF);
        bench_wait_ms(bench, 0.2);
        assert_int_equal(bench_status(bench) & FFGF_FF, connected * FFGF_FF);
    }
}

/* Fields of 250 lines never meet the window, and four make 1000 lines. */
static void test_flywheel_gives_in_after_three(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=13.5 720 732 795 864 200 210 213 250");
    int supplied = 0, accepted = 0;

    bench_write(bench, "05=40");
    bench_wait_ms(bench, 400);
    for (int i = 0; i < 20; i++) {
        VidadcField field = bench_field(bench);
        double lines = (double)field.length_fs / (double)field.line_fs;

        supplied += fabs(lines - 312.5) < 0.01;
        accepted += fabs(lines - (1000 - 3 * 312.5)) < 0.01;
        bench->now_ns = field.end_ns;
    }
    assert_int_equal(supplied, 15);
    assert_int_equal(accepted, 5);
}

/* The window of 312 to 314 counts whole lines, so 314.5 is still inside. */
static void test_flywheel_window_to_the_half_line(void **state)
{
    for (int half_lines = 622; half_lines <= 631; half_lines++) {
        g_autoptr(Bench) bench = bench_ready("sda9206", "pattern=black");
        int followed_fields = 0;

        if (half_lines % 2) {
            bench_set(bench,
                      "mode=13.5 720 732 795 864 576 580 586 %d interlace",
                      half_lines);
        } else {
            bench_set(bench, "mode=13.5 720 732 795 864 288 290 293 %d",
                      half_lines / 2);
        }
        bench_write(bench, "05=40");
        bench_wait_ms(bench, 400);
        for (int i = 0; i < 8; i++) {
            VidadcField field = bench_field(bench);

            followed_fields += lround(2.0 * (double)field.length_fs /
                                      (double)field.line_fs) == half_lines;
            bench->now_ns = field.end_ns;
        }
        assert_int_equal(followed_fields == 8,
                         half_lines / 2 >= 312 && half_lines / 2 <= 314);
    }
}

static void test_third_stage_sends_chroma_twice(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);
    int changes = 0;

    bench_show(bench, paint_noise);
    bench_write(bench, "00=53");
    bench_grab(bench);
    for (int x = 4; x < 716; x += 4) {
        for (int channel = V; channel <= U; channel += U - V) {
            int code = bench_pixel(bench, x, 9, channel);

            assert_int_equal(bench_pixel(bench, x + 2, 9, channel), code);
            changes += bench_pixel(bench, x - 2, 9, channel) != code;
        }
    }
    assert_true(changes > 200);
}

static void test_2fh_ports_read_00(void **state)
{
    static const uint8_t nothing[8];
    g_autoptr(Bench) bench = bench_ready("sda9206", "mode=576p,pattern=white");
    uint8_t lanes[3][8];
    VidadcField field;

    bench_write(bench, "07=86 04=6c");
    assert_true(locks(bench));
    field = bench_field(bench);
    bench->pins.read_row(bench->pins.chip, &field, 100, field.clocks / 2, 8,
                         (uint8_t *const[]){ lanes[0], lanes[1], lanes[2] });
    assert_memory_equal(lanes[PORT_A], nothing, 8);
    assert_memory_equal(lanes[PORT_B], nothing, 8);
}

static void test_registers_end_at_17(void **state)
{
    /* The status comes first. */
    static const uint8_t expected[] = { 0x07, 0x00, 0x55, 0x00, 0x00 };
    g_autoptr(Bench) bench = bench_new("sda9206", "connected=off");

    bench_write(bench, "18=aa 17=55");
    assert_true(vidadc_chip_i2c_start(bench->chip, true, 0));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_int_equal(vidadc_chip_i2c_read(bench->chip, 0), expected[i]);
    }
}

static void test_allowed_values_of_register_13(void **state)
{
    static const struct {
        int value;
        bool allowed;
    } rows[] = { { 0x20, true },  { 0x40, false }, { 0x10, false },
                 { 0x04, false }, { 0x08, true },  { 0x0c, false } };
    g_autoptr(Bench) bench = bench_ready("sda9206", PROGRESSIVE);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        bench_write(bench, "13=%x", rows[i].value);
        assert_findings(bench, rows[i].allowed ? "" : "value-not-allowed");
    }
    /* DATSLOP is for CCIR 656 alone. */
    bench_write(bench, "00=03 04=7c 13=10");
    assert_findings(bench, "");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_con_is_32_clocks_and_threlim_8_for_8_lines),
        cmocka_unit_test(test_sync_widths),
        cmocka_unit_test(test_sync_needs_150_mv),
        cmocka_unit_test(test_loop_takes_8_or_64_lines),
        cmocka_unit_test(test_tv_mode_passes_35_percent_of_jitter),
        cmocka_unit_test(test_cgsup_limits),
        cmocka_unit_test(test_prefilter_spans_37_ns),
        cmocka_unit_test(test_clamp_remembers_1_us),
        cmocka_unit_test(test_vs_is_positive_for_two_and_a_half_lines),
        cmocka_unit_test(test_ff_follows_after_80_ms),
        cmocka_unit_test(test_flywheel_gives_in_after_three),
        cmocka_unit_test(test_third_stage_sends_chroma_twice),
        cmocka_unit_test(test_2fh_ports_read_00),
        cmocka_unit_test(test_registers_end_at_17),
        cmocka_unit_test(test_allowed_values_of_register_13),
        cmocka_unit_test(test_freezing_to_the_line),
        cmocka_unit_test(test_pull_in_starts_half_a_line_off),
        cmocka_unit_test(test_flywheel_window_to_the_half_line),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
