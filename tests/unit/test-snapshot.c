/* SPDX-License-Identifier: MIT */
/* Snapshots resume exactly, and no damage to one harms the model. */
#include "bench.h"

#include <string.h>

#include "capture/capture.h"
#include "debug/names.h"

#define TINY_MODE "mode=13.5 64 80 144 864 40 43 46 312 -hsync -vsync"
#define BUSY_SOURCE \
    "mode=240p,sync=green,encoding=ypbpr,pattern=moving,quality=poor,seed=5"

static const char *const chips[] = { FAMILY_9883, "sda9206", "tvp7002" };

static void assert_same_frames(Bench *a, Bench *b)
{
    for (int frame = 0; frame < 3; frame++) {
        assert_true(bench_grab_next(a) && bench_grab_next(b));
        assert_int_equal(a->now_ns, b->now_ns);
        assert_int_equal(a->raster.width, b->raster.width);
        assert_int_equal(
            memcmp(a->frame, b->frame,
                   3 * (size_t)a->raster.width * (size_t)a->raster.height),
            0);
    }
}

/* In mid-frame and mid-burst, while the PLL and the clamp are still settling */
static void test_resumes_alike(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(Bench) first = bench_ready(chips[i], BUSY_SOURCE);
        g_autoptr(Bench) second = bench_new(chips[i], "mode=640x480@60");
        Bench *both[] = { first, second };
        g_autoptr(GBytes) source = NULL;
        g_autoptr(GBytes) chip = NULL;

        bench_wait_ms(first, 107);
        bench_set(first, "clock-error-ppm=300,dc-offset-mv=-200");
        bench_wait_ms(first, 0.2);
        vidadc_chip_i2c_start(first->chip, false, first->now_ns);
        vidadc_chip_i2c_write(first->chip, 0x0b, first->now_ns);
        source = vidadc_source_save(first->source);
        chip = vidadc_chip_save(first->chip);

        second->now_ns = first->now_ns;
        assert_true(
            vidadc_source_load(second->source, source, second->now_ns, NULL));
        assert_true(vidadc_chip_load(second->chip, chip, second->now_ns, NULL));
        for (int side = 0; side < 2; side++) {
            assert_true(
                vidadc_chip_i2c_write(both[side]->chip, 0x42, first->now_ns));
            assert_int_equal(bench_peek(both[side], 0x0b), 0x42);
        }
        assert_same_frames(first, second);
    }
}

static void assert_refused(bool loaded, GError **error, const char *words)
{
    assert_false(loaded);
    assert_non_null(strstr((*error)->message, words));
    g_clear_error(error);
}

static void test_fits_only_its_own_part(void **state)
{
    g_autoptr(Bench) saved = bench_new("ad9883a", TINY_MODE);
    g_autoptr(Bench) other = bench_new("mst9883", TINY_MODE);
    g_autoptr(Bench) typical = bench_new("ad9883a,part=typical", TINY_MODE);
    g_autoptr(GBytes) bytes = vidadc_chip_save(saved->chip);
    GError *error = NULL;

    assert_refused(vidadc_chip_load(other->chip, bytes, 0, &error), &error,
                   "mst9883");
    assert_refused(vidadc_chip_load(typical->chip, bytes, 0, &error), &error,
                   "part=typical");
    assert_refused(vidadc_source_load(saved->source, bytes, 0, &error), &error,
                   "'source'");
    assert_refused(vidadc_chip_load(saved->chip, bytes, -1, &error), &error,
                   "clock");
    assert_refused(vidadc_chip_load(saved->chip, bytes, INT64_MAX, &error),
                   &error, "clock");
}

static void test_opens_no_picture(void **state)
{
    g_autoptr(Bench) showing = bench_new("ad9883a", TINY_MODE);
    g_autoptr(Bench) plain = bench_new("ad9883a", TINY_MODE);
    g_autoptr(GBytes) bytes = NULL;
    GError *error = NULL;

    bench_show(showing, paint_noise);
    bytes = vidadc_source_save(showing->source);
    assert_refused(vidadc_source_load(plain->source, bytes, 0, &error), &error,
                   "a picture of that name");
    assert_true(vidadc_source_load(showing->source, bytes, 0, NULL));
}

typedef struct Victim {
    Bench *bench;
    VidadcCapture *capture;
    GBytes *(*save)(struct Victim *);
    bool (*load)(struct Victim *, GBytes *);
} Victim;

static GBytes *save_chip(Victim *victim)
{
    return vidadc_chip_save(victim->bench->chip);
}

static bool load_chip(Victim *victim, GBytes *bytes)
{
    return vidadc_chip_load(victim->bench->chip, bytes, victim->bench->now_ns,
                            NULL);
}

static GBytes *save_source(Victim *victim)
{
    return vidadc_source_save(victim->bench->source);
}

static bool load_source(Victim *victim, GBytes *bytes)
{
    bool loaded = vidadc_source_load(victim->bench->source, bytes,
                                     victim->bench->now_ns, NULL);

    vidadc_chip_source_loaded(victim->bench->chip);
    return loaded;
}

static GBytes *save_capture(Victim *victim)
{
    return vidadc_capture_save(victim->capture);
}

static bool load_capture(Victim *victim, GBytes *bytes)
{
    return vidadc_capture_load(victim->capture, bytes, victim->bench->now_ns,
                               NULL);
}

static bool no_memory(void *opaque, uint64_t address, void *data, size_t length)
{
    return false;
}

static void no_irq(void *opaque, bool level)
{
}

static void no_log(void *opaque, const char *message)
{
}

/* Under the sanitizers, this is what shows an overflow or an overrun. */
static void exercise(Victim *victim)
{
    Bench *bench = victim->bench;
    VidadcField field = bench_field(bench);
    uint8_t samples[VIDADC_LANES];
    int64_t due_ns = bench->now_ns;

    assert_true(field.end_ns > bench->now_ns);
    if (field.clocks && field.length_fs) {
        bench->pins.read_row(
            bench->pins.chip, &field, 0, 0, 1,
            (uint8_t *const[]){ samples, samples + 1, samples + 2 });
    }
    vidadc_chip_i2c_read(bench->chip, bench->now_ns);
    vidadc_chip_i2c_write(bench->chip, 0x20, bench->now_ns);
    g_free(vidadc_describe_registers(bench->chip, bench->now_ns));
    for (int calls = 0; due_ns <= bench->now_ns; calls++) {
        assert_in_range(calls, 0, 100);
        due_ns = vidadc_capture_run(victim->capture, bench->now_ns);
    }
    vidadc_capture_write(victim->capture, VIDADC_CAP_QUEUE_PUSH, 1,
                         bench->now_ns);
    vidadc_capture_write(victim->capture, VIDADC_CAP_DONE_POP, 1,
                         bench->now_ns);
    vidadc_capture_read(victim->capture, VIDADC_CAP_DONE_STATUS);
}

/* Returns whether it loaded. If not, it must have changed nothing. */
static bool try_damaged(Victim *victim, const uint8_t *data, size_t length)
{
    g_autoptr(GBytes) damaged = g_bytes_new(data, length);
    g_autoptr(GBytes) before = victim->save(victim);
    bool loaded = victim->load(victim, damaged);
    g_autoptr(GBytes) after = victim->save(victim);

    if (loaded) {
        exercise(victim);
    } else {
        assert_true(g_bytes_equal(before, after));
    }
    return loaded;
}

static void damage(const char *chip, Victim victim)
{
    g_autoptr(Bench) bench = bench_ready(chip, TINY_MODE ",sync=green");
    g_autofree VidadcCapture *capture = vidadc_capture_new(&(VidadcCaptureHost){
        .dma_read = no_memory, .set_irq = no_irq, .guest_error = no_log });
    g_autoptr(GBytes) good = NULL;
    int loaded = 0, refused = 0;
    gsize length;

    victim.bench = bench;
    victim.capture = capture;
    vidadc_capture_connect(capture, &bench->pins);
    vidadc_capture_reset(capture, bench->now_ns);
    vidadc_capture_write(capture, VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_RUN,
                         bench->now_ns);
    /* A year, so that a time set to 0 lies far back. */
    bench->now_ns += VIDADC_NS_PER_S * 3600 * 24 * 365;
    exercise(&victim);
    good = victim.save(&victim);
    length = g_bytes_get_size(good);
    for (gsize at = 0; at < length; at++) {
        /* Over a number, these are its extremes; elsewhere they are noise. */
        const int64_t values[] = { 1, INT64_MIN, INT64_MAX, UINT8_MAX,
                                   bench->now_ns + VIDADC_NS_PER_S };
        g_autofree uint8_t *copy = g_malloc0(length + sizeof(int64_t));

        assert_false(try_damaged(&victim, g_bytes_get_data(good, NULL), at));
        for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
            memcpy(copy, g_bytes_get_data(good, NULL), length);
            memcpy(copy + at, &(int64_t){ GINT64_TO_LE(values[i]) },
                   sizeof(int64_t));
            *(try_damaged(&victim, copy, length) ? &loaded : &refused) += 1;
        }
    }
    assert_true(loaded && refused);
}

static void test_damaged_chips(void **state)
{
    damage("ad9883a", (Victim){ .save = save_chip, .load = load_chip });
    damage("sda9206", (Victim){ .save = save_chip, .load = load_chip });
}

static void test_damaged_source(void **state)
{
    damage("ad9883a", (Victim){ .save = save_source, .load = load_source });
}

static void test_damaged_capture(void **state)
{
    damage("ad9883a", (Victim){ .save = save_capture, .load = load_capture });
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_resumes_alike),
        cmocka_unit_test(test_fits_only_its_own_part),
        cmocka_unit_test(test_opens_no_picture),
        cmocka_unit_test(test_damaged_chips),
        cmocka_unit_test(test_damaged_source),
        cmocka_unit_test(test_damaged_capture),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
