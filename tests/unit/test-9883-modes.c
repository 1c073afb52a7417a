/* SPDX-License-Identifier: MIT */
/* Programmed as the data sheets say, the picture comes back bit for bit. */
#include "bench.h"

/* VCO range and charge pump as two octal digits, from the recommended settings.
 */
static const struct {
    const char *mode;
    int ad_k, ad_b, mst, cat;
} recommended[] = {
    { "640x480@60", 006, 003, 005, 006 },
    { "640x480@72", 006, 012, 006, 006 },
    { "640x480@75", 006, 012, 006, 006 },
    { "640x480@85", 014, 012, 006, 014 },
    { "800x600@56", 014, 012, 006, 014 },
    { "800x600@60", 014, 013, 014, 014 },
    { "800x600@72", 015, 014, 014, 015 },
    { "800x600@75", 015, 014, 014, 015 },
    { "800x600@85", 015, 015, 015, 015 },
    { "1024x768@60", 025, 023, 016, 025 },
    { "1024x768@70", 024, 023, 024, 024 },
    { "1024x768@75", 024, 023, 024, 024 },
    { "1024x768@80", 025, 024, 024, 025 },
    { "1024x768@85", 025, 024, 024, 025 },
    { "1280x1024@60", 026, 025, 026, 026 },
    { "1280x1024@75", 036, 035, 035, 036 },
    { "480i", 0, 0, 0, 002 },
    { "480p", 0, 0, 0, 006 },
    { "720p", 0, 0, 0, 024 },
    { "1080i", 0, 0, 0, 024 },
    { "1080p", 0, 0, 0, 036 },
};

static void check_recommended(const char *chip, const char *mode, int setting)
{
    g_autofree char *source = g_strconcat("mode=", mode, NULL);
    g_autoptr(Bench) bench = NULL;

    if (setting) {
        bench = bench_ready(chip, source);
        bench_write(bench, "03=%x", setting << 3);
        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
    }
}

static void test_recommended_settings(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(recommended); i++) {
        check_recommended("ad9883a", recommended[i].mode, recommended[i].ad_k);
        check_recommended("ad9883a,grade=b", recommended[i].mode,
                          recommended[i].ad_b);
        check_recommended("mst9883", recommended[i].mode, recommended[i].mst);
        check_recommended("cat9883c", recommended[i].mode, recommended[i].cat);
    }
}

static void test_raster_geometry(void **state)
{
    static const struct {
        const char *source;
        int width, height, left, top;
    } cases[] = {
        { "mode=640x480@60", 800, 525, 96 + 48 + 4, 2 + 33 },
        { "mode=1024x768@60", 1344, 806, 136 + 160 + 4, 6 + 29 },
        { "mode=576i", 864, 625, 132 + 4, 2 * 22 },
        { "mode=1080i", 2200, 1125, 44 + 148 + 4, 2 * 20 },
        { "mode=85.5 1024 1048 1144 1336 768 769 772 800 +hsync +vsync", 1336,
          800, 96 + 192 + 4, 3 + 28 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", cases[i].source);

        bench->left = cases[i].left;
        bench->top = cases[i].top;
        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
        assert_int_equal(bench->raster.width, cases[i].width);
        assert_int_equal(bench->raster.height, cases[i].height);
    }
}

static void test_every_kind_of_sync(void **state)
{
    static const char *const modes[] = { "640x480@60",   "800x600@60",
                                         "1024x768i@87", "240p",
                                         "480i",         "576i",
                                         "576p",         "1080i" };
    static const char *const syncs[] = {
        "hsync-polarity=positive,vsync-polarity=negative", "sync=composite",
        "sync=composite,hsync-polarity=positive", "sync=green"
    };

    for (size_t i = 0; i < G_N_ELEMENTS(modes) * G_N_ELEMENTS(syncs); i++) {
        g_autofree char *source =
            g_strdup_printf("mode=%s,%s", modes[i / G_N_ELEMENTS(syncs)],
                            syncs[i % G_N_ELEMENTS(syncs)]);
        g_autoptr(Bench) bench = bench_ready("ad9883a", source);

        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
    }
}

static int paint_grey_noise(int x, int y, int channel)
{
    return paint_noise(x, y, 0);
}

/* Greys are exact in Y, so they show where the picture is. */
static void test_tri_level_adds_a_sync_width(void **state)
{
    static const struct {
        const char *mode;
        int left;
    } cases[] = { { "720p", 40 + 220 + 4 + 40 },
                  { "1080i", 44 + 148 + 4 + 44 },
                  { "1080p", 44 + 148 + 4 + 44 } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *source =
            g_strdup_printf("mode=%s,sync=green,encoding=ypbpr", cases[i].mode);
        g_autoptr(Bench) bench = bench_ready("cat9883c", source);

        bench->left = cases[i].left;
        bench_show(bench, paint_grey_noise);
        bench_grab(bench);
        for (int y = 0; y < bench->mode->height; y++) {
            assert_int_equal(bench_pixel(bench, y, y, Y), paint_noise(y, y, 0));
            assert_int_equal(bench_pixel(bench, y, y, U), 128);
        }
        assert_findings(bench, "");
        /* Without waiting out the positive lobe, the clamp takes it for black.
         */
        bench_write(bench, "05=09");
        assert_findings(bench, "clamp-in-sync");
    }
}

static void test_exact_phases(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=640x480@60");

    bench_show(bench, paint_noise);
    for (int phase = 0; phase < 32; phase++) {
        bool exact = phase >= 4 && phase <= 28;

        bench_write(bench, "04=%x", phase << 3);
        bench_grab(bench);
        assert_int_equal(bench_wrong(bench) == 0, exact);
        assert_findings(bench, exact ? "" : "phase-on-edge");
    }
}

static int line_count(Bench *bench)
{
    bench_write(bench, "8f=68");
    return (bench_read(bench, 0xac) >> 4) * 256 + bench_read(bench, 0xab);
}

static void test_cat_start_up(void **state)
{
    g_autoptr(Bench) bench = bench_new("cat9883c", "mode=1024x768@60");
    static const struct {
        const char *mode;
        int lines;
    } others[] = { { "480i", 263 }, { "1080i", 563 }, { "576i", 312 } };

    bench_write(bench,
                "01=69 02=d0 03=88 07=f0 8f=68 86=29 8d=80 84=00 87=69 91=30 "
                "96=22 98=19 84=0c 99=08");
    bench_write(bench,
                "01=53 02=f0 03=a8 04=80 05=09 06=14 07=20 08=66 09=66 0a=66 "
                "0b=7e 0c=7e 0d=7e 0e=40 0f=4e 10=b8 11=20 12=00 13=00");
    bench->left = 300;
    bench->top = 35;
    bench_show(bench, paint_noise);
    assert_bit_for_bit(bench);
    assert_int_equal(line_count(bench), 806);
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        bench_set(bench, "sync=green,mode=%s", others[i].mode);
        bench_wait_ms(bench, 100);
        assert_near(line_count(bench), others[i].lines, 1);
    }
    bench_set(bench, "connected=off");
    assert_int_equal(line_count(bench), 0xfff);
}

static void test_speed_grades(void **state)
{
    static const struct {
        const char *chip, *source, *findings;
    } cases[] = {
        { "ad9883a,speed-grade=110", "mode=1280x1024@60", "" },
        { "ad9883a,speed-grade=110", "mode=1280x1024@75", "speed-grade" },
        { "mst9883,speed-grade=110", "mode=1280x1024@75", "speed-grade" },
        { "ad9883a", "mode=1080p", "speed-grade" },
        { "cat9883c", "mode=1080p", "" },
        { "cat9883c", "mode=720x576@200", "line-rate" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready(cases[i].chip, cases[i].source);

        assert_findings(bench, cases[i].findings);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_recommended_settings),
        cmocka_unit_test(test_raster_geometry),
        cmocka_unit_test(test_every_kind_of_sync),
        cmocka_unit_test(test_tri_level_adds_a_sync_width),
        cmocka_unit_test(test_exact_phases),
        cmocka_unit_test(test_cat_start_up),
        cmocka_unit_test(test_speed_grades),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
