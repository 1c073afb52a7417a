/* SPDX-License-Identifier: MIT */
/* The capture device's queue and its lists of buffers */
#include "fake-machine.h"

static void test_the_longest_list(void **state)
{
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60");

    /* All entries but the last are empty. */
    set_entry(m, 16383, BUFFER, RAM_BYTES - BUFFER);
    assert_int_equal(capture_list(m, 16384), REG(DONE_VALID));
    assert_int_equal(capture_list(m, 16385),
                     REG(DONE_VALID) | REG(DONE_DMA_ERROR));
}

static void test_scattered_buffer(void **state)
{
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60");
    enum {
        PIECE = 4099,
        PIECES = 640 * 480 * 3 / PIECE + 1
    };

    /* Backwards, unaligned, with gaps, and with an empty entry between any two.
     */
    bench_show(m->bench, paint_noise);
    for (int i = 0; i < PIECES; i++) {
        set_entry(m, 2 * i, BUFFER + (PIECES - i) * 5000, PIECE);
    }
    assert_int_equal(capture_list(m, 2 * PIECES), REG(DONE_VALID));
    for (int i = 0; i < PIECES - 1; i++) {
        const uint8_t *piece = m->ram + BUFFER + (PIECES - i) * 5000;

        assert_memory_equal(piece, m->bench->picture + i * PIECE, PIECE);
        assert_int_equal(piece[PIECE] | piece[-1], 0);
    }
}

static void test_queue(void **state)
{
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60");

    set_entry(m, 0, BUFFER, RAM_BYTES - BUFFER);
    put(m, REG(CROP_SIZE), 1 << 16 | 1);
    put(m, REG(IRQ_STATUS), REG(IRQ_ALL));
    put(m, REG(QUEUE_ADDR_LO), LIST);
    for (int i = 0; i < 33; i++) {
        assert_int_equal(get(m, REG(IRQ_STATUS)), 0);
        put(m, REG(QUEUE_PUSH), 1);
    }
    assert_int_equal(get(m, REG(IRQ_STATUS)), REG(IRQ_DMA_ERROR));
    put(m, REG(IRQ_STATUS), REG(IRQ_ALL));
    run_ms(m, 100);
    assert_int_equal(get(m, REG(QUEUE_LEVEL)), 32);

    put(m, REG(CONTROL), REG(CONTROL_RUN));
    run_ms(m, 1000);
    assert_int_equal(get(m, REG(QUEUE_LEVEL)), 32 << 8);
    assert_int_equal(get(m, REG(IRQ_STATUS)),
                     REG(IRQ_FRAME_DONE) | REG(IRQ_OVERRUN));
    for (uint32_t i = 0; i < 32; i++) {
        assert_int_equal(get(m, REG(DONE_SEQUENCE)), i);
        put(m, REG(DONE_POP), 0);
    }
    assert_int_equal(get(m, REG(DONE_STATUS)), 0);

    /* Lost fields are counted, also when the host itself was away for 10 s. */
    bench_wait_ms(m->bench, 10000);
    put(m, REG(QUEUE_PUSH), 1);
    run_ms(m, 20);
    assert_near(get(m, REG(DONE_SEQUENCE)), 11 * 59.94 - 1, 1.5);
}

static void test_bad_buffers(void **state)
{
    const uint32_t failed = REG(DONE_VALID) | REG(DONE_DMA_ERROR);
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60");

    set_entry(m, 0, BUFFER, 640 * 480 * 3 - 1);
    assert_int_equal(capture_list(m, 1), failed);
    assert_int_equal(capture_list(m, 0), failed);
    assert_int_equal(capture_list(m, 16385), failed);
    set_entry(m, 0, UINT64_MAX - 100, UINT32_MAX);
    assert_int_equal(capture_list(m, 1), failed);
    put(m, REG(STRIDE), 640 * 3 - 1);
    assert_int_equal(capture(m), failed);
    put(m, REG(STRIDE), 640 * 3);
    put(m, REG(OUTPUT), 7);
    assert_int_equal(capture(m), failed);
    assert_int_equal(m->guest_errors, 6);
    assert_true(get(m, REG(IRQ_STATUS)) & REG(IRQ_DMA_ERROR));

    put(m, REG(OUTPUT), REG(OUTPUT_RGB24));
    put(m, REG(CROP_ORIGIN), 161);
    assert_int_equal(capture(m), REG(DONE_VALID) | REG(DONE_SHORT));
    put(m, REG(CROP_ORIGIN), 46 << 16);
    assert_int_equal(capture(m), REG(DONE_VALID) | REG(DONE_SHORT));
    put(m, REG(CROP_ORIGIN), 45 << 16 | 160);
    assert_int_equal(capture(m), REG(DONE_VALID));
}

/* Whatever a guest writes; the sanitizers watch, and the result must stay sane.
 */
static void test_any_registers(void **state)
{
    static const uint32_t offsets[] = { 0x08, 0x0c,  0x10,  0x40,  0x44,
                                        0x48, 0x4c,  0x50,  0x60,  0x6c,
                                        0xa0, 0xa4,  0xa8,  0xb8,  0xc0,
                                        0xc4, 0x108, 0x10c, 0x110, 0xffc };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int round = 0; round < 40; round++) {
        g_autoptr(Machine) m =
            machine_new(round % 2 ? "sda9206" : "cat9883c", "mode=240p");

        assert_int_equal(capture(m) & REG(DONE_VALID), REG(DONE_VALID));
        for (int i = 0; i < 30; i++) {
            put(m, offsets[g_rand_int_range(random, 0, G_N_ELEMENTS(offsets))],
                g_rand_int(random) >> g_rand_int_range(random, 0, 32));
            put(m, REG(QUEUE_PUSH), 1);
            run_ms(m, 9);
            assert_in_range((get(m, REG(QUEUE_LEVEL)) >> 8) +
                                (get(m, REG(QUEUE_LEVEL)) & 0xff),
                            0, 32);
        }
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_longest_list),
        cmocka_unit_test(test_scattered_buffer),
        cmocka_unit_test(test_queue),
        cmocka_unit_test(test_bad_buffers),
        cmocka_unit_test(test_any_registers),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
