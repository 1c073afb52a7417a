/* SPDX-License-Identifier: MIT */
/* The picture on the pins: found, decoded, and as wrong as the registers. */
#include "bench.h"

#include "capture/capture-regs.h"
#include "instruments/pin-picture.h"

#define BLOCK 80

/* The largest error, or with @flat_only, where filters no longer ring. */
static int worst_error(Bench *bench, int (*paint)(int x, int y, int channel),
                       bool flat_only)
{
    int width = bench->mode->width, height = bench->mode->height, worst = 0;
    g_autofree uint8_t *rgb = g_malloc((size_t)width * height * 3);

    bench_show(bench, paint);
    bench_wait_ms(bench, 200);
    vidadc_pin_picture(bench->chip, bench->source, bench->now_ns,
                       VIDADC_CAP_OUTPUT_RGB24, rgb, width * 3);
    for (int i = 0; i < width * height * 3; i++) {
        if (!flat_only || ABS(i / 3 % width % BLOCK - BLOCK / 2) < BLOCK / 10) {
            worst = MAX(worst, ABS(rgb[i] - bench->picture[i]));
        }
    }
    return worst;
}

static int paint_blocks(int x, int y, int channel)
{
    return paint_noise(x / BLOCK, y, channel);
}

static void test_it_finds_the_picture(void **state)
{
    static const char *const cases[][2] = {
        { "mode=640x480@60", "0e=40" },
        { "mode=800x600@60,sync=green", "0e=64" },
        { "mode=576i,sync=composite", "07=ff" },
        { "mode=480i", "04=40" },
        { "mode=640x480@60,skew-ps=30000", "04=08" },
        /* The wrong edge leads, so the picture lies elsewhere in the raster. */
        { "mode=640x480@60", "0e=c0 05=61 06=08" },
        /* Twice as many samples as pixels */
        { "mode=640x480@60", "01=63 02=f0 03=68 05=10" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", cases[i][0]);

        bench_write(bench, "%s", cases[i][1]);
        assert_int_equal(worst_error(bench, paint_noise, false), 0);
    }
}

static void test_mistakes_show(void **state)
{
    /* The divider, the phase, the clamp, the gain, and no power */
    static const char *const mistakes[] = { "01=32 02=00", "04=00", "05=80",
                                            "09=80", "0f=4c" };

    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=640x480@60");

        bench_write(bench, "%s", mistakes[i]);
        assert_in_range(worst_error(bench, paint_noise, false), 16, 255);
    }
}

static void test_it_decodes_every_format(void **state)
{
    static const char *const cases[][3] = {
        { "ad9883a", "720p", "15=ff" },       { "ad9883a", "480i", "15=fd" },
        { "mst9883", "576p", "15=08" },       { "sda9206", "576i", "00=13" },
        { "sda9206", "480i", "00=1f 0e=f0" }, { "sda9206", "576i", "00=23" },
        { "sda9206", "288p", "00=03 04=70" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *source =
            g_strdup_printf("mode=%s,encoding=ypbpr,sync=green", cases[i][1]);
        g_autoptr(Bench) bench = bench_ready(cases[i][0], source);

        bench_write(bench, "%s", cases[i][2]);
        /* Half a code of each component, through the matrix and the gain */
        assert_in_range(worst_error(bench, paint_blocks, true), 0, 3);
    }
}

static void test_looking_changes_nothing(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "mode=576i,sync=green");
    g_autofree uint8_t *rgb = g_malloc(720 * 576 * 3);
    g_autoptr(GBytes) before = vidadc_chip_save(bench->chip);
    g_autoptr(GBytes) after = NULL;

    vidadc_pin_picture(bench->chip, bench->source, bench->now_ns,
                       VIDADC_CAP_OUTPUT_RGB24, rgb, 720 * 3);
    after = vidadc_chip_save(bench->chip);
    assert_true(g_bytes_equal(before, after));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_it_finds_the_picture),
        cmocka_unit_test(test_mistakes_show),
        cmocka_unit_test(test_it_decodes_every_format),
        cmocka_unit_test(test_looking_changes_nothing),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
