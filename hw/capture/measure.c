/* SPDX-License-Identifier: MIT */
#include "capture/measure.h"

#include "capture/capture-regs.h"

#define LOCK_PARTS_OF_LINE 64

static uint32_t picoseconds(int64_t time_fs)
{
    return (uint32_t)MIN(vidadc_div_round(time_fs, VIDADC_FS_PER_PS),
                         (int64_t)UINT32_MAX);
}

static uint32_t half_lines(int64_t time_fs, int64_t line_fs)
{
    return line_fs ? (uint32_t)vidadc_div_round(2 * time_fs, line_fs) : 0;
}

static bool has_line_pulses(const VidadcField *field)
{
    return field->hsync_clocks > 0 && field->hsync_clocks < field->clocks;
}

VidadcFieldLayout vidadc_field_layout(const VidadcField *field)
{
    VidadcFieldLayout layout = { 0 };
    int halves;

    if (!has_line_pulses(field)) {
        return layout;
    }
    halves = (int)half_lines(field->length_fs, field->line_fs);
    /* Only a locked clock can tell a half line from a line that slips. */
    layout.interlaced =
        halves % 2 && field->raw_sync->period_fs % field->line_fs == 0;
    layout.second =
        layout.interlaced && 2 * field->vsync_delay_fs >= field->line_fs;
    layout.rows = (halves + !layout.second) / 2;
    return layout;
}

/* Whether the line pulses stay close to raw sync for the length of a field. */
static bool keeps_step(const VidadcField *field, const VidadcLineTiming *sync)
{
    int64_t length_fs = field->length_fs
                            ? field->length_fs
                            : VIDADC_IDLE_FIELD_NS * VIDADC_FS_PER_NS;
    int64_t slip_fs = ABS(field->line_fs - sync->line_fs) *
                      (length_fs / MAX(field->line_fs, sync->line_fs));

    return sync->regular &&
           slip_fs + field->hsync_lag_fs <= sync->line_fs / LOCK_PARTS_OF_LINE;
}

static void measure_raw_sync(const VidadcField *field,
                             VidadcMeasurement *result)
{
    const VidadcWire *wire = field->raw_sync;
    VidadcLineTiming timing = vidadc_wire_line_timing(wire);
    bool high = vidadc_wire_active_high(wire);
    bool gaps_are_the_pulses = high != wire->pulses_high;

    result->line_period_ps = picoseconds(timing.line_fs);
    result->hsync_width_ps = picoseconds(
        gaps_are_the_pulses ? MAX(timing.line_fs - timing.width_fs, 0)
                            : timing.width_fs);
    result->field_half_lines = half_lines(field->length_fs, timing.line_fs);
    result->vsync_half_lines =
        half_lines(field->vsync_width_fs, timing.line_fs);
    result->status |= VIDADC_CAP_SYNC_HSYNC_ACTIVE |
                      high * VIDADC_CAP_SYNC_HSYNC_HIGH |
                      timing.has_broad * VIDADC_CAP_SYNC_COMPOSITE |
                      result->field_half_lines % 2 * VIDADC_CAP_SYNC_INTERLACED;
    if (has_line_pulses(field) && keeps_step(field, &timing)) {
        result->status |= VIDADC_CAP_SYNC_LOCKED;
    }
    if (timing.regular &&
        result->field_half_lines >= 2 * VIDADC_MIN_FIELD_LINES) {
        result->status |= VIDADC_CAP_SYNC_STABLE;
    }
}

VidadcMeasurement vidadc_measure(const VidadcField *field)
{
    VidadcMeasurement result = { 0 };

    if (field->raw_sync->count) {
        measure_raw_sync(field, &result);
    }
    if (field->clocks) {
        result.status |= VIDADC_CAP_SYNC_CLOCK_ACTIVE;
    }
    if (has_line_pulses(field)) {
        result.status |= field->hsync_high * VIDADC_CAP_SYNC_HSOUT_HIGH;
        result.clocks_per_line = (uint32_t)field->clocks;
        result.hsout_clocks = (uint32_t)field->hsync_clocks;
    }
    if (field->length_fs) {
        result.status |= VIDADC_CAP_SYNC_VSYNC_ACTIVE |
                         field->vsync_high * VIDADC_CAP_SYNC_VSYNC_HIGH;
        result.vsync_delay_ps =
            picoseconds(field->vsync_delay_fs -
                        vidadc_field_layout(field).second * field->line_fs / 2);
    }
    return result;
}

bool vidadc_same_mode(const VidadcMeasurement *a, const VidadcMeasurement *b)
{
    /* Rounding may give the two fields of a frame different Vsync widths. */
    return a->line_period_ps == b->line_period_ps &&
           a->hsync_width_ps == b->hsync_width_ps &&
           a->field_half_lines == b->field_half_lines &&
           ABS((int64_t)a->vsync_half_lines - b->vsync_half_lines) <= 1;
}
