/* SPDX-License-Identifier: MIT */
/* What the capture device needs from the machine that it is in. */
#ifndef VIDADC_CAPTURE_HOST_H
#define VIDADC_CAPTURE_HOST_H

#include <stddef.h>

#include "core/i2c.h"

/* No callback may call back into the device. */
typedef struct VidadcCaptureHost {
    void *opaque;
    /* These return false unless the whole range is memory. */
    bool (*dma_read)(void *opaque, uint64_t address, void *data, size_t length);
    bool (*dma_write)(void *opaque, uint64_t address, const void *data,
                      size_t length);
    void (*set_irq)(void *opaque, bool level);
    void (*guest_error)(void *opaque, const char *message);

    VidadcI2cStart *i2c_start;
    VidadcI2cWrite *i2c_write;
    VidadcI2cRead *i2c_read;
    VidadcI2cStop *i2c_stop;
} VidadcCaptureHost;

#endif
