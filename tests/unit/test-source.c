/* SPDX-License-Identifier: MIT */
/* The source's waveforms against the standards, and its properties. */
#include "bench.h"

static VidadcWire *wire_of(const Bench *bench, VidadcWireId id)
{
    const VidadcSignal *signal = vidadc_source_signal(bench->source);
    VidadcWire *wire = g_new(VidadcWire, 1);

    signal->ops->wire(signal, 0, id, wire);
    return wire;
}

static int count_pulses(const VidadcWire *wire, double width_us,
                        double tolerance_us)
{
    int count = 0;

    for (int i = 0; i < wire->count; i++) {
        count += ABS((double)wire->pulses[i].width_fs / 1e9 - width_us) <=
                 tolerance_us;
    }
    return count;
}

/* BT.470: a field has 5 (625 lines) or 6 broad pulses, and twice as many
 * equalizing. */
static void test_television_sync(void **state)
{
    g_autoptr(Bench) pal = bench_new("ad9883a", "mode=576i,sync=composite");
    g_autoptr(Bench) ntsc = bench_new("ad9883a", "mode=480i,sync=green");
    g_autofree VidadcWire *pal_sync = wire_of(pal, VIDADC_WIRE_HSYNC);
    g_autofree VidadcWire *pal_vsync = wire_of(pal, VIDADC_WIRE_VSYNC);
    g_autofree VidadcWire *ntsc_sync = wire_of(ntsc, VIDADC_WIRE_GREEN);

    assert_near(pal_sync->period_fs / 1e12, 40, 1e-4);
    assert_int_equal(count_pulses(pal_sync, 27.3, 0.1), 2 * 5);
    /* Less the one that would cut line 623, which BT.601 fills with picture. */
    assert_int_equal(count_pulses(pal_sync, 2.35, 0.1), 2 * 10 - 1);
    assert_int_equal(count_pulses(pal_sync, 4.7, 0.2), 610);
    assert_int_equal(pal_vsync->count, 0);
    assert_int_equal(count_pulses(ntsc_sync, 27.1, 0.1), 2 * 6);
    assert_int_equal(count_pulses(ntsc_sync, 2.3, 0.1), 2 * 12);
}

static void test_copy_protection_has_four_pulses_in_eight_lines(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=576i,sync=green");
    g_autofree VidadcWire *plain = wire_of(bench, VIDADC_WIRE_GREEN);
    g_autofree VidadcWire *protected = NULL;

    bench_set(bench, "copy-protection=on");
    protected = wire_of(bench, VIDADC_WIRE_GREEN);
    assert_int_equal(protected->count - plain->count, 2 * 8 * 4);
}

static int green_mv(const Bench *bench, int line, int pixel)
{
    const VidadcSignal *signal = vidadc_source_signal(bench->source);
    VidadcLevel levels[3];

    signal->ops->steps(
        signal, 0, line * vidadc_mode_htotal(bench->mode) + pixel, 1,
        (VidadcLevel *const[]){ &levels[R], &levels[G], &levels[B] });
    return vidadc_level_to_mv(levels[G]);
}

/* SMPTE 274: 44 clocks at -300 mV and 44 at +300, around the line's zero. */
static void test_tri_level_sync(void **state)
{
    g_autoptr(Bench) bench = bench_new(
        "ad9883a", "mode=1080p,sync=green,encoding=ypbpr,pattern=white");
    static const int expected[][3] = {
        { 99, -45, 0 },  { 99, -44, -300 }, { 99, -1, -300 },  { 99, 0, 300 },
        { 99, 43, 300 }, { 99, 44, 0 },     { 99, 191, 0 },    { 99, 192, 700 },
        { 0, 131, 0 },   { 0, 132, -300 },  { 4, 2111, -300 }, { 4, 2112, 0 },
        { 5, 1000, 0 },  { 40, 1000, 0 },   { 41, 1000, 700 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_int_equal(green_mv(bench, expected[i][0], expected[i][1]),
                         expected[i][2]);
    }
}

static void test_copy_protection_pulses(void **state)
{
    g_autoptr(Bench) bench =
        bench_new("ad9883a", "mode=480i,sync=green,copy-protection=on");
    int highest = 0, lowest = 0;

    for (int pixel = 119; pixel < 839; pixel++) {
        highest = MAX(highest, green_mv(bench, 9, pixel));
        lowest = MIN(lowest, green_mv(bench, 9, pixel));
    }
    assert_true(highest > 700);
    assert_int_equal(lowest, -300);
}

static void test_moving_changes_every_line(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("ad9883a", "mode=640x480@60,pattern=moving");
    int before[480];

    bench_grab(bench);
    for (int y = 0; y < 480; y++) {
        before[y] = bench_pixel(bench, 0, y, R);
    }
    assert_true(bench_grab_next(bench));
    for (int y = 0; y < 480; y++) {
        assert_int_not_equal(bench_pixel(bench, 0, y, R), before[y]);
    }
}

static void assert_property(const Bench *bench, const char *name,
                            const char *value)
{
    g_autofree char *text = vidadc_source_get(bench->source, name);

    assert_string_equal(text, value);
}

static void test_presets(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "noise-uv=5,quality=typical");

    /* At the start a single property wins, in whatever order. */
    assert_property(bench, "noise-uv", "5");
    assert_property(bench, "rise-ps", "2500");
    assert_property(bench, "jitter-ps", "400");
    assert_near(vidadc_source_signal(bench->source)->frame_fs / 1e9,
                1344 * 806 / 65.0 / 1.001, 0.01);
    bench_set(bench, "quality=poor");
    assert_property(bench, "noise-uv", "8000");
    assert_property(bench, "echo-ppm", "60000");
    assert_property(bench, "echo-delay-ps", "30000");
    assert_property(bench, "clock-error-ppm", "5000");
}

static void test_failed_change_changes_nothing(void **state)
{
    static const char *const bad[][2] = {
        { "picture", "/nonexistent.png" },
        { "picture", "/" },
        { "mode", "123x45" },
        { "pattern", "plaid" },
        { "level-mv", "-1" },
        { "connected", "2" },
        { "seed", "-1" },
        { "colour", "blue" },
        { "quality", "" },
    };
    g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=640x480@60");

    bench_show(bench, paint_noise);
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(GError) error = NULL;

        assert_false(
            vidadc_source_set(bench->source, bad[i][0], bad[i][1], 0, &error));
        assert_non_null(error);
    }
    assert_bit_for_bit(bench);
    /* The picture outlives its file, and other modes in between. */
    bench_set(bench, "mode=1080p,mode=240p,mode=640x480@60");
    assert_bit_for_bit(bench);
}

/* For each pixel of a frame, whether a wire is in a pulse. */
static bool *trace(const Bench *bench, VidadcWireId id)
{
    int64_t step_fs = vidadc_source_signal(bench->source)->step_fs;
    g_autofree VidadcWire *wire = wire_of(bench, id);
    int64_t count = wire->period_fs / step_fs;
    bool *active = g_new0(bool, count);

    for (int i = 0; i < wire->count; i++) {
        for (int64_t x = 0; x < wire->pulses[i].width_fs / step_fs; x++) {
            active[vidadc_mod(wire->pulses[i].start_fs / step_fs + x, count)] =
                true;
        }
    }
    return active;
}

static void check_gates(const char *mode, int offset_ns)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", mode);
    int count =
        vidadc_mode_htotal(bench->mode) * vidadc_mode_vtotal(bench->mode);
    int start = (int)vidadc_div_round(
        (int64_t)offset_ns * bench->mode->clock_hz, 1000000000);
    g_autofree bool *h = NULL, *v = NULL, *xored = NULL, *anded = NULL;

    bench_set(bench, "vsync-offset-ns=%d", offset_ns);
    h = trace(bench, VIDADC_WIRE_HSYNC);
    v = trace(bench, VIDADC_WIRE_VSYNC);
    assert_true(v[vidadc_mod(start, count)] &&
                !v[vidadc_mod(start - 1, count)]);
    bench_set(bench, "sync=composite,composite-sync=xor");
    xored = trace(bench, VIDADC_WIRE_HSYNC);
    bench_set(bench, "sync=green,composite-sync=and");
    anded = trace(bench, VIDADC_WIRE_GREEN);
    for (int i = 0; i < count; i++) {
        assert_int_equal(xored[i], h[i] != v[i]);
        /* The AND of two signals that are active low */
        assert_int_equal(!anded[i], !h[i] && !v[i]);
    }
}

static void test_gates_follow_their_truth_tables(void **state)
{
    static const int offsets_ns[] = { 0, 1000, 20000, -500, -40000, 64000 };

    for (size_t i = 0; i < G_N_ELEMENTS(offsets_ns); i++) {
        check_gates("mode=cga-320", offsets_ns[i]);
        check_gates("mode=576i", offsets_ns[i]);
        check_gates("mode=mac-plus", offsets_ns[i]);
    }
}

/* BT.470's 525 lines: three lines of Vsync, and six equalizing pulses a side.
 */
static void test_unserrated_keeps_the_equalizing_pulses(void **state)
{
    g_autoptr(Bench) bench = bench_new(
        "ad9883a", "mode=480i,sync=composite,composite-sync=unserrated");
    g_autofree VidadcWire *wire = wire_of(bench, VIDADC_WIRE_HSYNC);
    int narrow = 0, broad = 0;

    for (int i = 0; i < wire->count; i++) {
        double width_us = (double)wire->pulses[i].width_fs / 1e9;

        narrow += width_us < 2.4;
        if (width_us > 4.8) {
            /* The first pulse after it has nothing to set it apart. */
            assert_near(width_us, 3 * 63.556 + 2.3, 0.1);
            broad++;
        }
    }
    assert_int_equal(broad, 2);
    assert_int_equal(narrow, 2 * 11);
}

static void test_the_mode_chooses_sync_unless_it_is_given(void **state)
{
    g_autoptr(Bench) bench = bench_new("ad9883a", "mode=sun");
    g_autoptr(Bench) loaded = bench_new("ad9883a", "sync=green");
    g_autoptr(GBytes) bytes = vidadc_source_save(bench->source);
    const VidadcSettings *settings =
        vidadc_source_plan(loaded->source)->settings;

    assert_true(vidadc_source_load(loaded->source, bytes, 0, NULL));
    assert_int_equal(settings->sync, VIDADC_SYNC_COMPOSITE);
    bench_set(loaded, "mode=vga");
    assert_int_equal(settings->sync, VIDADC_SYNC_SEPARATE);
    bench_set(loaded, "sync=separate,mode=nes");
    assert_int_equal(settings->sync, VIDADC_SYNC_SEPARATE);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_television_sync),
        cmocka_unit_test(test_copy_protection_has_four_pulses_in_eight_lines),
        cmocka_unit_test(test_tri_level_sync),
        cmocka_unit_test(test_copy_protection_pulses),
        cmocka_unit_test(test_moving_changes_every_line),
        cmocka_unit_test(test_presets),
        cmocka_unit_test(test_failed_change_changes_nothing),
        cmocka_unit_test(test_gates_follow_their_truth_tables),
        cmocka_unit_test(test_unserrated_keeps_the_equalizing_pulses),
        cmocka_unit_test(test_the_mode_chooses_sync_unless_it_is_given),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
