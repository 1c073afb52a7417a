/* SPDX-License-Identifier: MIT */
/* How the capture device measures sync, and the timing pins that it drives */
#include "fake-machine.h"

static void test_measurements(void **state)
{
    static const struct {
        const char *source;
        uint32_t status;
        float period_us, hsync_us;
        uint32_t half_lines, vsync_half_lines, clocks;
    } cases[] = {
        { "mode=1024x768@60", 0x071f, 20.677f, 2.092f, 1612, 12, 1344 },
        { "mode=1280x1024@75", 0x051f, 12.504f, 1.067f, 2132, 6, 1688 },
        { "mode=1080i", 0x0d1f, 29.630f, 0.593f, 1125, 10, 2200 },
        { "mode=576i,sync=green", 0x1d1f, 64.000f, 4.667f, 625, 5, 864 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Machine) m = machine_new("ad9883a", cases[i].source);

        assert_int_equal(get(m, REG(SYNC_STATUS)), cases[i].status);
        assert_near(get(m, REG(LINE_PERIOD_PS)) / 1e6, cases[i].period_us,
                    0.001);
        assert_near(get(m, REG(HSYNC_WIDTH_PS)) / 1e6, cases[i].hsync_us,
                    0.001);
        assert_int_equal(get(m, REG(FIELD_HALF_LINES)), cases[i].half_lines);
        assert_int_equal(get(m, REG(VSYNC_HALF_LINES)),
                         cases[i].vsync_half_lines);
        assert_int_equal(get(m, REG(CLOCKS_PER_LINE)), cases[i].clocks);
        assert_int_equal(get(m, REG(HSOUT_CLOCKS)), 0x20);

        /* The mode can be measured whatever the PLL does. */
        bench_write(m->bench, "01=05 02=00");
        run_ms(m, 100);
        assert_int_equal(get(m, REG(SYNC_STATUS)),
                         cases[i].status & ~REG(SYNC_LOCKED));
        assert_int_equal(get(m, REG(FIELD_HALF_LINES)), cases[i].half_lines);
    }
}

static void test_signal_change_interrupt(void **state)
{
    static const char *const changes[] = { "mode=1024x768@70", "connected=off",
                                           "connected=on" };
    g_autoptr(Machine) m = machine_new("ad9883a", "");

    put(m, REG(IRQ_ENABLE), REG(IRQ_SIGNAL_CHANGE));
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        put(m, REG(IRQ_STATUS), REG(IRQ_ALL));
        bench_set(m->bench, "pattern=ramp");
        bench_write(m->bench, "08=70 0e=%x", i % 2 ? 0x40 : 0x64);
        run_ms(m, 200);
        assert_false(m->irq);
        bench_set(m->bench, "%s", changes[i]);
        run_ms(m, 100);
        assert_true(m->irq);
        assert_int_equal(!(get(m, REG(SYNC_STATUS)) & REG(SYNC_STABLE)),
                         i == 1);
    }
}

static void test_any_one_change_of_sync_is_noticed(void **state)
{
    /* Each differs from the one before in one thing alone. */
    static const char *const modelines[] = {
        "12 256 280 328 400 64 70 72 100", /* the width of Hsync */
        "12 256 280 328 408 64 70 72 100", /* the line */
        "12 256 280 328 408 64 70 73 100", /* the width of Vsync */
        "12 256 280 328 408 64 70 73 101", /* the field */
    };
    g_autoptr(Machine) m =
        machine_new("ad9883a", "mode=12 256 280 320 400 64 70 72 100");
    VidadcField field = bench_field(m->bench);
    VidadcMeasurement before = vidadc_measure(&field);

    for (size_t i = 0; i < G_N_ELEMENTS(modelines); i++) {
        VidadcMeasurement after;

        put(m, REG(IRQ_STATUS), REG(IRQ_ALL));
        bench_set(m->bench, "mode=%s", modelines[i]);
        run_ms(m, 100);
        assert_true(get(m, REG(IRQ_STATUS)) & REG(IRQ_SIGNAL_CHANGE));

        /* The source also breaks off its field, which a real one need not. */
        field = bench_field(m->bench);
        after = vidadc_measure(&field);
        assert_false(vidadc_same_mode(&before, &after));
        before = after;
    }
}

static void test_timing_pins(void **state)
{
    g_autoptr(Machine) m = machine_new("ad9883a", "mode=640x480@60,sync=green");

    bench_show(m->bench, paint_noise);
    bench_write(m->bench, "0f=ce");
    put(m, REG(CLAMP_OUT),
        REG(OUT_ENABLE) | REG(OUT_ACTIVE_LOW) | 30 << 12 | 104);
    put(m, REG(COAST_OUT), REG(OUT_ENABLE) | 0x0101);
    assert_bit_for_bit(m->bench);
    vidadc_capture_reset(m->capture, m->bench->now_ns);
    assert_findings(m->bench, "no-coast clamp-in-picture");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_measurements),
        cmocka_unit_test(test_signal_change_interrupt),
        cmocka_unit_test(test_any_one_change_of_sync_is_noticed),
        cmocka_unit_test(test_timing_pins),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
