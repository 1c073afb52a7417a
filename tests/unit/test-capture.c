/* SPDX-License-Identifier: MIT */
/* The capture device against docs/reference/capture.md, on a fake machine. */
#include "bench.h"

#include <string.h>

#include "capture/capture.h"

#define RAM_BYTES (4 << 20)
#define LIST 0x1000
#define BUFFER 0x80000
#define REG(name) VIDADC_CAP_##name

typedef struct Machine {
    Bench *bench;
    VidadcCapture *capture;
    uint8_t ram[RAM_BYTES];
    bool irq;
    int guest_errors;
} Machine;

static bool in_ram(uint64_t address, size_t length)
{
    return address <= RAM_BYTES && length <= RAM_BYTES - address;
}

static bool dma_read(void *opaque, uint64_t address, void *data, size_t length)
{
    return in_ram(address, length) &&
           memcpy(data, ((Machine *)opaque)->ram + address, length);
}

static bool dma_write(void *opaque, uint64_t address, const void *data,
                      size_t length)
{
    return in_ram(address, length) &&
           memcpy(((Machine *)opaque)->ram + address, data, length);
}

static void set_irq(void *opaque, bool level)
{
    ((Machine *)opaque)->irq = level;
}

static void guest_error(void *opaque, const char *message)
{
    ((Machine *)opaque)->guest_errors++;
}

static bool i2c_start(void *opaque, uint8_t address, bool reading)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return address == 0x4c &&
           vidadc_chip_i2c_start(bench->chip, reading, bench->now_ns);
}

static bool i2c_write(void *opaque, uint8_t byte)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return vidadc_chip_i2c_write(bench->chip, byte, bench->now_ns);
}

static uint8_t i2c_read(void *opaque, bool acknowledge)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return vidadc_chip_i2c_read(bench->chip, bench->now_ns);
}

static void i2c_stop(void *opaque)
{
    vidadc_chip_i2c_stop(((Machine *)opaque)->bench->chip);
}

static void put(Machine *m, uint32_t offset, uint32_t value)
{
    vidadc_capture_write(m->capture, offset, value, m->bench->now_ns);
}

static uint32_t get(Machine *m, uint32_t offset)
{
    return vidadc_capture_read(m->capture, offset);
}

static void run_ms(Machine *m, int milliseconds)
{
    int64_t end_ns = m->bench->now_ns + milliseconds * VIDADC_NS_PER_MS, due_ns;

    while ((due_ns = vidadc_capture_run(m->capture, m->bench->now_ns)) <=
           end_ns) {
        m->bench->now_ns = MAX(m->bench->now_ns, due_ns);
    }
    m->bench->now_ns = end_ns;
}

/* Settled, and set up for the whole picture as RGB24. */
static Machine *machine_new(const char *chip, const char *source)
{
    Machine *m = g_new0(Machine, 1);
    Bench *bench = m->bench = bench_ready(chip, source);
    int fields = vidadc_mode_fields(bench->mode);

    m->capture =
        vidadc_capture_new(&(VidadcCaptureHost){ .opaque = m,
                                                 .dma_read = dma_read,
                                                 .dma_write = dma_write,
                                                 .set_irq = set_irq,
                                                 .guest_error = guest_error,
                                                 .i2c_start = i2c_start,
                                                 .i2c_write = i2c_write,
                                                 .i2c_read = i2c_read,
                                                 .i2c_stop = i2c_stop });
    vidadc_capture_connect(m->capture, &bench->pins);
    vidadc_capture_reset(m->capture, 0);
    put(m, REG(CROP_ORIGIN),
        (uint32_t)(bench->top / fields << 16 | bench->left));
    put(m, REG(CROP_SIZE),
        (uint32_t)(bench->mode->height / fields << 16 | bench->mode->width));
    put(m, REG(OUTPUT), REG(OUTPUT_RGB24) | REG(OUTPUT_WEAVE));
    put(m, REG(STRIDE), 3 * (uint32_t)bench->mode->width);
    run_ms(m, 200);
    return m;
}

static void machine_free(Machine *m)
{
    g_free(m->capture);
    bench_free(m->bench);
    g_free(m);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Machine, machine_free)

static void set_entry(Machine *m, int index, uint64_t address, uint32_t length)
{
    uint64_t words[] = { GUINT64_TO_LE(address), GUINT64_TO_LE(length) };

    memcpy(m->ram + LIST + 16 * index, words, sizeof(words));
}

/* Captures into the list that is set up, and returns DONE_STATUS. */
static uint32_t capture_list(Machine *m, uint32_t entries)
{
    put(m, REG(CONTROL), REG(CONTROL_FLUSH));
    put(m, REG(QUEUE_ADDR_LO), LIST);
    put(m, REG(QUEUE_PUSH), entries);
    put(m, REG(CONTROL), REG(CONTROL_RUN));
    run_ms(m, 100);
    return get(m, REG(DONE_STATUS));
}

static uint32_t capture(Machine *m)
{
    set_entry(m, 0, BUFFER, RAM_BYTES - BUFFER);
    return capture_list(m, 1);
}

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
        cmocka_unit_test(test_measurements),
        cmocka_unit_test(test_lanes_of_10_bits),
        cmocka_unit_test(test_columns_follow_the_embedded_syncs),
        cmocka_unit_test(test_a_row_can_run_on_far),
        cmocka_unit_test(test_signal_change_interrupt),
        cmocka_unit_test(test_any_one_change_of_sync_is_noticed),
        cmocka_unit_test(test_the_longest_list),
        cmocka_unit_test(test_scattered_buffer),
        cmocka_unit_test(test_fields),
        cmocka_unit_test(test_packing_and_matrix),
        cmocka_unit_test(test_sda9206_formats),
        cmocka_unit_test(test_slow_source_without_a_front_porch),
        cmocka_unit_test(test_queue),
        cmocka_unit_test(test_bad_buffers),
        cmocka_unit_test(test_timing_pins),
        cmocka_unit_test(test_any_registers),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
