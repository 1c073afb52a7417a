/* SPDX-License-Identifier: MIT */
/* What bench.h offers, for the library's handle. */
#ifndef VIDADC_TEST_HANDLE_H
#define VIDADC_TEST_HANDLE_H

#include "bench.h"

/* @properties is "KEY=VALUE,...". */
VidadcDigitizer *handle_new(const char *chip, const char *properties);

/* With the registers that bench_ready() would write, and settled. */
VidadcDigitizer *handle_ready(const char *chip, const char *source);

void handle_set(VidadcDigitizer *adc, const char *name, const char *value);

/* Returns the pixels, to be freed. */
uint8_t *handle_show_noise(VidadcDigitizer *adc, int width, int height);

#endif
