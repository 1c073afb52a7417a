/* SPDX-License-Identifier: MIT */
/* The edges on the sync outputs, against the mode table and the data sheets. */
#include "bench.h"

#include "chip/sync-pins.h"

/* A pixel is a whole number of femtoseconds, and a frame has millions. */
#define SLACK_NS 5

typedef struct Pulse {
    double start_ns, width_ns;
} Pulse;

static double pixel_ns(const Bench *bench)
{
    return 1e9 / bench->mode->clock_hz;
}

static double line_ns(const Bench *bench)
{
    return vidadc_mode_htotal(bench->mode) * pixel_ns(bench);
}

static int pin_number(const Bench *bench, const char *name)
{
    const char *const *names =
        vidadc_sync_pin_names(vidadc_chip_model(bench->chip));

    for (int pin = 0; names[pin]; pin++) {
        if (g_str_equal(names[pin], name)) {
            return pin;
        }
    }
    fail_msg("no pin %s", name);
    return -1;
}

/* The pulses that begin in a frame, timed from its first Vsync edge. */
static GArray *record(Bench *bench, const char *name, bool high, int frame)
{
    const VidadcSignal *signal = vidadc_source_signal(bench->source);
    int64_t start_ns = vidadc_signal_time_ns(signal, frame, 0);
    int64_t end_ns = start_ns + signal->frame_ns;
    GArray *pulses = g_array_new(false, false, sizeof(Pulse));
    int pin = pin_number(bench, name);
    int64_t rise_ns = 0, time_ns = start_ns - 1;
    bool active = true;

    while (time_ns < end_ns || (active && rise_ns)) {
        VidadcPinLevel level = vidadc_sync_pin_level(bench->chip, pin, time_ns);

        if (level.high == high && !active) {
            rise_ns = time_ns;
        } else if (level.high != high && active && rise_ns) {
            Pulse pulse = { (double)(rise_ns - start_ns),
                            (double)(time_ns - rise_ns) };

            g_array_append_val(pulses, pulse);
        }
        active = level.high == high;
        assert_true(level.until_ns > time_ns);
        /* Whoever polls sees the same as whoever waits for the edge. */
        assert_true(
            level.until_ns == INT64_MAX ||
            vidadc_sync_pin_level(bench->chip, pin, level.until_ns - 1).high ==
                level.high);
        time_ns = level.until_ns;
    }
    return pulses;
}

static void assert_ns(double seen_ns, double expected_ns, double slack_ns)
{
    assert_near(seen_ns - expected_ns, 0, slack_ns);
}

static void assert_train(Bench *bench, const char *name, bool high, int count,
                         Pulse first, double slack_ns)
{
    g_autoptr(GArray) pulses = record(bench, name, high, 7);
    double period_ns = line_ns(bench) * vidadc_mode_vtotal(bench->mode) / count;

    assert_int_equal(pulses->len, count);
    for (int i = 0; i < count; i++) {
        Pulse pulse = g_array_index(pulses, Pulse, i);

        assert_ns(pulse.start_ns, first.start_ns + i * period_ns, slack_ns);
        assert_ns(pulse.width_ns, first.width_ns, slack_ns);
    }
}

static void check_9883_mode(const char *chip, const VidadcMode *mode)
{
    g_autofree char *source = g_strdup_printf("mode=%s", mode->name);
    g_autoptr(Bench) bench = bench_ready(chip, source);
    int lines = vidadc_mode_vtotal(mode), fields = vidadc_mode_fields(mode);

    /* Positive HSOUT, 40 clocks wide, at phase 0, and VSOUT not inverted */
    bench_write(bench, "04=00 07=28 0e=44");
    assert_train(bench, "hsout", true, lines,
                 (Pulse){ 0, 40 * pixel_ns(bench) }, SLACK_NS);
    assert_train(bench, "sogout", true, lines,
                 (Pulse){ 0, mode->hsync * pixel_ns(bench) }, SLACK_NS);
    /* The second field's Vsync comes on a pixel's edge. */
    assert_train(bench, "vsout", mode->flags & VIDADC_MODE_VSYNC_HIGH, fields,
                 (Pulse){ 0, mode->vsync * line_ns(bench) },
                 SLACK_NS + (fields - 1) * pixel_ns(bench));
}

static void test_every_mode_on_the_9883s(void **state)
{
    static const char *const chips[] = { FAMILY_9883 };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        const VidadcChipModel *model = vidadc_chip_model_find(chips[i], NULL);

        for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
            if (vidadc_chip_model_takes(model, mode)) {
                check_9883_mode(chips[i], mode);
            }
        }
    }
}

static void test_polarity_bits(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=640x480@60");

    /* This mode's Vsync is negative, and bit 2 clear inverts it. */
    bench_write(bench, "04=00 07=60 0e=60");
    assert_train(bench, "hsout", false, 525, (Pulse){ 0, 3813.3 }, SLACK_NS);
    assert_train(bench, "sogout", false, 525, (Pulse){ 0, 3813.3 }, SLACK_NS);
    assert_train(bench, "vsout", true, 1, (Pulse){ 0, 63555.1 }, SLACK_NS);
}

/* The data sheets: 32 steps to a clock, and HSOUT has "an identical shift". */
static void test_hsout_moves_with_the_phase(void **state)
{
    static const char *const chips[] = { FAMILY_9883 };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) bench = bench_ready(chips[i], "mode=576i");

        for (int phase = 0; phase < 32; phase += 5) {
            bench_write(bench, "04=%02x 07=20 0e=44", phase << 3);
            assert_train(bench, "hsout", true, 625,
                         (Pulse){ phase / 32.0 * 1e3 / 13.5, 32e3 / 13.5 },
                         SLACK_NS);
            assert_train(bench, "sogout", true, 625, (Pulse){ 0, 63e3 / 13.5 },
                         SLACK_NS);
        }
    }
}

static int count_widths(const GArray *pulses, double min_ns, double max_ns)
{
    int count = 0;

    for (guint i = 0; i < pulses->len; i++) {
        double width_ns = g_array_index(pulses, Pulse, i).width_ns;

        count += width_ns > min_ns && width_ns < max_ns;
    }
    return count;
}

/*
 * BT.470: each field has 5 broad and 10 equalizing pulses in 7.5 lines. One of
 * those would cut line 623 in half, which the source keeps for the picture.
 */
static void test_composite_sync_of_625_lines(void **state)
{
    static const char *const sources[] = { "mode=576i,sync=composite",
                                           "mode=576i,sync=green" };

    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        g_autoptr(Bench) bench = bench_ready("mst9883", sources[i]);
        g_autoptr(GArray) raw = NULL;
        g_autoptr(GArray) fields = NULL;

        bench_write(bench, "04=00 07=20 0e=44 11=32");
        raw = record(bench, "sogout", true, 7);
        assert_int_equal(count_widths(raw, 2250, 2450), 19);
        assert_int_equal(count_widths(raw, 27000, 27600), 10);
        assert_int_equal(count_widths(raw, 4500, 4900), 625 - 15);
        assert_int_equal(raw->len, 639);
        /* The PLL coasts through them. */
        assert_train(bench, "hsout", true, 625, (Pulse){ 0, 32e3 / 13.5 },
                     SLACK_NS);
        /* The separator waits for 50 counts of 200 ns. */
        fields = record(bench, "vsout", true, 7);
        assert_int_equal(fields->len, 2);
        assert_ns(g_array_index(fields, Pulse, 0).start_ns, 10e3, SLACK_NS);
        assert_ns(g_array_index(fields, Pulse, 1).start_ns, 20010e3, SLACK_NS);
    }
}

static void test_a_missing_vsync_is_missing_on_the_pins(void **state)
{
    g_autoptr(Bench) bench = bench_ready(
        "ad9883a", "mode=288p,sync=composite,vsync-missing-every=4");

    bench_write(bench, "0e=44");
    for (int frame = 4; frame < 8; frame++) {
        g_autoptr(GArray) fields = record(bench, "vsout", true, frame);
        g_autoptr(GArray) raw = record(bench, "sogout", true, frame);

        assert_int_equal(fields->len, frame != 7);
        assert_int_equal(count_widths(raw, 20e3, 64e3), frame != 7 ? 5 : 0);
    }
}

static void test_hsout_is_the_plls_and_sogout_the_inputs(void **state)
{
    g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=1024x768@60");
    g_autoptr(GArray) slow = NULL;
    g_autoptr(GArray) stopped = NULL;

    /* The lowest VCO range ends at 32 MHz and 30%: 41.6 MHz over 1344 clocks */
    bench_write(bench, "03=28 0e=44");
    slow = record(bench, "hsout", true, 7);
    assert_near(slow->len, 806 * 41.6 / 65, 1);
    assert_train(bench, "sogout", true, 806, (Pulse){ 0, 2092.3 }, SLACK_NS);

    bench_write(bench, "0f=4c");
    stopped = record(bench, "hsout", true, 7);
    assert_int_equal(stopped->len, 0);
    assert_train(bench, "sogout", true, 806, (Pulse){ 0, 2092.3 }, SLACK_NS);

    bench_write(bench, "0f=4e");
    bench_set(bench, "connected=off");
    for (int pin = 0; pin < 3; pin++) {
        assert_true(vidadc_sync_pin_level(bench->chip, pin, 1000).until_ns ==
                    INT64_MAX);
    }
}

static void test_sda9206_pins(void **state)
{
    static const char *const modes[] = { "576i", "480i", "288p", "240p" };

    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_autofree char *source =
            g_strdup_printf("mode=%s,encoding=ypbpr,sync=green", modes[i]);
        g_autoptr(Bench) bench = bench_ready("sda9206", source);
        const VidadcMode *mode = bench->mode;
        int lines = vidadc_mode_vtotal(mode), count = vidadc_mode_fields(mode);
        double tick_ns = 1e3 / 13.5;
        g_autoptr(GArray) fields = NULL;

        /* HS 8 ticks after sync, H1 from 20 to 40, H2 from 72 to 112 */
        bench_write(bench, "0a=f6 0b=ec 0e=fe");
        assert_train(bench, "hs", true, lines,
                     (Pulse){ 8 * tick_ns, 16 * tick_ns }, SLACK_NS);
        assert_train(bench, "h1", true, lines,
                     (Pulse){ 20 * tick_ns, 20 * tick_ns }, SLACK_NS);
        assert_train(bench, "h2", true, lines,
                     (Pulse){ 72 * tick_ns, 40 * tick_ns }, SLACK_NS);
        assert_train(
            bench, "bln", true, lines,
            (Pulse){ (mode->hsync + mode->hback) * tick_ns, 720 * tick_ns },
            SLACK_NS);
        fields = record(bench, "vs", true, 7);
        assert_int_equal(fields->len, count);
        assert_ns(g_array_index(fields, Pulse, count - 1).start_ns -
                      g_array_index(fields, Pulse, 0).start_ns,
                  (count - 1) * lines * line_ns(bench) / 2, SLACK_NS);
    }
}

static void test_sda9206_pins_can_be_off_or_static(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "mode=576i,sync=green");
    /* hs, vs, bln, h1, h2 */
    static const bool levels[] = { false, false, false, true, false };

    bench_write(bench, "04=20 02=70");
    for (size_t pin = 0; pin < G_N_ELEMENTS(levels); pin++) {
        VidadcPinLevel level =
            vidadc_sync_pin_level(bench->chip, (int)pin, VIDADC_NS_PER_S);

        assert_int_equal(level.high, levels[pin]);
        assert_true(level.until_ns == INT64_MAX);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_mode_on_the_9883s),
        cmocka_unit_test(test_polarity_bits),
        cmocka_unit_test(test_hsout_moves_with_the_phase),
        cmocka_unit_test(test_composite_sync_of_625_lines),
        cmocka_unit_test(test_a_missing_vsync_is_missing_on_the_pins),
        cmocka_unit_test(test_hsout_is_the_plls_and_sogout_the_inputs),
        cmocka_unit_test(test_sda9206_pins),
        cmocka_unit_test(test_sda9206_pins_can_be_off_or_static),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
