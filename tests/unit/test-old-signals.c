/* SPDX-License-Identifier: MIT */
/* The signals of old machines: what they do to the chips, and the cures. */
#include <string.h>

#include "bench.h"
#include "source/modes/machines.h"

#define MAX_ROUNDS 5
#define LATENCY 4

static const char *const family[] = { FAMILY_9883 };
static const char *const gates[] = { "xor", "and", "unserrated" };

static void follow_cures(Bench *bench)
{
    for (int round = 0; bench_cure(bench); round++) {
        if (round == MAX_ROUNDS) {
            fail_msg("%s on %s: the cures leave %s", bench->mode->name,
                     vidadc_chip_model(bench->chip)->name,
                     bench_diagnosis(bench));
        }
    }
}

/* A row runs on in the next one of its field, and the last in the first. */
static int sample_at(const Bench *bench, int x, int y, int channel)
{
    const VidadcRaster *raster = &bench->raster;
    int64_t rows = vidadc_div_floor(bench->left + x, raster->width);
    int64_t row =
        vidadc_mod(bench->top + y + rows * raster->field_count, raster->height);

    return bench->frame[3 * (row * raster->width + bench->left + x -
                             rows * raster->width) +
                        channel];
}

/*
 * Compares the middle sample of each pixel with a picture of noise, where the
 * data sheet puts it: four clocks after HSOUT, plus Hsync and the back porch.
 */
static int wrong_samples(Bench *bench, int row_shift)
{
    const VidadcMode *mode = bench->mode;
    int fields = vidadc_mode_fields(mode), wrong = 0, multiple;
    bool flipped = bench_peek(bench, 0x0e) & 0x80;
    const VidadcCanvas *sent = vidadc_source_still(bench->source);

    bench_grab(bench);
    multiple = bench->raster.width / vidadc_mode_htotal(mode);
    bench->left = multiple * (mode->hback + (flipped ? 0 : mode->hsync)) +
                  LATENCY + (multiple - 1) / 2;
    bench->top = (mode->vsync + mode->vback + row_shift) * fields;
    for (int y = 0; y < mode->height; y++) {
        for (int channel = 0; channel < 3; channel++) {
            const uint8_t *row = vidadc_canvas_row(sent, channel, 0, y);

            for (int x = 0; x < mode->width; x++) {
                wrong += sample_at(bench, multiple * x, y, channel) != row[x];
            }
        }
    }
    return wrong;
}

static Bench *cured_from_reset(const char *chip, const char *source)
{
    Bench *bench = bench_new(chip, source);

    bench_show(bench, paint_noise);
    follow_cures(bench);
    return bench;
}

static void test_every_machine_is_cured_from_reset(void **state)
{
    int turn = 0;

    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         machine->origin; machine++) {
        g_autofree char *source =
            g_strconcat("mode=", machine->mode.name, NULL);
        g_autoptr(Bench) bench = cured_from_reset(family[turn++ % 3], source);

        /* A line that begins at the end of Hsync has Vsync in the line before.
         */
        if (wrong_samples(bench, machine->mode.hback < 0)) {
            fail_msg("%s is wrong", source);
        }
    }
    assert_true(turn > 30);
}

static void test_gates_need_coast(void **state)
{
    static const char *const modes[] = { "640x480@75", "480i", "amiga" };

    for (size_t i = 0; i < 9; i++) {
        g_autofree char *source =
            g_strdup_printf("mode=%s,sync=%s,composite-sync=%s", modes[i % 3],
                            i % 2 ? "green" : "composite", gates[i / 3]);
        g_autoptr(Bench) bench =
            cured_from_reset(family[(i + i / 3) % 3], source);
        g_autofree char *found = NULL;

        assert_int_equal(wrong_samples(bench, 0), 0);
        bench_write(bench, "0f=4e 03=%x", bench_peek(bench, 0x03) & 0xc0);
        found = bench_diagnosis(bench);
        assert_true(g_str_has_prefix(found, "error:no-coast"));
        assert_true(wrong_samples(bench, 0) > 0);
    }
}

/* The separator's threshold comes on top of the Hsync that XOR takes out. */
static void test_xor_delays_vsout(void **state)
{
    g_autoptr(Bench) bench = bench_ready(
        "ad9883a", "mode=640x480@60,sync=composite,composite-sync=and");

    bench_write(bench, "11=20");
    bench_wait_ms(bench, 100);
    assert_near(bench_field(bench).vsync_delay_fs / 1e9, 6.4, 0.01);
    bench_set(bench, "composite-sync=xor");
    assert_near(bench_field(bench).vsync_delay_fs / 1e9, 6.4 + 96 / 25.175,
                0.01);
}

static void test_gates_on_the_sda9206(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(gates); i++) {
        g_autoptr(Bench) usual = bench_ready("sda9206", "mode=576i");
        g_autoptr(Bench) gated = bench_ready("sda9206", "mode=576i");

        bench_show(usual, paint_noise);
        bench_show(gated, paint_noise);
        bench_set(gated, "composite-sync=%s", gates[i]);
        bench_grab(usual);
        bench_grab(gated);
        assert_findings(gated, "");
        for (int y = 8; y < 576; y++) {
            assert_memory_equal(bench_row(usual, y), bench_row(gated, y),
                                3 * 720);
        }
    }
}

static void test_early_vsync_moves_the_picture_down(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(family); i++) {
        g_autoptr(Bench) bench = cured_from_reset(family[i], "mode=640x480@60");

        bench_set(bench, "vsync-offset-ns=20000");
        assert_diagnosis(bench, "");
        assert_int_equal(wrong_samples(bench, 0), 0);
        bench_set(bench, "vsync-offset-ns=-100");
        assert_diagnosis(bench, "note:vsync-offset");
        assert_int_equal(wrong_samples(bench, 1), 0);
        bench_set(bench, "vsync-offset-ns=33000");
        assert_diagnosis(bench, "note:vsync-offset");
        assert_int_equal(wrong_samples(bench, -1), 0);
    }
}

static void test_the_separator_undoes_an_offset(void **state)
{
    g_autoptr(Bench) bench = cured_from_reset(
        "mst9883", "mode=480i,sync=composite,composite-sync=and");
    g_autofree char *found = NULL;

    bench_set(bench, "vsync-offset-ns=-20000");
    found = bench_diagnosis(bench);
    assert_true(g_str_has_prefix(found, "error:vsync-offset"));
    assert_true(wrong_samples(bench, 0) > 0);
    follow_cures(bench);
    assert_true(bench_peek(bench, 0x11) * 200 > 20000);
    assert_int_equal(wrong_samples(bench, 0), 0);
    /* On a wire of its own, Vsync passes no separator. */
    bench_set(bench, "sync=separate");
    assert_findings(bench, "vsync-offset");
}

static void test_vthre_undoes_an_offset(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=576i,composite-sync=and");
    uint8_t right[3 * 720];

    bench_show(bench, paint_noise);
    bench_grab(bench);
    memcpy(right, bench_row(bench, 100), sizeof(right));
    /* 10 and 26.6 us are more than half a line, and 10 and 11.3 are less. */
    bench_set(bench, "vsync-offset-ns=10000");
    bench_grab(bench);
    assert_memory_not_equal(bench_row(bench, 100), right, sizeof(right));
    assert_findings(bench, "vsync-offset");
    follow_cures(bench);
    bench_grab(bench);
    assert_memory_equal(bench_row(bench, 100), right, sizeof(right));
}

static int paint_edge(int x, int y, int channel)
{
    return x < 300 ? 0 : 200;
}

/* How far a row lies to the left of one that has had time to recover. */
static double shift_of(const Bench *bench, int y, int settled_y)
{
    return bench_rising_edge(bench, settled_y, 280, 320) -
           bench_rising_edge(bench, y, 280, 320);
}

static void test_a_short_line_bends_the_rows_after_it(void **state)
{
    /* Edges that are a pixel wide show parts of a pixel. */
    g_autoptr(Bench) bench = bench_ready(
        "ad9883a",
        "mode=640x480@60,rise-ps=31778,short-line-ns=200,short-line-at=135");

    bench_show(bench, paint_edge);
    bench_grab(bench);
    assert_near(shift_of(bench, 100, 400), 0, 0.02);
    /* 500 uA gives a time constant of 12 lines. */
    assert_near(shift_of(bench, 112, 400), 0.2 * 25.175 / G_E, 0.05);
    assert_near(shift_of(bench, 124, 400), 0.2 * 25.175 / G_E / G_E, 0.05);
    /* In the picture itself, no loop is fast enough. */
    bench_cure(bench);
    assert_findings(bench, "short-line");
}

static void test_a_faster_loop_absorbs_a_short_line(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(family); i++) {
        g_autoptr(Bench) bench = cured_from_reset(family[i], "mode=snes");

        bench_write(bench, "03=08 13=0a");
        assert_int_equal(wrong_samples(bench, 0), 0);
        /* One pixel, 13 lines before Vsync */
        bench_set(bench, "short-line-ns=186,short-line-at=-13");
        assert_findings(bench, "short-line");
        assert_true(wrong_samples(bench, 0) > 0);
        follow_cures(bench);
        assert_int_equal(wrong_samples(bench, 0), 0);
    }
}

static void test_vcr_mode_absorbs_a_short_line(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("sda9206", "mode=288p,short-line-ns=186,short-line-at=-2");

    bench_show(bench, paint_edge);
    bench_write(bench, "06=80");
    bench_grab(bench);
    assert_true(ABS(shift_of(bench, 0, 280)) > 0.5);
    assert_findings(bench, "short-line");
    follow_cures(bench);
    bench_grab(bench);
    assert_true(ABS(shift_of(bench, 0, 280)) < 0.5);
}

static void test_long_hsync_puts_the_clamp_in_the_picture(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(family); i++) {
        g_autoptr(Bench) bench =
            cured_from_reset(family[i], i ? "mode=640x480@60"
                                          : "mode=640x480@60,sync=composite");

        bench_set(bench, "hsync-duty-percent=30");
        assert_int_equal(bench->mode->hback, 144 - 240);
        bench_write(bench, "11=3c");
        assert_findings(bench, "clamp-in-picture");
        assert_true(wrong_samples(bench, 0) > 0);
        follow_cures(bench);
        assert_int_equal(wrong_samples(bench, i > 0), 0);
    }
}

static void test_a_near_front_porch_takes_the_clamp(void **state)
{
    g_autoptr(Bench) bench = cured_from_reset(
        "ad9883a", "mode=12.8 256 296 460 400 480 490 492 525,sync=green");

    /* Green is lost under the 60 pixels of sync that lie in the picture. */
    assert_in_range(wrong_samples(bench, 0), 59 * 480, 60 * 480);
}

static void test_long_hsync_on_the_sda9206(void **state)
{
    g_autoptr(Bench) usual = bench_ready("sda9206", "mode=288p,pattern=white");

    bench_grab(usual);
    for (int on_y = 0; on_y < 2; on_y++) {
        g_autoptr(Bench) bench = bench_ready(
            "sda9206",
            "mode=13.5 720 764 880 864 288 290 293 312,pattern=white");
        g_autofree char *found = NULL;

        bench_set(bench, "sync=%s", on_y ? "green" : "composite");
        bench_write(bench, "07=%x 0c=80 0d=70", bench_peek(bench, 0x07) | 0x40);
        found = bench_finding_ids(bench);
        assert_non_null(strstr(found, "clamp-in-picture"));
        follow_cures(bench);
        bench_grab(bench);
        assert_int_equal(bench_pixel(bench, 360, 144, Y),
                         bench_pixel(usual, 360, 144, Y));
    }
}

static void test_double_scan_repeats_each_row(void **state)
{
    g_autoptr(Bench) bench = bench_ready(
        "cat9883c", "mode=25.175 640 656 752 800 240 245 246 262 doublescan");
    g_autoptr(Bench) half =
        bench_new("cat9883c", "mode=25.175 640 656 752 800 240 245 246 262");
    g_autoptr(Bench) plain = bench_ready(
        "cat9883c", "mode=640x480@60,double-scan=on,pattern=checker");

    bench_set(bench, "pattern=checker");
    bench_set(half, "pattern=checker");
    bench_grab(bench);
    bench_grab(plain);
    assert_int_equal(bench->raster.height, 524);
    for (int y = 0; y < 480; y++) {
        const uint8_t *row =
            vidadc_canvas_row(vidadc_source_still(half->source), G, 0, y / 2);

        for (int x = 0; x < 640; x++) {
            assert_int_equal(bench_pixel(bench, x, y, G), row[x]);
            assert_int_equal(bench_pixel(plain, x, y, G), row[x]);
        }
    }
}

static void test_3_mhz_needs_four_samples_a_pixel(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(family); i++) {
        g_autoptr(Bench) bench =
            bench_ready(family[i], "mode=3 160 164 178 192 240 244 247 262");

        bench_show(bench, paint_noise);
        assert_findings(bench, "pll-unlocked");
        follow_cures(bench);
        assert_int_equal(wrong_samples(bench, 0), 0);
        assert_int_equal(bench->raster.width, 4 * 192);
    }
}

static void test_skew_drifts_as_the_source_warms_up(void **state)
{
    static const char *const chips[] = { "ad9883a", "sda9206" };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench =
            bench_ready(chips[i], "mode=288p,rise-ps=59259");
        double cold;

        bench_show(bench, paint_edge);
        bench_grab(bench);
        cold = bench_rising_edge(bench, 100, 280, 320);
        bench_wait_ms(bench, 50000);
        bench_set(bench, "warm-up-ms=100000,skew-drift-ps=200000");
        bench_wait_ms(bench, 100000);
        /* Other changes do not cool it down. */
        bench_set(bench, "seed=1");
        bench_grab(bench);
        assert_near(bench_rising_edge(bench, 100, 280, 320) - cold,
                    0.2 * 13.5 * (1 - 1 / G_E), 0.05);
    }
}

static void test_a_phase_that_lasts(void **state)
{
    g_autoptr(Bench) kept = cured_from_reset("ad9883a", "mode=640x480@60");
    g_autoptr(Bench) cured = cured_from_reset("cat9883c", "mode=640x480@60");

    bench_set(kept, "skew-drift-ps=20000");
    bench_set(cured, "skew-drift-ps=20000");
    assert_diagnosis(kept, "note:phase-drift");
    follow_cures(cured);
    assert_int_equal(wrong_samples(kept, 0) + wrong_samples(cured, 0), 0);
    bench_wait_ms(kept, 600000);
    bench_wait_ms(cured, 600000);
    assert_findings(kept, "phase-on-edge");
    assert_true(wrong_samples(kept, 0) > 0);
    assert_diagnosis(cured, "");
    assert_int_equal(wrong_samples(cured, 0), 0);
}

#define RANGE(low, high) g_rand_int_range(random, low, (high) + 1)

static char *random_source(GRand *random, int line_hz)
{
    int htotal = RANGE(200, 500), hsync = htotal * RANGE(4, 12) / 100;
    int width = htotal * RANGE(65, 80) / 100, start = width + RANGE(2, 12);
    int fields = RANGE(0, 3) ? 1 : 2;
    GString *source = g_string_new(NULL);

    g_string_printf(
        source, "mode=%d.%06d %d %d %d %d %d %d %d %d%s,sync=%s",
        htotal * line_hz / 1000000, htotal * line_hz % 1000000, width, start,
        start + hsync, htotal, fields * 220, fields * 228, fields * 231,
        fields * 263 - fields + 1, fields == 2 ? " interlace" : "",
        (const char *[]){ "separate", "composite", "green" }[RANGE(0, 2)]);
    if (RANGE(0, 1)) {
        g_string_append_printf(source, ",composite-sync=%s",
                               gates[RANGE(0, 2)]);
    }
    if (!RANGE(0, 2)) {
        g_string_append_printf(source, ",vsync-offset-ns=%d",
                               RANGE(-40000, 40000));
    }
    if (!RANGE(0, 3) && !strstr(source->str, "green")) {
        g_string_append_printf(source, ",hsync-duty-percent=%d", RANGE(1, 45));
    }
    if (!RANGE(0, 3)) {
        g_string_append_printf(source, ",short-line-ns=%d,short-line-at=%d",
                               RANGE(1, 200), RANGE(-8, 20));
    }
    if (!RANGE(0, 3)) {
        g_string_append_printf(source, ",skew-drift-ps=%d",
                               RANGE(-10000, 10000));
    }
    return g_string_free(source, false);
}

static bool has_cures(Bench *bench)
{
    g_autoptr(GArray) findings =
        vidadc_chip_diagnose(bench->chip, bench->source, bench->now_ns);
    int writes = 0;

    for (guint i = 0; i < findings->len; i++) {
        writes += g_array_index(findings, VidadcFinding, i).write_count;
    }
    return writes;
}

/* Cures never chase each other, and a picture without findings is exact. */
static void test_random_mixtures(void **state)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int trials = g_getenv("VIDADC_THOROUGH") ? 4000 : 200, exact = 0;

    for (int trial = 0; trial < trials; trial++) {
        bool sda = trial % 4 == 3;
        g_autofree char *source =
            random_source(random, sda ? 15625 : RANGE(15000, 70000));
        g_autoptr(Bench) bench =
            bench_new(sda ? "sda9206" : family[trial % 4], source);
        g_autofree char *found = NULL;

        bench_show(bench, paint_noise);
        for (int round = 0; has_cures(bench); round++) {
            if (round == MAX_ROUNDS) {
                fail_msg("%s: the cures leave %s", source,
                         bench_diagnosis(bench));
            }
            bench_cure(bench);
        }
        found = bench_diagnosis(bench);
        if (sda || found[0]) {
            continue;
        }
        /* With the polarity flipped, Vsync may fall in the line before. */
        if (wrong_samples(bench, 0) &&
            (bench->mode->hback > 0 || wrong_samples(bench, 1))) {
            fail_msg("%s: wrong without a finding", source);
        }
        exact++;
    }
    print_message("%d of %d trials are exact\n", exact, trials);
    assert_true(exact > trials / 2);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_machine_is_cured_from_reset),
        cmocka_unit_test(test_gates_need_coast),
        cmocka_unit_test(test_xor_delays_vsout),
        cmocka_unit_test(test_gates_on_the_sda9206),
        cmocka_unit_test(test_early_vsync_moves_the_picture_down),
        cmocka_unit_test(test_the_separator_undoes_an_offset),
        cmocka_unit_test(test_vthre_undoes_an_offset),
        cmocka_unit_test(test_a_short_line_bends_the_rows_after_it),
        cmocka_unit_test(test_a_faster_loop_absorbs_a_short_line),
        cmocka_unit_test(test_vcr_mode_absorbs_a_short_line),
        cmocka_unit_test(test_long_hsync_puts_the_clamp_in_the_picture),
        cmocka_unit_test(test_a_near_front_porch_takes_the_clamp),
        cmocka_unit_test(test_long_hsync_on_the_sda9206),
        cmocka_unit_test(test_double_scan_repeats_each_row),
        cmocka_unit_test(test_3_mhz_needs_four_samples_a_pixel),
        cmocka_unit_test(test_skew_drifts_as_the_source_warms_up),
        cmocka_unit_test(test_a_phase_that_lasts),
        cmocka_unit_test(test_random_mixtures),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
