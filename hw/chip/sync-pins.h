/* SPDX-License-Identifier: MIT */
/*
 * A chip's sync outputs, edge by edge. Each level is computed from the time, so
 * a pin that nobody asks about costs nothing. An edge shows in the nanosecond
 * that it falls in; jitter and a PLL's errors do not move it.
 */
#ifndef VIDADC_SYNC_PINS_H
#define VIDADC_SYNC_PINS_H

#include "chip/chip.h"

#define VIDADC_MAX_SYNC_PINS 5

/* Every model's first two */
enum {
    VIDADC_SYNC_PIN_LINE,
    VIDADC_SYNC_PIN_FIELD,
};

typedef struct VidadcPinLevel {
    bool high;
    /* It holds at least until then, unless a register or the input changes. */
    int64_t until_ns;
} VidadcPinLevel;

/* Ends with NULL. */
const char *const *vidadc_sync_pin_names(const VidadcChipModel *model);

/* @pin counts in the names. */
VidadcPinLevel vidadc_sync_pin_level(VidadcChip *chip, int pin,
                                     int64_t time_ns);

/* The rest is for the models. */

static inline VidadcPinLevel vidadc_pin_at_rest(bool high)
{
    return (VidadcPinLevel){ high, INT64_MAX };
}

/* A pulse in every line of a clock. */
typedef struct VidadcLinePulse {
    /* @pulse counts from each frame of this; if NULL, from time 0. */
    const VidadcSignal *locked_to;
    int64_t line_fs;
    VidadcPulse pulse;
    bool high;
} VidadcLinePulse;

VidadcPinLevel vidadc_line_pulse_level(const VidadcLinePulse *line,
                                       int64_t time_ns);

/* @wire is that of @signal's frame at @time_ns. */
VidadcPinLevel vidadc_wire_level(const VidadcWire *wire,
                                 const VidadcSignal *signal, int64_t time_ns);

#endif
