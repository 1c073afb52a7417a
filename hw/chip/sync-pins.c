/* SPDX-License-Identifier: MIT */
#include "chip/sync-pins.h"

#include "chip/chip-impl.h"

const char *const *vidadc_sync_pin_names(const VidadcChipModel *model)
{
    return model->details->sync_pins;
}

VidadcPinLevel vidadc_sync_pin_level(VidadcChip *chip, int pin, int64_t time_ns)
{
    return chip->model->ops->sync_pin_level(chip, pin, time_ns);
}

/* The last femtosecond of a nanosecond, counted from the start of a stretch. */
typedef struct Instant {
    int64_t time_ns, since_start_fs, end_ns;
} Instant;

static Instant in_frame(const VidadcSignal *signal, int64_t time_ns)
{
    int64_t start_ns = vidadc_signal_time_ns(
        signal, vidadc_signal_frame_at(signal, time_ns), 0);

    /* frame_ns may be rounded up, but the next frame's edge is not early. */
    return (Instant){
        time_ns,
        MIN((time_ns - start_ns + 1) * VIDADC_FS_PER_NS, signal->frame_fs) - 1,
        start_ns + signal->frame_ns
    };
}

/* After @line_fs nanoseconds, a million lines have passed exactly. */
static Instant running_free(int64_t line_fs, int64_t time_ns)
{
    return (Instant){ time_ns,
                      (vidadc_mod(time_ns, line_fs) + 1) * VIDADC_FS_PER_NS - 1,
                      INT64_MAX };
}

static VidadcPinLevel level_for(const Instant *now, bool high, int64_t left_fs)
{
    return (VidadcPinLevel){
        high, MIN(now->time_ns + vidadc_div_ceil(left_fs, VIDADC_FS_PER_NS),
                  now->end_ns)
    };
}

VidadcPinLevel vidadc_line_pulse_level(const VidadcLinePulse *line,
                                       int64_t time_ns)
{
    int64_t width_fs = line->pulse.width_fs, since_fs;
    Instant now;

    if (width_fs <= 0 || width_fs >= line->line_fs) {
        return vidadc_pin_at_rest(line->high == (width_fs > 0));
    }
    now = line->locked_to ? in_frame(line->locked_to, time_ns)
                          : running_free(line->line_fs, time_ns);
    since_fs =
        vidadc_mod(now.since_start_fs - line->pulse.start_fs, line->line_fs);
    return since_fs < width_fs
               ? level_for(&now, line->high, width_fs - since_fs)
               : level_for(&now, !line->high, line->line_fs - since_fs);
}

/* The last pulse that starts at or before @time_fs; the first one does. */
static int find_pulse(const VidadcWire *wire, int64_t time_fs)
{
    int low = 0, high = wire->count;

    while (high - low > 1) {
        int middle = (low + high) / 2;

        if (wire->pulses[middle].start_fs <= time_fs) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

VidadcPinLevel vidadc_wire_level(const VidadcWire *wire,
                                 const VidadcSignal *signal, int64_t time_ns)
{
    Instant now = in_frame(signal, time_ns);
    int64_t first_fs = wire->pulses[0].start_fs, time_fs, end_fs;
    int index;

    if (!wire->count) {
        return (VidadcPinLevel){ !wire->pulses_high, now.end_ns };
    }
    time_fs =
        first_fs + vidadc_mod(now.since_start_fs - first_fs, wire->period_fs);
    index = find_pulse(wire, time_fs);
    end_fs = wire->pulses[index].start_fs + wire->pulses[index].width_fs;
    return time_fs < end_fs
               ? level_for(&now, wire->pulses_high, end_fs - time_fs)
               : level_for(&now, !wire->pulses_high,
                           vidadc_wire_next_start_fs(wire, index) - time_fs);
}
