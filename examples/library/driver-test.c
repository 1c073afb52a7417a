/* SPDX-License-Identifier: MIT */
/*
 * The example firmware's chip driver, unchanged, as a unit test on a PC. Its
 * two I2C functions lead to libvidadc here. With FW for guest/firmware:
 *
 *   cc -I $FW driver-test.c $FW/digitizer*.c \
 *       $(pkg-config --cflags --libs vidadc cmocka)
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <vidadc.h>

#include "digitizer.h"
#include "i2c.h"

#define SETTLE_NS (200 * VIDADC_NS_PER_MS)

static const Mode vga = { "640x480@60", 25175000, 640, 16, 96, 48,
                          480,          10,       2,   33, 0 };
static const Mode pal = { "576i", 13500000,       720, 12, 63, 69, 576, 2, 3,
                          19,     MODE_INTERLACED };

static VidadcSource *source;
static VidadcChip *chip;
static int64_t now_ns;

bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count)
{
    bool acknowledged = address == vidadc_chip_address(chip) &&
                        vidadc_chip_i2c_start(chip, false, now_ns);

    for (size_t i = 0; i < count && acknowledged; i++) {
        acknowledged = vidadc_chip_i2c_write(chip, bytes[i], now_ns);
    }
    vidadc_chip_i2c_stop(chip);
    return acknowledged;
}

bool i2c_read(uint8_t address, uint8_t *bytes, size_t count)
{
    bool acknowledged = address == vidadc_chip_address(chip) &&
                        vidadc_chip_i2c_start(chip, true, now_ns);

    for (size_t i = 0; i < count && acknowledged; i++) {
        bytes[i] = vidadc_chip_i2c_read(chip, now_ns);
    }
    vidadc_chip_i2c_stop(chip);
    return acknowledged;
}

static void plug_in(const char *name, const Mode *mode)
{
    const VidadcChipModel *model = vidadc_chip_model_find(name, NULL);

    now_ns = 0;
    source = vidadc_source_new();
    for (const char *const *pair = model->source_defaults; *pair; pair += 2) {
        assert_true(vidadc_source_set(source, pair[0], pair[1], now_ns, NULL));
    }
    assert_true(vidadc_source_set(source, "mode", mode->name, now_ns, NULL));
    assert_true(vidadc_source_set(source, "pattern", "stripes", now_ns, NULL));
    assert_true(vidadc_source_start(source, now_ns, NULL));
    chip = vidadc_chip_new(model);
    vidadc_chip_start(chip, vidadc_source_signal(source), NULL, now_ns);
}

static int unplug(void **state)
{
    g_clear_pointer(&chip, vidadc_chip_free);
    g_clear_pointer(&source, vidadc_source_free);
    return 0;
}

static DigitizerOutput program(Digitizer *adc, const Mode *mode)
{
    g_autofree char *findings = NULL;
    DigitizerInput input;
    DigitizerOutput output;

    assert_true(digitizer_start(adc));
    now_ns += SETTLE_NS;
    assert_true(digitizer_sense(adc, &input));
    assert_true(input.present);
    assert_true(digitizer_set_mode(adc, mode, &input, &output));
    now_ns += SETTLE_NS;
    findings = vidadc_chip_findings(chip, source, now_ns);
    assert_string_equal(findings, "");
    return output;
}

static void test_stripes_are_sharp(void **state)
{
    static const uint8_t white_black[] = { 255, 255, 255, 0, 0, 0 };
    g_autofree VidadcUnpacker *unpacker = g_new(VidadcUnpacker, 1);
    VidadcRect corner = { .y = vga.vsync + vga.vback, .width = 2, .height = 1 };
    uint8_t pixels[sizeof(white_black)];
    VidadcRaster raster;
    VidadcPins pins;
    Digitizer adc;

    plug_in(*state, &vga);
    corner.x = program(&adc, &vga).first_clock;
    assert_string_equal(adc.name, *state);
    pins = vidadc_chip_pins(chip);
    assert_true(vidadc_raster_find(&raster, &pins,
                                   vidadc_chip_raster_format(chip), now_ns));
    vidadc_raster_read(&raster, unpacker, corner, VIDADC_CAP_OUTPUT_RGB24,
                       pixels);
    assert_memory_equal(pixels, white_black, sizeof(pixels));
}

static void test_sda9206(void **state)
{
    Digitizer adc;

    plug_in("sda9206", &pal);
    assert_true(program(&adc, &pal).ypbpr);
    assert_string_equal(adc.name, "sda9206");
}

static void test_a_reset_is_noticed(void **state)
{
    Digitizer adc;

    plug_in("ad9883a", &vga);
    program(&adc, &vga);
    assert_true(digitizer_check(&adc));
    assert_true(
        vidadc_chip_set_fault(chip, "fault-reset-length", "1", now_ns, NULL));
    assert_false(digitizer_check(&adc));
}

int main(void)
{
    static char ad[] = "ad9883a", mst[] = "mst9883", cat[] = "cat9883c";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate_setup_teardown(test_stripes_are_sharp, NULL,
                                                 unplug, ad),
        cmocka_unit_test_prestate_setup_teardown(test_stripes_are_sharp, NULL,
                                                 unplug, mst),
        cmocka_unit_test_prestate_setup_teardown(test_stripes_are_sharp, NULL,
                                                 unplug, cat),
        cmocka_unit_test_teardown(test_sda9206, unplug),
        cmocka_unit_test_teardown(test_a_reset_is_noticed, unplug),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
