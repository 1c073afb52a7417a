/* SPDX-License-Identifier: MIT */
/* The SDA 9206's data path: levels, codings, formats, filters and a tape's
 * wobble. */
#include "bench.h"

#include <math.h>
#include <stdlib.h>

#include "sda9206/filters.h"

static int code(int clamp, double gain, double volts)
{
    return clamp + (int)lround(127.5 * gain * volts);
}

static void check_bars(Bench *bench, double gain, int luma_flip,
                       int chroma_flip)
{
    bench_grab(bench);
    for (int bar = 0; bar < 8; bar++) {
        double r = !(bar & 2), g = !(bar & 4), b = !(bar & 1);
        double y = 0.299 * r + 0.587 * g + 0.114 * b;

        for (int x = 90 * bar + 28; x < 90 * bar + 62; x++) {
            for (int row = 0; row < bench->mode->height; row += 25) {
                assert_near(bench_pixel(bench, x, row, Y) ^ luma_flip,
                            code(16, gain, 0.7 * y), 1);
                assert_near(bench_pixel(bench, x, row, U) ^ chroma_flip,
                            code(128, gain, 0.35 * (b - y) / 0.886), 1);
                assert_near(bench_pixel(bench, x, row, V) ^ chroma_flip,
                            code(128, gain, 0.35 * (r - y) / 0.701), 1);
            }
        }
    }
}

static void test_colour_bars_in_every_format(void **state)
{
    /* Register 00's FORMAT and UV3FIL, with each clock that suits them. */
    static const int setups[][2] = { { 0x00, 0x7c }, { 0x40, 0x70 },
                                     { 0x10, 0x60 }, { 0x50, 0x7c },
                                     { 0x20, 0x60 }, { 0x30, 0x7c } };

    for (int ntsc = 0; ntsc < 2; ntsc++) {
        g_autoptr(Bench) bench =
            bench_ready("sda9206", ntsc ? "mode=480i" : "mode=576i");

        for (size_t i = 0; i < 4 * G_N_ELEMENTS(setups); i++) {
            int coding = (int)i % 4;

            bench_write(bench, "00=%x 04=%x",
                        setups[i / 4][0] | coding << 2 | 0x03,
                        setups[i / 4][1]);
            check_bars(bench, 2, coding & 1 ? 0x80 : 0, coding & 2 ? 0x80 : 0);
            assert_int_equal(bench->raster.width, ntsc ? 858 : 864);
            assert_int_equal(bench->raster.height, ntsc ? 525 : 625);
            assert_findings(bench, "");
        }
    }
}

static void test_gain_steps(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    for (int step = 0; step <= 7; step++) {
        bench_write(bench, "11=6%x 12=%x%x", step, step, step);
        check_bars(bench, pow(2, step / 6.0), 0, 0);
        assert_findings(bench, step % 6 ? "value-not-allowed" : "");
    }
}

static int paint_rows(int x, int y, int channel)
{
    return y * 37 % 256;
}

static void test_fields_weave(void **state)
{
    for (int ntsc = 0; ntsc < 2; ntsc++) {
        g_autoptr(Bench) bench =
            bench_ready("sda9206", ntsc ? "mode=480i" : "mode=576i");

        bench_show(bench, paint_rows);
        bench_grab(bench);
        for (int y = 0; y < bench->mode->height; y++) {
            assert_near(bench_pixel(bench, 600, y, Y),
                        16 + 0.7 * paint_rows(0, y, 0), 0.5);
        }
    }
}

typedef struct Ports {
    uint8_t lanes[3][8];
} Ports;

/* Eight clocks of both ports, from a pixel of the picture on. */
static Ports read_ports(Bench *bench, int pixel)
{
    VidadcField field;
    Ports ports;

    bench_wait_ms(bench, 200);
    field = bench_field(bench);
    bench->pins.read_row(
        bench->pins.chip, &field, 100,
        field.blank_end_clock + pixel * field.clocks / 864, 8,
        (uint8_t *const[]){ ports.lanes[0], ports.lanes[1], ports.lanes[2] });
    return ports;
}

#define assert_port(bench, pixel, lane, ...)                         \
    do {                                                             \
        Ports ports_ = read_ports(bench, pixel);                     \
        assert_memory_equal(ports_.lanes[lane],                      \
                            ((const uint8_t[8]){ __VA_ARGS__ }), 8); \
    } while (0)

enum {
    PORT_B,
    PORT_A
};

static int paint_red(int x, int y, int channel)
{
    return channel == R ? 255 : 0;
}

static void test_formats_on_the_pins(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    /* Red is Y = 16 + 53, U = 128 - 30 (01 10 00 10), V = 128 + 89 (11 01 10
     * 01). */
    bench_show(bench, paint_red);
    assert_port(bench, 400, PORT_A, 69, 69, 69, 69, 69, 69, 69, 69);
    assert_port(bench, 400, PORT_B, 98, 217, 98, 217, 98, 217, 98, 217);
    assert_port(bench, -12, PORT_A, 16, 16, 16, 16, 16, 16, 16, 16);
    assert_port(bench, 720, PORT_B, 128, 128, 128, 128, 128, 128, 128, 128);
    bench_write(bench, "00=23");
    assert_port(bench, 400, PORT_B, 0x70, 0x90, 0x20, 0x90, 0x70, 0x90, 0x20,
                0x90);
    bench_write(bench, "00=03 04=7c");
    assert_port(bench, 400, PORT_A, 98, 69, 217, 69, 98, 69, 217, 69);
    assert_port(bench, 400, PORT_B, 0);
    bench_write(bench, "00=12");
    assert_port(bench, 400, PORT_A, 0);
    assert_port(bench, 400, PORT_B, 98, 98, 217, 217, 98, 98, 217, 217);
    assert_findings(bench, "outputs-off");
}

/* Tables 1 and 2, on U: blue and yellow take it to half the level either way.
 */
static void test_coding_tables(void **state)
{
    static const struct {
        int millivolts, bar, binary, binary_656, signed_code, flag;
    } rows[] = {
        { -510, 1, 0x00, 0x01, 0x80, 0x04 }, { -502, 1, 0x00, 0x01, 0x80, 0 },
        { -498, 1, 0x01, 0x01, 0x81, 0 },    { -494, 1, 0x02, 0x02, 0x82, 0 },
        { 490, 6, 0xfd, 0xfd, 0x7d, 0 },     { 494, 6, 0xfe, 0xfe, 0x7e, 0 },
        { 498, 6, 0xff, 0xfe, 0x7f, 0 },     { 510, 6, 0xff, 0xfe, 0x7f, 0x08 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(Bench) bench = bench_ready("sda9206", "");
        const int expected[] = { rows[i].binary_656, rows[i].signed_code,
                                 rows[i].binary, rows[i].signed_code };

        bench_set(bench, "level-mv=%d", 2 * abs(rows[i].millivolts));
        for (int setup = 0; setup < 4; setup++) {
            bench_write(bench, "00=%x 04=7c", setup << 3 | 0x03);
            bench_grab(bench);
            assert_int_equal(bench_pixel(bench, 90 * rows[i].bar + 45, 99, U),
                             expected[setup]);
        }
        bench_status(bench);
        bench_wait_ms(bench, 40);
        assert_int_equal(bench_status(bench) & (rows[i].bar == 1 ? 0x04 : 0x08),
                         rows[i].flag);
    }
}

static void test_range_bits_latch(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "pattern=white");

    bench_wait_ms(bench, 100);
    assert_int_equal(bench_status(bench) & 0xff, 0); /* sync is no underflow */
    bench_set(bench, "level-mv=1000");
    assert_findings(bench, "clipping");
    bench_wait_ms(bench, 40);
    bench_set(bench, "level-mv=700");
    bench_wait_ms(bench, 100);
    assert_int_equal(bench_status(bench) & 0xff, 0x20);
    bench_wait_ms(bench, 100);
    assert_int_equal(bench_status(bench) & 0xff, 0);
    bench_set(bench, "level-mv=1400,pattern=bars");
    bench_follow_advice(bench);
    assert_findings(bench, "");
    bench_set(bench, "level-mv=700,pattern=white");
    bench_status(bench);
    /* It is, once BLN no longer covers it. */
    bench_write(bench, "09=10");
    bench_wait_ms(bench, 40);
    assert_int_equal(bench_status(bench) & 0xff, 0x10);
}

static void test_h2_clamps(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "pattern=black");

    bench_write(bench, "0c=f6 0d=ce");
    bench_grab(bench);
    assert_near(bench_pixel(bench, 300, 300, Y), 16 + 76.5, 0.5);
    assert_findings(bench, "clamp-in-sync");
    bench_write(bench, "0c=00 0d=00");
    assert_findings(bench, "clamp-missing");
    bench_follow_advice(bench);
    bench_grab(bench);
    assert_int_equal(bench_pixel(bench, 300, 300, Y), 16);
    assert_findings(bench, "");
}

static int paint_edge(int x, int y, int channel)
{
    return x < 360 ? 0 : 255;
}

/* Where Y crosses half way to white, in pixels. */
static double edge_position(const Bench *bench, int y)
{
    int x = 300;

    while (x < 420 && bench_pixel(bench, x + 1, y, Y) < 105) {
        x++;
    }
    return x + 0.5 +
           (105.25 - bench_pixel(bench, x, y, Y)) /
               (bench_pixel(bench, x + 1, y, Y) - bench_pixel(bench, x, y, Y));
}

static void test_y_delay_and_hs_position(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    bench_show(bench, paint_edge);
    for (int yd = 0; yd < 16; yd++) {
        bench_write(bench, "01=%x0", yd);
        bench_grab(bench);
        assert_near(edge_position(bench, 100), 360 + yd - 4, 0.05);
    }
    bench_write(bench, "01=40 0e=fb");
    bench_grab(bench);
    assert_near(edge_position(bench, 100), 360 - 20, 0.05);
}

static double raggedness(Bench *bench, const char *writes, int first_row,
                         int rows)
{
    double squares = 0;

    bench_write(bench, "%s", writes);
    bench_grab(bench);
    for (int y = first_row; y < first_row + rows; y++) {
        squares += pow(edge_position(bench, y) - 360, 2);
    }
    return sqrt(squares / rows);
}

static void test_vcr_mode_follows_a_tape(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "wobble-ns=500,head-switch-ns=1000");
    double vcr, tv;

    bench_show(bench, paint_edge);
    vcr = raggedness(bench, "06=00", 0, 560);
    assert_findings(bench, "");
    tv = raggedness(bench, "06=80", 0, 560);
    assert_findings(bench, "lock-mode");
    print_message("edge error, rms: VCR %.2f pixels, TV %.2f\n", vcr, tv);
    assert_true(vcr < 1 && tv > 5 * vcr);

    /* TV mode's gain: it passes less of a broadcast's jitter. */
    bench_set(bench, "wobble-ns=0,head-switch-ns=0,jitter-ps=100000");
    assert_true(raggedness(bench, "06=80", 0, 560) <
                raggedness(bench, "06=00", 0, 560) / 2);
}

static void test_freezing_holds_the_clock(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "head-switch-ns=1000");

    /* The heads switch 7 lines before Vsync; the jump is 13.5 pixels. */
    bench_show(bench, paint_edge);
    assert_true(raggedness(bench, "10=00", 574, 2) < 6);
    assert_near(raggedness(bench, "10=9f", 574, 2), 13.5, 0.2);
    assert_true(raggedness(bench, "10=0f", 574, 2) < 6);
}

static void test_cgsup_calms_copy_protection(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=480i,copy-protection=on");
    double plain;

    bench_show(bench, paint_edge);
    plain = raggedness(bench, "03=00", 0, 8);
    assert_findings(bench, "copy-protection");
    assert_true(plain > 0.15);
    assert_true(raggedness(bench, "03=0c", 0, 8) < plain / 4);
    assert_findings(bench, "");
}

static double gain_of(const VidadcDecimator *filter, double cycles_per_sample)
{
    int reach = vidadc_decimator_reach(filter);
    int16_t in[VIDADC_HALVES][2 * VIDADC_MAX_HALF_TAPS], out[2], odd;

    /* A cosine and a sine through the kernel itself give the magnitude. */
    for (int part = 0; part < 2; part++) {
        for (size_t i = 0; i < 2 * G_N_ELEMENTS(in[0]); i++) {
            in[i % 2][i / 2] = (int16_t)lround(
                30000 *
                cos(2 * G_PI * cycles_per_sample * (double)i + part * G_PI_2));
        }
        vidadc_kernels()->decimate(
            (int16_t *const[]){ &out[part], &odd },
            (const int16_t *const[]){ in[0] + reach, in[1] + reach }, 1,
            filter);
    }
    return hypot(out[0], out[1]) / 30000;
}

static double decibels(double gain)
{
    return 20 * log10(MAX(gain, 1e-6));
}

/* Flat to the end of the pass band, and so far down from each of some
 * frequencies on. */
typedef struct Template {
    const char *name;
    double pass_mhz, nyquist_mhz;
    struct {
        double mhz, down_db;
    } stops[3];
} Template;

static void sweep(const Template *template, double (*gain)(double mhz))
{
    double ripple_db = 0, down_db[3] = { 200, 200, 200 };

    for (int step = 0; step <= template->nyquist_mhz * 160; step++) {
        double mhz = step / 160.0, level_db = decibels(gain(mhz));

        if (mhz <= template->pass_mhz) {
            ripple_db = MAX(ripple_db, fabs(level_db));
        }
        for (int i = 0; i < 3; i++) {
            down_db[i] = mhz >= template->stops[i].mhz
                             ? MIN(down_db[i], -level_db)
                             : down_db[i];
        }
    }
    print_message("%s: ripple %.3f dB; down %.1f, %.1f, %.1f dB\n",
                  template->name, ripple_db, down_db[0], down_db[1],
                  down_db[2]);
    assert_near(gain(0), 1, 1e-9);
    assert_true(ripple_db <= 0.05);
    for (int i = 0; i < 3; i++) {
        assert_true(down_db[i] >= template->stops[i].down_db);
    }
}

static double luma_gain(double mhz)
{
    return gain_of(&sda9206_luma_filter, mhz / 27);
}

static double chroma_gain(double mhz)
{
    return gain_of(&sda9206_chroma_filter1, mhz / 27) *
           gain_of(&sda9206_chroma_filter2, mhz / 13.5);
}

static double stage3_gain(double mhz)
{
    return gain_of(&sda9206_chroma_filter2, mhz / 6.75);
}

static void test_filters_fit_bt601(void **state)
{
    sweep(
        &(Template){
            "luma", 5.75, 13.5, { { 6.75, 12 }, { 8, 40 }, { 13.5, 40 } } },
        luma_gain);
    sweep(
        &(Template){
            "chroma", 2.75, 13.5, { { 3.375, 6 }, { 4, 40 }, { 6.25, 40 } } },
        chroma_gain);
    sweep(&(Template){ "stage 3",
                       1.375,
                       3.375,
                       { { 1.6875, 6 }, { 2, 40 }, { 3.125, 40 } } },
          stage3_gain);
}

static int tone_kilohertz;

static int paint_blue_tone(int x, int y, int channel)
{
    return channel == B ? (int)lround(127.5 + 127 * cos(2 * G_PI * x *
                                                        tone_kilohertz / 13500))
                        : 0;
}

static int swing(Bench *bench, int kilohertz, const char *writes)
{
    int lowest = 255, highest = 0;

    tone_kilohertz = kilohertz;
    bench_show(bench, paint_blue_tone);
    bench_write(bench, "%s", writes);
    bench_grab(bench);
    for (int x = 100; x < 600; x++) {
        lowest = MIN(lowest, bench_pixel(bench, x, 9, U));
        highest = MAX(highest, bench_pixel(bench, x, 9, U));
    }
    return highest - lowest;
}

/* From picture to pins: the filters above are the ones in the path. */
static void test_tones_pass_or_stop(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    assert_near(swing(bench, 500, "00=13"), 89, 2);
    assert_near(swing(bench, 500, "00=23"), 89, 2);
    assert_true(swing(bench, 2300, "00=13") > 75);
    assert_true(swing(bench, 2300, "00=53") <= 1);
    assert_true(swing(bench, 2300, "00=23") <= 1);
    assert_true(swing(bench, 4300, "00=13") <= 1);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_colour_bars_in_every_format),
        cmocka_unit_test(test_gain_steps),
        cmocka_unit_test(test_fields_weave),
        cmocka_unit_test(test_formats_on_the_pins),
        cmocka_unit_test(test_coding_tables),
        cmocka_unit_test(test_range_bits_latch),
        cmocka_unit_test(test_h2_clamps),
        cmocka_unit_test(test_y_delay_and_hs_position),
        cmocka_unit_test(test_vcr_mode_follows_a_tape),
        cmocka_unit_test(test_freezing_holds_the_clock),
        cmocka_unit_test(test_cgsup_calms_copy_protection),
        cmocka_unit_test(test_filters_fit_bt601),
        cmocka_unit_test(test_tones_pass_or_stop),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
