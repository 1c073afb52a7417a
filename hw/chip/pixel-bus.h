/* SPDX-License-Identifier: MIT */
/*
 * A chip's outputs clock by clock. It converts a line at a time, and takes each
 * line from the field that has it in the raster, so the two agree.
 */
#ifndef VIDADC_PIXEL_BUS_H
#define VIDADC_PIXEL_BUS_H

#include "chip/sync-pins.h"

/* Only the line that was last converted, so there is no state to save. */
typedef struct VidadcPixelBus {
    int count, next;
    VidadcClock clocks[VIDADC_MAX_CLOCKS];
    uint8_t lanes[VIDADC_LANES][VIDADC_MAX_CLOCKS];
} VidadcPixelBus;

/* Call after any change to the chip or to its signal. */
static inline void vidadc_pixel_bus_forget(VidadcPixelBus *bus)
{
    bus->count = bus->next = 0;
}

/*
 * Stores up to @count periods that begin after @after_ns and no later than
 * @until_ns, and returns how many. @after_ns is no earlier than the last period
 * that was stored.
 */
size_t vidadc_pixel_bus_run(VidadcPixelBus *bus, VidadcChip *chip,
                            int64_t after_ns, int64_t until_ns,
                            VidadcClock *clocks, size_t count);

#endif
