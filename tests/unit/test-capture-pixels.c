/* SPDX-License-Identifier: MIT */
/* Which pixels the capture device takes from the pins, and how it packs them */
#include "fake-machine.h"

#include <string.h>

static void test_fields(void **state)
{
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=480i,sync=composite");
    uint32_t seconds = 0;

    bench_show(m->bench, paint_noise);
    assert_int_equal(capture(m), REG(DONE_VALID));
    assert_memory_equal(m->ram + BUFFER, m->bench->picture, 720 * 480 * 3);

    put(m, REG(OUTPUT), REG(OUTPUT_RGB24));
    for (int i = 0; i < 8; i++) {
        bool second = capture(m) & REG(DONE_SECOND_FIELD);

        assert_memory_equal(m->ram + BUFFER + 720 * 3,
                            m->bench->picture + (2 + second) * 720 * 3,
                            720 * 3);
        seconds += second;
        run_ms(m, 17);
    }
    assert_in_range(seconds, 1, 7);
}

static int paint_two_pixels(int x, int y, int channel)
{
    static const uint8_t pixels[2][3] = { { 0x12, 0x34, 0x56 },
                                          { 0xfe, 0xdc, 0xba } };

    return pixels[x % 2][channel];
}

#define assert_bytes(m, ...)                                            \
    do {                                                                \
        const uint8_t bytes_[] = { __VA_ARGS__ };                       \
        assert_int_equal(capture(m), REG(DONE_VALID));                  \
        assert_memory_equal((m)->ram + BUFFER, bytes_, sizeof(bytes_)); \
    } while (0)

static void test_packing_and_matrix(void **state)
{
    static const int32_t matrix[] = { 0, 0,        4096,  0, 0, 2048,
                                      0, 4096 * 3, -4096, 0, 0, 4096 * 100 };
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60");

    bench_show(m->bench, paint_two_pixels);
    put(m, REG(STRIDE), 4 * 640);
    put(m, REG(OUTPUT), REG(OUTPUT_XR24));
    assert_bytes(m, 0x56, 0x34, 0x12, 0xff, 0xba, 0xdc, 0xfe, 0xff);
    put(m, REG(OUTPUT), REG(OUTPUT_RGB565));
    assert_bytes(m, 0xaa, 0x11, 0xf7, 0xfe);
    put(m, REG(OUTPUT), REG(OUTPUT_YUYV));
    assert_bytes(m, 0x34, 0x56, 0xdc, 0x12);
    put(m, REG(OUTPUT), REG(OUTPUT_UYVY));
    assert_bytes(m, 0x56, 0x34, 0x12, 0xdc);

    put(m, REG(OUTPUT), REG(OUTPUT_RGB24));
    put(m, REG(INPUT), REG(INPUT_LUMA_SIGNED) | REG(INPUT_V_FIRST));
    assert_bytes(m, 0x56, 0xb4, 0x12);
    put(m, REG(INPUT), REG(INPUT_CHROMA_SIGNED));
    assert_bytes(m, 0x92, 0x34, 0xd6);
    put(m, REG(INPUT), 0);
    for (uint32_t i = 0; i < G_N_ELEMENTS(matrix); i++) {
        put(m, REG(MATRIX) + 4 * i, (uint32_t)matrix[i]);
    }
    put(m, REG(OUTPUT), REG(OUTPUT_RGB24) | REG(OUTPUT_MATRIX));
    assert_bytes(m, 0x56, 0x1a + 3, 100 - 0x12, 0xba, 0x6e + 3, 0);

    /* Half a code rounds up, and anything less down. */
    put(m, REG(MATRIX) + 4 * 3, 2048);
    put(m, REG(MATRIX) + 4 * 7, 2047);
    assert_bytes(m, 0x56 + 1, 0x1a);
}

/* The first bar is white, and the second yellow: V = 128 + 15, Y = 16 + 158, U
 * = 128 - 89. */
static void test_sda9206_formats(void **state)
{
    static const struct {
        const char *writes;
        uint32_t input;
    } cases[] = {
        { "00=03 04=7c", REG(INPUT_656) },
        { "00=1f 04=60",
          REG(INPUT_422) | REG(INPUT_LUMA_SIGNED) | REG(INPUT_CHROMA_SIGNED) },
        { "00=23 04=7c", REG(INPUT_411) | REG(INPUT_HALF_RATE) },
        { "00=23 04=60 0e=c0",
          REG(INPUT_411) }, /* HS in the middle of the picture */
    };
    g_autoptr(Machine) m = machine_new("sda9206", "");

    put(m, REG(CROP_ORIGIN), 30 << 16 | 135);
    put(m, REG(CROP_SIZE), 10 << 16 | 500);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        bench_write(m->bench, "%s", cases[i].writes);
        put(m, REG(INPUT), cases[i].input | REG(INPUT_FROM_BLANK));
        run_ms(m, 100);
        assert_bytes(m, 143, 174, 39, 143, 174, 39);
        assert_int_equal(m->ram[BUFFER + 3 * (585 - 135) + U],
                         128 + 89); /* blue */
    }
}

/* 150 pixels at 3 MHz, and none of the line is left after them. */
static void test_slow_source_without_a_front_porch(void **state)
{
    g_autoptr(Machine) m =
        machine_new("ad9883a", "mode=3 150 150 165 190 240 243 246 262");

    bench_show(m->bench, paint_noise);
    /* 760 clocks a line, and the sample a fifth of the way into the pixel */
    bench_write(m->bench, "01=2f 02=70 04=d0");
    put(m, REG(CROP_ORIGIN), 19 << 16 | (40 + 1));
    put(m, REG(INPUT), REG(INPUT_QUARTER_RATE));
    run_ms(m, 200);
    assert_int_equal(capture(m), REG(DONE_VALID) | REG(DONE_SHORT));

    put(m, REG(INPUT), REG(INPUT_QUARTER_RATE) | REG(INPUT_RUN_ON));
    assert_int_equal(capture(m), REG(DONE_VALID));
    assert_memory_equal(m->ram + BUFFER, m->bench->picture, 3 * 150 * 240);
}

static int paint_count(int x, int y, int channel)
{
    return x & UINT8_MAX;
}

static uint32_t word_at(const Machine *m, int index)
{
    uint32_t word;

    memcpy(&word, m->ram + BUFFER + 4 * index, sizeof(word));
    return GUINT32_FROM_LE(word);
}

static void test_lanes_of_10_bits(void **state)
{
    g_autoptr(Machine) m = machine_new("tvp7002", "mode=640x480@60");

    bench_show(m->bench, paint_count);
    /* At a gain of 1.2, 700 mV is code 859. Red gets an offset of 3. */
    bench_write(m->bench, "08=0 09=0 0a=0 1d=30");
    run_ms(m, 600);
    put(m, REG(OUTPUT), REG(OUTPUT_XR30));
    put(m, REG(STRIDE), 4 * 640);
    assert_int_equal(capture(m), REG(DONE_VALID));
    assert_int_equal(word_at(m, 255), 3u << 30 | 860 << 20 | 856 << 10 | 856);
    put(m, REG(INPUT), REG(INPUT_10_BITS));
    capture(m);
    assert_int_equal(word_at(m, 255), 3u << 30 | 862 << 20 | 859 << 10 | 859);

    /* Each component becomes twice green, less 200 codes of 8 bits. */
    for (uint32_t row = 0; row < 3; row++) {
        put(m, REG(MATRIX) + 16 * row + 4, 2 << 12);
        put(m, REG(MATRIX) + 16 * row + 12, (uint32_t)(-200 * 4096));
    }
    put(m, REG(OUTPUT), REG(OUTPUT_XR30) | REG(OUTPUT_MATRIX));
    capture(m);
    assert_int_equal(word_at(m, 255) & 0x3ff, 2 * 859 - 800);
}

static void test_columns_follow_the_embedded_syncs(void **state)
{
    const uint32_t bt1120 = REG(INPUT_422) | REG(INPUT_CHROMA_ON_LANE_2) |
                            REG(INPUT_EMBEDDED) | REG(INPUT_FROM_BLANK);
    g_autoptr(Machine) m = machine_new(
        "tvp7002", "mode=480p,sync=green,encoding=ypbpr,pattern=bars");
    const uint8_t *vyu = m->ram + BUFFER;

    put(m, REG(INPUT), bt1120);
    put(m, REG(CROP_ORIGIN), (uint32_t)m->bench->top << 16);
    assert_int_equal(capture(m), REG(DONE_VALID) | REG(DONE_SHORT));

    /* TI's rule gives 27 + 62 + 60. An odd start must keep U and V apart. */
    for (int early = 0; early < 4; early++) {
        bench_write(m->bench, "15=27 40=%x 41=0 42=%x 43=0", 149 - early,
                    149 - early + 720 + 4 - 858);
        assert_int_equal(capture(m), REG(DONE_VALID));
        /* White ends at column 90; yellow has the lowest U. */
        assert_int_equal(vyu[3 * (early + 89) + Y], 254);
        assert_near(vyu[3 * (early + 90) + Y], 0.886 * 255, 1);
        assert_near(vyu[3 * 135 + U], 1, 1);
        assert_near(vyu[3 * 135 + V], 128 + 0.081 * 255, 1);
    }
}

static void test_a_row_can_run_on_far(void **state)
{
    g_autoptr(Machine) m = machine_new("tvp7002", "mode=576i");

    /* The data is 18 clocks behind a bypassed HSOUT; the front porch has 12. */
    bench_show(m->bench, paint_noise);
    bench_write(m->bench, "36=03");
    run_ms(m, 1000);
    put(m, REG(CROP_ORIGIN), get(m, REG(CROP_ORIGIN)) + 18);
    put(m, REG(INPUT), REG(INPUT_RUN_ON));
    assert_int_equal(capture(m), REG(DONE_VALID) | REG(DONE_SHORT));
    put(m, REG(INPUT), REG(INPUT_RUN_ON_FAR));
    assert_int_equal(capture(m), REG(DONE_VALID));
    assert_memory_equal(m->ram + BUFFER, m->bench->picture, 3 * 720 * 576);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_fields),
        cmocka_unit_test(test_packing_and_matrix),
        cmocka_unit_test(test_sda9206_formats),
        cmocka_unit_test(test_slow_source_without_a_front_porch),
        cmocka_unit_test(test_lanes_of_10_bits),
        cmocka_unit_test(test_columns_follow_the_embedded_syncs),
        cmocka_unit_test(test_a_row_can_run_on_far),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
