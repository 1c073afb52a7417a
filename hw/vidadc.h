/* SPDX-License-Identifier: MIT */
/*
 * The low-level interface of libvidadc, for C and C++. Most programs need only
 * <vidadc-digitizer.h>, which keeps these parts and the time behind one handle.
 *
 *   picture --> VidadcSource --signal--> VidadcChip --pins--> VidadcRaster
 *                                            ^                or VidadcCapture
 *                        your driver --I2C --+
 *
 * A source turns a picture into voltages and sync pulses. A chip samples them
 * as its registers say. A raster reads a frame from the chip's pins into your
 * memory; a capture device does the same through registers and DMA.
 *
 * To test a driver:
 *
 * 1. Make a source with vidadc_source_new(), give it a mode and a picture with
 *    vidadc_source_set(), and start it with vidadc_source_start().
 * 2. Make a chip with vidadc_chip_new(), and plug it into
 *    vidadc_source_signal() with vidadc_chip_start().
 * 3. Send the driver's I2C traffic to vidadc_chip_i2c_start(), _write(),
 *    _read() and _stop().
 * 4. Ask vidadc_chip_findings() what is wrong, and look at the picture with
 *    vidadc_raster_find() and vidadc_raster_read().
 *
 * The library has no clock. You pass the virtual time in, in nanoseconds, and
 * waiting means passing a later time. Chips share no state, so any number of
 * them can run side by side. A function that can fail on bad input
 * returns false or NULL and sets a GError.
 *
 * docs/reference/library.md is the manual, and examples/library/ has whole
 * programs.
 */
#ifndef VIDADC_H
#define VIDADC_H

#include <glib.h>
#include <stdio.h>

#include "vidadc-digitizer.h"

/* The build reads the project's version from these three lines. */
#define VIDADC_VERSION_MAJOR 0
#define VIDADC_VERSION_MINOR 1
#define VIDADC_VERSION_MICRO 0

/* clang-format off */
#define VIDADC_VERSION G_STRINGIFY(VIDADC_VERSION_MAJOR) "." \
                       G_STRINGIFY(VIDADC_VERSION_MINOR) "." \
                       G_STRINGIFY(VIDADC_VERSION_MICRO)
/* clang-format on */

/* Whether these headers are of that version or a later one; works in #if. */
#define VIDADC_CHECK_VERSION(major, minor, micro)                       \
    (VIDADC_VERSION_MAJOR != (major)   ? VIDADC_VERSION_MAJOR > (major) \
     : VIDADC_VERSION_MINOR != (minor) ? VIDADC_VERSION_MINOR > (minor) \
                                       : VIDADC_VERSION_MICRO >= (micro))

G_BEGIN_DECLS

#include "capture/capture.h"
#include "capture/raster.h"
#include "chip/chip.h"
#include "debug/names.h"
#include "debug/vcd.h"

/*
 * A handle's own parts, which live as long as it does. After you change one,
 * ask for it again, so that the handle knows.
 */
VidadcChip *vidadc_digitizer_chip(VidadcDigitizer *adc);
VidadcSource *vidadc_digitizer_source(VidadcDigitizer *adc);

G_END_DECLS

#endif
