/* SPDX-License-Identifier: MIT */
/* What the capture device needs from the machine that it is in. */
#ifndef VIDADC_CAPTURE_HOST_H
#define VIDADC_CAPTURE_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* No callback may call back into the device. */
typedef struct VidadcCaptureHost {
    void *opaque;
    /* These return false unless the whole range is memory. */
    bool (*dma_read)(void *opaque, uint64_t address, void *data, size_t length);
    bool (*dma_write)(void *opaque, uint64_t address, const void *data,
                      size_t length);
    void (*set_irq)(void *opaque, bool level);
    void (*guest_error)(void *opaque, const char *message);

    /* The I2C bus. start and write return whether they were acknowledged. */
    bool (*i2c_start)(void *opaque, uint8_t address, bool reading);
    bool (*i2c_write)(void *opaque, uint8_t byte);
    uint8_t (*i2c_read)(void *opaque, bool acknowledge);
    void (*i2c_stop)(void *opaque);
} VidadcCaptureHost;

#endif
