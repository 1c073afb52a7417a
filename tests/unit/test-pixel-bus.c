/* SPDX-License-Identifier: MIT */
/* The handle's pins, as a grabber in RTL meets them, against the raster. */
#include "handle.h"

#include <string.h>

enum {
    LINE_PIN = 1 << 0,
    FIELD_PIN = 1 << 1
};

/* Counts as hardware does: from the leading edges of the two pulses. */
typedef struct Grabber {
    VidadcDigitizer *adc;
    uint8_t active_low, last_pins;
    VidadcClock clock;
    uint8_t rises;
} Grabber;

static void step(Grabber *grabber)
{
    int64_t last_ns = vidadc_digitizer_now_ns(grabber->adc);
    uint8_t pins;

    assert_int_equal(vidadc_digitizer_run_clock(grabber->adc, &grabber->clock,
                                                1, VIDADC_NEVER),
                     1);
    assert_true(grabber->clock.time_ns > last_ns);
    pins = grabber->clock.pins ^ grabber->active_low;
    grabber->rises = pins & ~grabber->last_pins;
    grabber->last_pins = pins;
}

/* Returns how many clocks that took. */
static int step_to(Grabber *grabber, uint8_t pin)
{
    int clocks = 0;

    do {
        step(grabber);
        assert_true(++clocks < 10000000);
    } while (!(grabber->rises & pin));
    return clocks;
}

static Grabber grabber_on(VidadcDigitizer *adc, uint8_t active_low)
{
    return (Grabber){ adc, active_low, .last_pins = UINT8_MAX };
}

/* Leaves the time shortly before the frame that it returns. */
static VidadcImage *next_raster(VidadcDigitizer *adc)
{
    g_autofree VidadcImage *first = vidadc_digitizer_raster(adc, NULL, NULL);

    assert_non_null(first);
    vidadc_digitizer_wait_until(adc, first->end_ns - VIDADC_NS_PER_MS / 2);
    return vidadc_digitizer_raster(adc, NULL, NULL);
}

/* Row 0 is the line in which the field pulse begins, so that is left out. */
static void assert_bus_is_raster(VidadcDigitizer *adc, int fields,
                                 int clocks_per_pixel)
{
    g_autofree VidadcImage *raster = next_raster(adc);
    bool is_9883 = vidadc_digitizer_find_pin(adc, "hsout", NULL) >= 0;
    bool vsout_low = is_9883 && !(vidadc_digitizer_peek(adc, 0x14) & 0x04);
    Grabber grabber = grabber_on(adc, vsout_low ? FIELD_PIN : 0);
    int first_field_rows = (raster->height + fields - 1) / fields;

    step_to(&grabber, FIELD_PIN);
    step_to(&grabber, LINE_PIN);
    for (int line = 1; line < raster->height; line++) {
        int y = line < first_field_rows
                    ? line * fields
                    : (line - first_field_rows) * fields + 1;
        const uint8_t *pixel = raster->rgb + y * raster->width * 3;

        for (int x = 0; x < raster->width; x++, pixel += 3) {
            /* The SDA 9206's raster has Y in green, from port A's last word. */
            for (int i = 0; i < clocks_per_pixel; i++, step(&grabber)) {
                if (is_9883 ? memcmp(grabber.clock.data, pixel, 3) != 0
                            : i == clocks_per_pixel - 1 &&
                                  grabber.clock.data[1] != pixel[1]) {
                    fail_msg("column %d of row %d differs", x, y);
                }
                assert_int_equal(grabber.rises & LINE_PIN, !x && !i);
            }
        }
    }
}

static void test_the_9883s_bus_equals_the_raster(void **state)
{
    static const struct {
        const char *chip, *source;
        int fields;
    } cases[] = {
        { "ad9883a", "mode=640x480@60", 1 },
        { "mst9883", "mode=800x600@60,quality=poor,sync=green", 1 },
        { "cat9883c", "mode=1280x1024@75,quality=typical", 1 },
        { "ad9883a", "mode=576i,quality=typical,sync=composite", 2 },
        { "ad9883a", "mode=480i,quality=poor,wobble-ns=200", 2 },
        { "ad9883a", "mode=640x480@60,vsync-offset-ns=-3000", 1 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(VidadcDigitizer) adc =
            handle_ready(cases[i].chip, cases[i].source);

        g_free(handle_show_noise(adc, 640, 480));
        assert_bus_is_raster(adc, cases[i].fields, 1);
        /* A divider that is too large */
        assert_true(vidadc_digitizer_write(
            adc, 0x01,
            (uint8_t[]){ (uint8_t)(vidadc_digitizer_peek(adc, 0x01) + 1), 0 },
            2, NULL));
        assert_bus_is_raster(adc, cases[i].fields, 1);
    }
}

static void test_the_sda9206s_bus_equals_the_raster(void **state)
{
    static const char *const sources[] = {
        "mode=576i,encoding=ypbpr,sync=green",
        "mode=480i,encoding=ypbpr,sync=green,quality=poor",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        g_autoptr(VidadcDigitizer) adc = handle_ready("sda9206", sources[i]);

        g_free(handle_show_noise(adc, 720, 576));
        assert_bus_is_raster(adc, 2, 1);
        /* CCIR 656, with CLK1 at 27 MHz */
        assert_true(vidadc_digitizer_write(adc, 0x00, "\x03", 1, NULL));
        assert_true(vidadc_digitizer_write(adc, 0x04, "\x70", 1, NULL));
        assert_bus_is_raster(adc, 2, 2);
    }
}

static void test_the_clock_has_the_modes_rate(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_ready("ad9883a", "mode=640x480@60");
    g_autofree VidadcClock *clocks = g_new(VidadcClock, 1100000);
    int64_t until_ns = vidadc_digitizer_now_ns(adc) + 40 * VIDADC_NS_PER_MS;
    size_t count = vidadc_digitizer_run_clock(adc, clocks, 1100000, until_ns);

    /* 25.175 MHz is a period of 39.7 ns, also from one frame to the next. */
    assert_in_range(count, 25175 * 40 - 1, 25175 * 40 + 1);
    for (size_t i = 1; i < count; i++) {
        assert_in_range(clocks[i].time_ns - clocks[i - 1].time_ns, 38, 41);
    }
    assert_int_equal(vidadc_digitizer_now_ns(adc), until_ns);
}

static void test_clock_data_and_hsout_move_with_the_phase(void **state)
{
    static const uint8_t phases[] = { 0, 1, 16, 31 };

    for (size_t i = 0; i < G_N_ELEMENTS(phases); i++) {
        g_autoptr(VidadcDigitizer) adc =
            handle_ready("ad9883a", "mode=640x480@60");
        int sogout = vidadc_digitizer_find_pin(adc, "sogout", NULL);
        Grabber grabber = grabber_on(adc, 0);
        int64_t hsync_ns;

        assert_true(vidadc_digitizer_write(
            adc, 0x04, &(uint8_t){ (uint8_t)(phases[i] << 3) }, 1, NULL));
        step_to(&grabber, LINE_PIN);
        assert_int_equal(step_to(&grabber, LINE_PIN), 800);
        /* SOGOUT is the input's Hsync, and a clock lasts 39.7 ns. */
        vidadc_digitizer_pin(adc, sogout, grabber.clock.time_ns - 100,
                             &hsync_ns);
        assert_near((double)(grabber.clock.time_ns - hsync_ns),
                    phases[i] * 39.72 / 32, 1.5);
        assert_bus_is_raster(adc, 1, 1);
    }
}

static void test_how_the_clock_is_run_changes_nothing(void **state)
{
    enum {
        COUNT = 500000
    };
    g_autoptr(VidadcDigitizer) adc =
        handle_ready("ad9883a", "mode=640x480@60,quality=poor");
    g_autoptr(GBytes) start = vidadc_digitizer_save(adc);
    g_autofree VidadcClock *all = g_new(VidadcClock, COUNT);

    assert_int_equal(vidadc_digitizer_run_clock(adc, all, COUNT, VIDADC_NEVER),
                     COUNT);
    assert_true(vidadc_digitizer_load(adc, start, NULL));
    for (int i = 0; i + 1 < COUNT; i += 1 + i % 1597) {
        VidadcClock one[2];

        vidadc_digitizer_wait_until(adc, all[i].time_ns - 1 - i % 30);
        assert_int_equal(
            vidadc_digitizer_run_clock(adc, one, 2, all[i + 1].time_ns - 1), 1);
        assert_int_equal(one->time_ns, all[i].time_ns);
        assert_int_equal(one->pins, all[i].pins);
        assert_memory_equal(one->data, all[i].data, 3);
        vidadc_digitizer_wait_until(adc, all[i].time_ns);
        i++;
    }
}

static int brightest_in_line(Grabber *grabber, int lane, int expected_clocks)
{
    int brightest = 0, clocks = 0;

    step_to(grabber, LINE_PIN);
    do {
        brightest = MAX(brightest, grabber->clock.data[lane]);
        step(grabber);
        clocks++;
    } while (!(grabber->rises & LINE_PIN));
    assert_int_equal(clocks, expected_clocks);
    return brightest;
}

static void test_a_write_shows_within_the_line(void **state)
{
    g_autoptr(VidadcDigitizer) adc =
        handle_ready("ad9883a", "mode=640x480@60,pattern=white");
    Grabber grabber = grabber_on(adc, 0);

    do {
        step(&grabber);
    } while (grabber.clock.data[0] != 255);
    /* A range of 1 V gives 700 mV the code 178.5. */
    vidadc_digitizer_i2c_start(adc, 0x4c, false);
    vidadc_digitizer_i2c_send(adc, 0x08);
    vidadc_digitizer_i2c_send(adc, 0xff);
    step(&grabber);
    assert_in_range(grabber.clock.data[0], 178, 179);
    assert_int_equal(grabber.clock.data[1], 255);
}

static void test_lines_go_on_without_field_pulses(void **state)
{
    g_autoptr(VidadcDigitizer) adc =
        handle_ready("ad9883a", "mode=640x480@60,pattern=white");
    Grabber grabber = grabber_on(adc, 0);
    int white_lines = 0;

    handle_set(adc, "vsync-missing-every", "1");
    vidadc_digitizer_wait(adc, 200 * VIDADC_NS_PER_MS);
    assert_null(vidadc_digitizer_raster(adc, NULL, NULL));
    /* Every other line of two frames, which have an odd number */
    for (int i = 0; i < 525; i++) {
        white_lines += brightest_in_line(&grabber, 0, 800) == 255;
    }
    assert_int_equal(white_lines, 480);
}

static void test_a_free_running_clock_keeps_its_lines_whole(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_ready("ad9883a", "mode=640x480@60");
    g_autoptr(VidadcDigitizer) sda =
        handle_ready("sda9206", "mode=480i,encoding=ypbpr,sync=green");
    Grabber grabber = grabber_on(adc, 0), sda_grabber = grabber_on(sda, 0);

    /* Without the seek mode, which would stop the clock */
    assert_true(vidadc_digitizer_write(adc, 0x0f, "\x4a", 1, NULL));
    handle_set(adc, "connected", "off");
    handle_set(sda, "connected", "off");
    for (int i = 0; i < 1000; i++) {
        assert_int_equal(brightest_in_line(&grabber, 0, 800), 0);
        brightest_in_line(&sda_grabber, 1, 858);
    }
}

static void test_a_stopped_clock_gives_nothing(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_ready("ad9883a", "mode=640x480@60");
    VidadcClock clock;
    int64_t start_ns, edge_ns;

    assert_true(vidadc_digitizer_write(adc, 0x0f, "\x4c", 1, NULL));
    start_ns = vidadc_digitizer_now_ns(adc);
    assert_int_equal(vidadc_digitizer_run_clock(adc, &clock, 1, VIDADC_NEVER),
                     0);
    assert_int_equal(vidadc_digitizer_run_clock(adc, &clock, 1, start_ns + 77),
                     0);
    assert_int_equal(vidadc_digitizer_now_ns(adc), start_ns + 77);
    vidadc_digitizer_pin(adc, 0, start_ns, &edge_ns);
    assert_true(edge_ns == VIDADC_NEVER);
    assert_false(vidadc_digitizer_pin(adc, 3, start_ns, NULL));
}

static void test_the_next_edge_is_a_real_one(void **state)
{
    g_autoptr(VidadcDigitizer) adc =
        handle_ready("ad9883a", "mode=640x480@60,vsync-missing-every=3");
    int vsout = vidadc_digitizer_find_pin(adc, "VSOUT", NULL), rises = 0;
    int64_t time_ns = VIDADC_NS_PER_S, edge_ns;

    while (time_ns < 2 * VIDADC_NS_PER_S) {
        bool high = vidadc_digitizer_pin(adc, vsout, time_ns, &edge_ns);

        assert_int_equal(vidadc_digitizer_pin(adc, vsout, edge_ns - 1, NULL),
                         high);
        assert_int_equal(vidadc_digitizer_pin(adc, vsout, edge_ns, NULL),
                         !high);
        rises += !high;
        time_ns = edge_ns;
    }
    assert_in_range(rises, 40, 41);
    handle_set(adc, "vsync-missing-every", "1");
    vidadc_digitizer_pin(adc, vsout, time_ns, &edge_ns);
    assert_true(edge_ns == VIDADC_NEVER);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(test_the_9883s_bus_equals_the_raster),
        cmocka_unit_test(test_the_sda9206s_bus_equals_the_raster),
        cmocka_unit_test(test_the_clock_has_the_modes_rate),
        cmocka_unit_test(test_clock_data_and_hsout_move_with_the_phase),
        cmocka_unit_test(test_how_the_clock_is_run_changes_nothing),
        cmocka_unit_test(test_a_write_shows_within_the_line),
        cmocka_unit_test(test_lines_go_on_without_field_pulses),
        cmocka_unit_test(test_a_free_running_clock_keeps_its_lines_whole),
        cmocka_unit_test(test_a_stopped_clock_gives_nothing),
        cmocka_unit_test(test_the_next_edge_is_a_real_one),
    };

    return run_cases(cases, G_N_ELEMENTS(cases), argc, argv);
}
