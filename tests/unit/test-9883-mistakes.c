/* SPDX-License-Identifier: MIT */
/*
 * The mistakes that people make when they bring these chips up. Each must show,
 * raise its finding, and vanish when the finding's advice is followed.
 */
#include "bench.h"

#include <stdlib.h>

static const char *const chips[] = { FAMILY_9883 };

#define FOR_EACH_CHIP(chip)                 \
    for (const char *const *(chip) = chips; \
         (chip) < chips + G_N_ELEMENTS(chips); (chip)++)

/* Stretches of a row in which neighbouring stripes have run together. */
static int count_bars(const Bench *bench)
{
    int bars = 0, clean_run = 100;

    for (int x = 4; x < bench->mode->width - 8; x++) {
        int contrast = abs(bench_pixel(bench, x, 100, G) -
                           bench_pixel(bench, x + 1, 100, G));

        bars += contrast < 128 && clean_run > 4;
        clean_run = contrast < 128 ? 0 : clean_run + 1;
    }
    return bars;
}

static void test_divider_off_makes_bars(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench =
            bench_ready(*chip, "mode=1024x768@60,pattern=stripes");

        for (int error = 1; error <= 6; error++) {
            int divider = 1343 + error, visible = 0;

            /* At phase 16, bar i of n lies at (i + 1/2) / n of the line. */
            for (int bar = 0; bar < error; bar++) {
                int column = 1344 * (2 * bar + 1) / (2 * error);

                visible += column > 296 && column < 1320;
            }
            bench_write(bench, "01=%x 02=%x", divider >> 4,
                        (divider & 0xf) << 4);
            bench_grab(bench);
            assert_int_equal(count_bars(bench), visible);
            assert_findings(bench, "divider-mismatch");
        }
        bench_follow_advice(bench);
        bench_grab(bench);
        assert_int_equal(count_bars(bench), 0);
        assert_findings(bench, "");
    }
}

static void test_divider_finding_text(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");
    g_autofree char *findings = NULL;

    bench_write(bench, "01=54 02=00");
    findings = bench_findings(bench);
    assert_string_equal(
        findings, "divider-mismatch: 1345 samples a line, but the source has "
                  "1344; write 1343 (01=53 02=f0)\n");
}

/* The largest change down one column from a frame to the next. */
static int shimmer(Bench *bench)
{
    int before[400], largest = 0;

    bench_grab(bench);
    for (int y = 0; y < 400; y++) {
        before[y] = bench_pixel(bench, 100, y, G);
    }
    assert_true(bench_grab_next(bench));
    for (int y = 0; y < 400; y++) {
        largest = MAX(largest, abs(before[y] - bench_pixel(bench, 100, y, G)));
    }
    return largest;
}

static void test_phase_on_edge_blurs_and_shimmers(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "pattern=stripes");

        bench_write(bench, "04=00");
        assert_int_equal(shimmer(bench), 0);
        assert_near(bench_pixel(bench, 100, 100, G), 127.5, 0.6);
        assert_findings(bench, "phase-on-edge");

        bench_set(bench, "quality=typical,skew-ps=0");
        assert_true(shimmer(bench) > 15);
        /* With another skew, the advice is another phase. */
        bench_set(bench, "skew-ps=5000");
        bench_write(bench, "04=50");
        assert_true(shimmer(bench) > 15);
        bench_follow_advice(bench);
        assert_in_range(shimmer(bench), 1,
                        6); /* 2 mV of noise is 0.73 codes rms */
        assert_findings(bench, "");
    }
}

/* Mid grey, but the top half begins with a bright band. */
static int paint_band(int x, int y, int channel)
{
    return x < 200 ? (y < 384 ? 100 : 0) : 160;
}

static void test_clamp_in_picture_darkens_lines(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "");

        bench_show(bench, paint_band);
        bench_write(bench, "05=b0 06=40");
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 800, 200, R), 160 - 100);
        assert_int_equal(bench_pixel(bench, 800, 600, R), 160);
        assert_findings(bench, "clamp-in-picture");
        bench_follow_advice(bench);
        assert_bit_for_bit(bench);
    }
}

static void test_clamp_on_sync_tip_lifts_green(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "sync=green,pattern=black");
        VidadcTimingPins pins = {
            .clamp = { .driven = true, .first = 20, .second = 60 }
        };

        bench->pins.drive(bench->pins.chip, &pins, bench->now_ns);
        bench_write(bench, "0f=ae");
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 500, 500, G),
                         109); /* 255 x 300 / 700 */
        assert_int_equal(bench_pixel(bench, 500, 500, R), 0);
        assert_findings(bench, "clamp-in-sync");

        pins.clamp.first = 150;
        bench->pins.drive(bench->pins.chip, &pins, bench->now_ns);
        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
    }
}

static void test_no_clamp_floats(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "pattern=white");

    bench_write(bench, "06=00");
    bench_grab(bench);
    /* White, less the mean of a frame that is 1024 x 768 / (1344 x 806) white.
     */
    assert_int_equal(bench_pixel(bench, 500, 500, G), 70);
    assert_findings(bench, "clamp-missing");
    bench_follow_advice(bench);
    assert_findings(bench, "");
}

static void test_wrong_polarity_shifts_picture_and_clamp(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "");

        bench_show(bench, paint_noise);
        bench_write(bench, "0e=c0");
        bench_grab(bench);
        /* HSOUT is 136 pixels late, so Vsync falls into the line before. */
        bench->left -= 136;
        bench->top += 1;
        assert_int_equal(bench_wrong(bench), 0);
        assert_findings(bench, "sync-polarity");
        bench->left += 136;
        bench->top -= 1;

        /* The clamp has moved into the sync pulse, which shows on green. */
        bench_set(bench, "sync=green,pattern=black");
        bench_write(bench, "0f=6e 12=3 13=3");
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 500, 500, G), 109);
        assert_findings(bench, "sync-polarity");
        bench_follow_advice(bench);
        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
    }
}

static int paint_edge(int x, int y, int channel)
{
    return x < 300 ? 0 : 255;
}

static int edge_column(const Bench *bench, int y)
{
    int x = 0;

    while (x < 600 && bench_pixel(bench, x, y, R) < 128) {
        x++;
    }
    return x;
}

static void test_no_coast_tears_the_top(void **state)
{
    static const char *const sources[] = {
        "sync=composite",       "sync=composite,mode=1280x1024@60",
        "sync=green,mode=480i", "sync=composite,mode=576i",
        "sync=green,mode=480p", "sync=composite,mode=640x480@60",
    };

    FOR_EACH_CHIP (chip) {
        for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
            g_autoptr(Bench) bench = bench_ready(*chip, sources[i]);
            int height = bench->mode->height;

            bench_show(bench, paint_edge);
            /* With 750 uA, the strongest pump that the data sheets recommend.
             */
            bench_write(bench, "03=%x 0f=4e 12=0 13=0",
                        (bench_peek(bench, 0x03) & 0xc0) | 0x30);
            bench_grab(bench);
            assert_true(edge_column(bench, 0) <= 300 - 2);
            assert_true(edge_column(bench, 20) > edge_column(bench, 0));
            assert_int_equal(
                bench_wrong_in_rows(bench, height / 2, height / 2 - 8), 0);
            assert_findings(bench, "no-coast");
            bench_follow_advice(bench);
            assert_bit_for_bit(bench);
        }
    }
}

static void test_shipping_480i_coast(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "sync=green,mode=480i");

    bench_show(bench, paint_noise);
    bench_write(bench, "11=20 12=08 13=00");
    assert_bit_for_bit(bench);
    bench_write(bench, "12=01");
    assert_findings(bench, "no-coast");
}

static void test_copy_protection(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench =
            bench_ready(*chip, "sync=green,mode=480i,copy-protection=on");

        bench_show(bench, paint_noise);
        if (!g_str_equal(*chip, "cat9883c")) {
            bench_grab(bench);
            assert_true(bench_wrong_in_rows(bench, 0, 2) > 1000);
            assert_findings(bench, "no-coast");
            bench_follow_advice(bench);
        }
        assert_bit_for_bit(bench);
    }
}

static void test_ground_clamps_tint_ypbpr_green(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench =
            bench_ready(*chip, "mode=480p,encoding=ypbpr,pattern=ramp");

        /* U = V = 0 is as far towards green as YCbCr goes. */
        bench_write(bench, "10=b8");
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 360, 200, U), 0);
        assert_int_equal(bench_pixel(bench, 360, 200, V), 0);
        assert_findings(bench, "clamp-level");
        bench_follow_advice(bench);
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 360, 200, U), 128);
        assert_int_equal(bench_pixel(bench, 360, 200, V), 128);
        assert_findings(bench, "");
    }
}

static int paint_greys(int x, int y, int channel)
{
    return x % 256;
}

static void test_hot_source_merges_bright_greys(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "level-mv=800");

        bench_show(bench, paint_greys);
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 222, 9, G), 254); /* 222 x 8 / 7 */
        for (int grey = 223; grey < 256; grey++) {
            assert_int_equal(bench_pixel(bench, grey, 9, G), 255);
        }
        assert_findings(bench, "clipping");
        bench_follow_advice(bench);
        assert_int_equal(bench_peek(bench, 0x09),
                         153); /* 500 + 500 x 153 / 255 mV */
        assert_bit_for_bit(bench);
    }
}

static void test_sog_threshold_above_weak_sync(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench =
            bench_ready(*chip, "sync=green,sync-mv=120,pattern=black");

        bench_write(bench, "10=90"); /* 150 mV */
        bench_wait_ms(bench, 100);
        assert_int_equal(bench_read(bench, 0x14) & 0x02, 0);
        assert_false(bench_grab_next(bench));
        assert_findings(bench, "sog-threshold");

        /* With a picture, all that is dark passes for sync. */
        bench_show(bench, paint_edge);
        bench_wait_ms(bench, 100);
        assert_int_equal(bench_read(bench, 0x14) & 0x02, 0x02);
        assert_near(
            vidadc_wire_line_timing(bench_field(bench).raw_sync).width_fs / 1e9,
            (24 + 136 + 160 + 300) / 65.0, 0.01);
        bench_follow_advice(bench);
        assert_bit_for_bit(bench);
    }
}

static void test_short_separator_gives_false_vsyncs(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "sync=composite");

        bench_show(bench, paint_noise);
        bench_write(bench, "11=0a"); /* 2.0 us, and Hsync is 2.09 */
        bench_wait_ms(bench, 205);
        assert_near(bench_field(bench).length_fs / 1e9, 1344 / 65.0, 0.01);
        assert_findings(bench, "separator-threshold");
        bench_follow_advice(bench);
        assert_bit_for_bit(bench);
        bench_write(bench, "11=0b");
        assert_bit_for_bit(bench);
    }
}

static void test_long_separator_moves_the_picture(void **state)
{
    static const char *const cases[][2] = { { "sync=composite", "11=80" },
                                            { "sync=green,mode=480i", "11=a0" },
                                            { "sync=composite,mode=1080i",
                                              "11=50" } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", cases[i][0]);

        bench_show(bench, paint_noise);
        bench_write(bench, "12=08 %s", cases[i][1]);
        bench_grab(bench);
        assert_true(bench_wrong_in_rows(bench, 100, 1) > 1000);
        assert_findings(bench, "separator-threshold");
        bench_follow_advice(bench);
        assert_bit_for_bit(bench);
    }
}

/* From reset, the findings alone lead to a clean chip, and never in circles. */
static void test_advice_converges(void **state)
{
    static const char *const sources[] = {
        "mode=800x600@72",
        "mode=640x480@60,level-mv=900",
        "mode=1280x1024@75,quality=typical",
        "mode=576i,sync=green,sync-mv=90,encoding=ypbpr,copy-protection=on",
        "mode=720p,sync=green,encoding=ypbpr",
    };

    FOR_EACH_CHIP (chip) {
        for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
            g_autofree char *typical =
                g_strconcat(*chip, ",part=typical", NULL);
            g_autoptr(Bench) bench = bench_new(typical, sources[i]);

            for (int round = 0;; round++) {
                g_autofree char *findings = bench_findings(bench);

                if (!findings[0]) {
                    break;
                }
                if (round == 5) {
                    fail_msg("%s, %s: %s", *chip, sources[i], findings);
                }
                bench_follow_advice(bench);
            }
        }
    }
}

static void test_vco_range(void **state)
{
    g_autoptr(Bench) bench = bench_ready("mst9883", "mode=1024x768@75");

    bench_show(bench, paint_noise);
    /* 78.75 MHz is over 72, but within the 30% that the VCO has to spare. */
    bench_write(bench, "03=68");
    bench_grab(bench);
    assert_int_equal(bench_wrong(bench), 0);
    assert_int_equal(bench_read(bench, 0x17), 0x80);
    assert_findings(bench, "vco-range");

    bench_write(bench, "03=28");
    bench_grab(bench);
    assert_int_equal(bench_read(bench, 0x17), 0x00);
    assert_near(1312e9 / (double)bench_field(bench).line_fs, 36 * 1.3, 0.01);
    assert_true(bench_wrong(bench) > 1024 * 768);
    assert_findings(bench, "pll-unlocked");
    bench_follow_advice(bench);
    assert_bit_for_bit(bench);
}

static void test_cat_94_frees_the_vco_range(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "mode=640x480@60");

    bench_show(bench, paint_noise);
    bench_write(bench, "03=f0");
    assert_findings(bench, "pll-unlocked");
    bench_write(bench, "94=00");
    assert_bit_for_bit(bench);
}

static void test_divider_needs_register_02(void **state)
{
    FOR_EACH_CHIP (chip) {
        g_autoptr(Bench) bench = bench_ready(*chip, "");

        bench_show(bench, paint_noise);
        bench_write(bench, "01=54");
        bench_grab(bench);
        assert_int_equal(bench->raster.width, 1344);
        assert_int_equal(bench_wrong(bench), 0);
        assert_findings(bench, "divider-not-latched");
        bench_write(bench, "02=f0");
        assert_int_equal(bench_field(bench).clocks, 0x54f + 1);
        assert_findings(bench, "divider-mismatch");
    }
}

static int read_count(Bench *bench)
{
    return bench_read(bench, 0xab) + (bench_read(bench, 0xac) >> 4) * 256;
}

static void test_line_count_takes_a_field(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "connected=off");

    bench_wait_ms(bench, 100);
    bench_set(bench, "connected=on");
    while ((bench_read(bench, 0x14) & 0x90) != 0x90) {
        bench_wait_ms(bench, 0.5);
        assert_true(bench->now_ns < 200 * VIDADC_NS_PER_MS);
    }
    bench_write(bench, "8f=68");
    assert_int_not_equal(read_count(bench), 806);
    assert_findings(bench, "line-count-invalid");
    bench_wait_ms(bench, 20);
    bench_follow_advice(bench);
    assert_int_equal(read_count(bench), 806);
    assert_findings(bench, "");

    /* After a change of mode, the old count stands until the next refresh. */
    bench_set(bench, "mode=1024x768@75");
    bench_wait_ms(bench, 100);
    assert_int_equal(read_count(bench), 806);
    bench_write(bench, "8f=68");
    assert_int_equal(read_count(bench), 800);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_divider_off_makes_bars),
        cmocka_unit_test(test_divider_finding_text),
        cmocka_unit_test(test_phase_on_edge_blurs_and_shimmers),
        cmocka_unit_test(test_clamp_in_picture_darkens_lines),
        cmocka_unit_test(test_clamp_on_sync_tip_lifts_green),
        cmocka_unit_test(test_no_clamp_floats),
        cmocka_unit_test(test_wrong_polarity_shifts_picture_and_clamp),
        cmocka_unit_test(test_no_coast_tears_the_top),
        cmocka_unit_test(test_shipping_480i_coast),
        cmocka_unit_test(test_copy_protection),
        cmocka_unit_test(test_ground_clamps_tint_ypbpr_green),
        cmocka_unit_test(test_hot_source_merges_bright_greys),
        cmocka_unit_test(test_sog_threshold_above_weak_sync),
        cmocka_unit_test(test_short_separator_gives_false_vsyncs),
        cmocka_unit_test(test_long_separator_moves_the_picture),
        cmocka_unit_test(test_advice_converges),
        cmocka_unit_test(test_vco_range),
        cmocka_unit_test(test_cat_94_frees_the_vco_range),
        cmocka_unit_test(test_divider_needs_register_02),
        cmocka_unit_test(test_line_count_takes_a_field),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
