/* SPDX-License-Identifier: MIT */
#include "handle.h"

VidadcDigitizer *handle_new(const char *chip, const char *properties)
{
    g_auto(GStrv) words = g_strsplit_set(properties, "=,", -1);
    VidadcDigitizer *adc =
        vidadc_digitizer_new(chip, (const char *const *)words, NULL);

    assert_non_null(adc);
    return adc;
}

VidadcDigitizer *handle_ready(const char *chip, const char *source)
{
    g_autoptr(Bench) bench = bench_ready(chip, source);
    VidadcDigitizer *adc = handle_new(chip, source);

    for (int address = 0; address <= UINT8_MAX; address++) {
        uint8_t value = bench_peek(bench, address);
        int own = vidadc_digitizer_peek(adc, (uint8_t)address);
        VidadcRegisterKind kind =
            vidadc_chip_register_kind(bench->chip, (uint8_t)address);

        if (kind == VIDADC_REGISTER_WRITABLE ||
            (kind == VIDADC_REGISTER_UNKNOWN && value != own)) {
            assert_true(
                vidadc_digitizer_write(adc, (uint8_t)address, &value, 1, NULL));
        }
    }
    vidadc_digitizer_wait(adc, 500 * VIDADC_NS_PER_MS);
    return adc;
}

void handle_set(VidadcDigitizer *adc, const char *name, const char *value)
{
    assert_true(vidadc_digitizer_set(adc, name, value, NULL));
}

uint8_t *handle_show_noise(VidadcDigitizer *adc, int width, int height)
{
    uint8_t *rgb = g_malloc_n((gsize)width * 3, (gsize)height);

    for (int i = 0; i < width * height * 3; i++) {
        rgb[i] = (uint8_t)paint_noise(i / 3 % width, i / 3 / width, i % 3);
    }
    assert_true(vidadc_digitizer_show(adc, rgb, width, height, NULL));
    return rgb;
}
