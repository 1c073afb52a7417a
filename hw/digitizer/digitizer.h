/* SPDX-License-Identifier: MIT */
/* Inside the handle of vidadc-digitizer.h. */
#ifndef VIDADC_DIGITIZER_DIGITIZER_H
#define VIDADC_DIGITIZER_DIGITIZER_H

#include "chip/i2c-lines.h"
#include "chip/pixel-bus.h"
#include "vidadc.h"

#define VIDADC_MIN_I2C_HZ 1000
#define VIDADC_MAX_I2C_HZ 3400000

/* What the handle itself puts into a snapshot */
typedef struct VidadcDigitizerState {
    int64_t now_ns;
    int64_t i2c_hz;
    bool addressed; /* the latest start had the chip's address */
} VidadcDigitizerState;

/* A picture from memory; @rgb is NULL while the source shows something else. */
typedef struct VidadcPixels {
    GBytes *rgb;
    int width, height;
} VidadcPixels;

struct VidadcDigitizer {
    VidadcDigitizerState state;
    VidadcSource *source;
    VidadcChip *chip;
    VidadcI2cLines lines;
    VidadcPixels pixels;
    VidadcPixelBus bus;
};

/* For after anything that may have changed what the chip puts out. */
static inline void vidadc_digitizer_outputs_changed(VidadcDigitizer *adc)
{
    vidadc_pixel_bus_forget(&adc->bus);
}

#endif
