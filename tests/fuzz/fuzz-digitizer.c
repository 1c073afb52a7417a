/* SPDX-License-Identifier: MIT */
/* The library's handle: any calls in any order, and its own snapshots, damaged.
 */
#include "target.h"
#include "vidadc.h"

/* Standard syncs with few pixels, so that a frame is cheap */
#define NARROW_576I "5 64 280 304 320 576 580 586 625 interlace"
#define NARROW_VGA "5.035 64 131 150 160 480 490 492 525"
#define MAX_STEPS 24
#define MAX_CLOCKS 5000

static void change_property(VidadcDigitizer *adc, Input *input)
{
    static const char *const changes[][2] = {
        { "mode", NARROW_VGA },       { "mode", NARROW_576I },
        { "connected", "off" },       { "connected", "on" },
        { "sync", "green" },          { "sync", "composite" },
        { "quality", "poor" },        { "vsync-missing-every", "2" },
        { "vsync-false-every", "1" }, { "pattern", "moving" },
        { "i2c-hz", "1000" },         { "fault-reset-length", "1" },
    };
    const char *const *change = TAKE_ONE_OF(input, changes);

    g_assert_true(vidadc_digitizer_set(adc, change[0], change[1], NULL));
}

static void run_clock(VidadcDigitizer *adc, Input *input)
{
    static VidadcClock clocks[MAX_CLOCKS];
    int64_t last_ns = vidadc_digitizer_now_ns(adc);
    size_t count = vidadc_digitizer_run_clock(
        adc, clocks, take_number(input) % MAX_CLOCKS, VIDADC_NEVER);

    for (size_t i = 0; i < count; last_ns = clocks[i++].time_ns) {
        g_assert_cmpint(clocks[i].time_ns, >, last_ns);
    }
    g_assert_cmpint(vidadc_digitizer_now_ns(adc), ==, last_ns);
}

static void find_edge(VidadcDigitizer *adc, Input *input)
{
    int pin = take_byte(input) % 8 - 1;
    int64_t now_ns = vidadc_digitizer_now_ns(adc), edge_ns;
    bool high = vidadc_digitizer_pin(adc, pin, now_ns, &edge_ns);

    g_assert_cmpint(edge_ns, >, now_ns);
    g_assert_true(edge_ns > VIDADC_MAX_TIME_NS ||
                  vidadc_digitizer_pin(adc, pin, edge_ns, NULL) != high);
}

static void load_damaged(VidadcDigitizer *adc, Input *input)
{
    g_autoptr(GBytes) good = vidadc_digitizer_save(adc), damaged = NULL,
                      after = NULL;
    GByteArray *bytes = g_bytes_unref_to_array(g_bytes_ref(good));
    guint at = (guint)(take_number(input) % bytes->len);
    g_autoptr(GError) error = NULL;
    bool loaded;

    bytes->data[at] ^= take_byte(input);
    damaged = g_byte_array_free_to_bytes(bytes);
    loaded = vidadc_digitizer_load(adc, damaged, &error);
    check_verdict(loaded, error);
    after = vidadc_digitizer_save(adc);
    g_assert_true(loaded || g_bytes_equal(good, after));
    g_assert_true(vidadc_digitizer_load(adc, after, NULL));
}

static void write_register(VidadcDigitizer *adc, Input *input)
{
    uint8_t address = take_byte(input) % 32, value = take_byte(input);

    vidadc_digitizer_write(adc, address, &value, 1, NULL);
}

static void drive_wires(VidadcDigitizer *adc, Input *input)
{
    for (uint64_t bits = take_number(input); bits; bits >>= 2) {
        vidadc_digitizer_drive_i2c(adc, bits & 1, bits & 2);
    }
}

static void let_time_pass(VidadcDigitizer *adc, Input *input)
{
    vidadc_digitizer_wait(adc, (int64_t)take_number(input));
}

static void show(VidadcDigitizer *adc, Input *input)
{
    int width = take_byte(input) % 8, height = take_byte(input) % 8;

    vidadc_digitizer_show(adc, (uint8_t[7 * 7 * 3]){ 255, 0, 77 }, width,
                          height, NULL);
}

static void read_area(VidadcDigitizer *adc, Input *input)
{
    VidadcRect area = { .height = 2 };

    area.x = (int)take_number(input);
    area.y = (int)take_number(input);
    area.width = (int)take_number(input);
    g_free(vidadc_digitizer_raster(adc, &area, NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char *const chips[] = { "ad9883a", "mst9883", "cat9883c",
                                         "sda9206", "tvp7002" };
    static void (*const steps[])(VidadcDigitizer *, Input *) = {
        write_register, change_property, run_clock, find_edge, load_damaged,
        drive_wires,    let_time_pass,   show,      read_area,
    };
    Input input = { data, bytes };
    g_autoptr(VidadcDigitizer) adc = vidadc_digitizer_new(
        TAKE_ONE_OF(&input, chips),
        (const char *const[]){ "mode", NARROW_576I, NULL }, NULL);

    for (int i = 0; i < MAX_STEPS && input.left; i++) {
        TAKE_ONE_OF(&input, steps)(adc, &input);
    }
    return 0;
}
