/* SPDX-License-Identifier: MIT */
/*
 * What passes between a chip and a capture device: the chip's output pins, a
 * field at a time, and the two timing pins that run the other way.
 */
#ifndef VIDADC_PINS_H
#define VIDADC_PINS_H

#include "core/wire.h"

#define VIDADC_LANES 3
#define VIDADC_MAX_CLOCKS 4096

/* How far a VidadcField reaches while there are no field pulses. */
#define VIDADC_IDLE_FIELD_NS (20 * VIDADC_NS_PER_MS)

/* The timing pins from one field pulse to the next. */
typedef struct VidadcField {
    int64_t start_ns, end_ns;

    /* VSOUT or VS. Without pulses, length_fs is 0. */
    int64_t length_fs;
    int64_t vsync_width_fs;
    int64_t vsync_delay_fs; /* after the line pulse that starts row 0 */
    bool vsync_high;

    /* The clock, and HSOUT or HS. With the clock stopped, clocks is 0. */
    int clocks; /* from one line pulse to the next */
    int64_t line_fs;
    int hsync_clocks;
    bool hsync_high;

    /* BLN, if the chip has it: the clock at which it rises. */
    bool has_blank;
    int blank_end_clock;

    /* SOGOUT or HS, never NULL; valid until the chip is next called. */
    const VidadcWire *raw_sync;

    /* The chip's own bookmark for row 0; nobody else reads it. */
    int64_t frame, row0_fs;

    /* How far line pulses of the right rate stray from raw sync in mid-field.
     */
    int64_t hsync_lag_fs;
} VidadcField;

/* A pulse that a capture device generates, or that it leaves to the strap. */
typedef struct VidadcTimingPin {
    bool driven, active_low;
    /*
     * CLAMP: start and width, in clocks from the line pulse.
     * COAST: lines before and after the field pulse.
     */
    uint16_t first, second;
} VidadcTimingPin;

typedef struct VidadcTimingPins {
    VidadcTimingPin clamp, coast;
} VidadcTimingPins;

/* A chip, as the capture device sees it. */
typedef struct VidadcPins {
    void *chip;
    /* The field in progress at @time_ns; it ends after that time. */
    void (*field_at)(void *chip, int64_t time_ns, VidadcField *field);
    /* Data at clocks @first to @first + @count - 1, all within the line. */
    void (*read_row)(void *chip, const VidadcField *field, int row, int first,
                     int count, uint8_t *const lanes[VIDADC_LANES]);
    void (*drive)(void *chip, const VidadcTimingPins *pins, int64_t now_ns);
    /*
     * Whether rows around @time_ns can be had without holding up the host. If
     * not, the work for them is set going. The rows are the same either way.
     */
    bool (*prepare)(void *chip, int64_t time_ns);

    /*
     * NULL unless the lanes have more than 8 bits. Then this reads all
     * @wide_bits of them, and read_row the highest 8, as narrow boards wire
     * them.
     */
    void (*read_wide_row)(void *chip, const VidadcField *field, int row,
                          int first, int count,
                          uint16_t *const lanes[VIDADC_LANES]);
    int wide_bits;
} VidadcPins;

#endif
