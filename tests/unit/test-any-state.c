/* SPDX-License-Identifier: MIT */
/* Seeded properties that hold for any registers with any source. */
#include "bench.h"

#include <string.h>

#include "capture/capture-regs.h"

#define ROUNDS 60
/* The fastest clock (195 MHz) for three of the longest frames below (20 ms). */
#define MAX_RASTER_SAMPLES 12000000

static const char *pick(GRand *random, const char *const *choices, size_t count)
{
    return choices[g_rand_int_range(random, 0, (gint32)count)];
}

#define PICK(random, ...)                              \
    pick(random, (const char *const[]){ __VA_ARGS__ }, \
         G_N_ELEMENTS(((const char *const[]){ __VA_ARGS__ })))

static void disturb_source(Bench *bench, GRand *random)
{
    const VidadcProperty *property = vidadc_source_properties;

    while (property[1].name && g_rand_int_range(random, 0, 9)) {
        property++;
    }
    if (property->type == VIDADC_PROPERTY_INT) {
        int64_t inside = g_rand_int_range(random, (gint32)property->min,
                                          (gint32)property->max);
        int64_t values[] = { property->min, property->max, inside,
                             CLAMP(2, property->min, property->max) };

        bench_set(bench, "%s=%d", property->name,
                  (int)values[g_rand_int_range(random, 0, 4)]);
    } else if (property->type == VIDADC_PROPERTY_BOOL) {
        bench_set(bench, "%s=%s", property->name,
                  PICK(random, "on", "on", "off"));
    } else if (property->type == VIDADC_PROPERTY_CHOICE) {
        bench_set(bench, "%s=%s", property->name,
                  pick(random, property->choices,
                       g_strv_length((char **)property->choices)));
    } else {
        bench_set(bench, "mode=%s",
                  PICK(random, "240p", "576i", "480i", "480p", "1280x720@120",
                       "640x350@85", "5 1 1 2 64 1 1 2 1500",
                       "400 4096 4096 4097 8192 160 160 161 164",
                       "13.5 863 863 864 864 310 310 312 312 interlace"));
    }
}

static void disturb(Bench *bench, GRand *random)
{
    int address = g_rand_int_range(random, 0, 0x19);
    int value =
        g_rand_boolean(random)
            ? g_rand_int_range(random, 0, 256)
            : bench_peek(bench, address) ^ 1 << g_rand_int_range(random, 0, 8);

    bench_write(bench, "%x=%x", address, value);
    if (!g_rand_int_range(random, 0, 2)) {
        disturb_source(bench, random);
    }
    bench_wait_ms(bench, g_rand_double_range(random, 0, 30));
}

/* Any part of a row is as it is in the whole raster, whatever was read before.
 */
static void check_frame(Bench *bench, GRand *random)
{
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    const VidadcRaster *raster = &bench->raster;
    uint8_t pixel[3];

    if (!bench_grab_next(bench)) {
        return;
    }
    assert_in_range(raster->width * raster->height, 1, MAX_RASTER_SAMPLES);
    for (int i = 0; i < 20; i++) {
        VidadcRect area = { g_rand_int_range(random, 0, raster->width),
                            g_rand_int_range(random, 0, raster->height), 1, 1 };

        vidadc_raster_read(raster, unpacker, area, VIDADC_CAP_OUTPUT_RGB24,
                           pixel);
        assert_memory_equal(
            pixel, bench->frame + 3 * (area.y * raster->width + area.x), 3);
    }
}

static void look_inside(Bench *bench)
{
    g_free(bench_findings(bench));
    g_free(vidadc_chip_describe_pins(bench->chip));
    for (int address = 0; address < 256; address++) {
        bench_peek(bench, address);
    }
}

/* Two chips get the same treatment, but only one of them is looked into. */
static void check_chip(const char *chip)
{
    for (guint32 seed = 0; seed < ROUNDS; seed++) {
        g_autoptr(Bench) watched = bench_ready(chip, "mode=240p,sync=green");
        g_autoptr(Bench) alone = bench_ready(chip, "mode=240p,sync=green");
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GRand) twin = g_rand_copy(random);

        for (guint32 step = 0; step <= seed % 12; step++) {
            disturb(watched, random);
            disturb(alone, twin);
            look_inside(watched);
            assert_true(bench_field(watched).end_ns > watched->now_ns);
        }
        assert_int_equal(bench_status(watched), bench_status(alone));
        check_frame(watched, random);
        check_frame(alone, twin);
        assert_int_equal(watched->now_ns, alone->now_ns);
        if (watched->frame) {
            assert_int_equal(memcmp(watched->frame, alone->frame,
                                    3 * (size_t)watched->raster.width *
                                        (size_t)watched->raster.height),
                             0);
        }
    }
}

static void test_9883_family(void **state)
{
    check_chip("ad9883a,grade=b");
    check_chip("cat9883c,part=typical");
}

static void test_sda9206(void **state)
{
    check_chip("sda9206,part=typical");
}

static void test_tvp7002(void **state)
{
    check_chip("tvp7002,part=typical");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_9883_family),
        cmocka_unit_test(test_sda9206),
        cmocka_unit_test(test_tvp7002),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
