/* SPDX-License-Identifier: MIT */
#include "core/wire.h"

#define BROAD_WIDTHS 3

static int64_t end_fs(const VidadcPulse *pulse)
{
    return pulse->start_fs + pulse->width_fs;
}

void vidadc_wire_init(VidadcWire *wire, int64_t period_fs, bool pulses_high)
{
    wire->period_fs = period_fs;
    wire->pulses_high = pulses_high;
    wire->count = 0;
}

void vidadc_wire_add(VidadcWire *wire, int64_t start_fs, int64_t width_fs)
{
    if (width_fs <= 0) {
        return;
    }
    if (wire->count) {
        VidadcPulse *last = &wire->pulses[wire->count - 1];

        if (start_fs <= end_fs(last) || wire->count == VIDADC_MAX_PULSES) {
            last->width_fs =
                MAX(last->width_fs, start_fs + width_fs - last->start_fs);
            return;
        }
    }
    wire->pulses[wire->count++] = (VidadcPulse){ start_fs, width_fs };
}

void vidadc_wire_close(VidadcWire *wire)
{
    VidadcPulse *first = &wire->pulses[0], *last;

    if (!wire->count) {
        return;
    }
    last = &wire->pulses[wire->count - 1];
    if (end_fs(last) < first->start_fs + wire->period_fs) {
        return;
    }
    if (last == first) {
        /* A pulse that never ends is a wire at rest at the other level. */
        wire->pulses_high = !wire->pulses_high;
    } else {
        int64_t start_fs = last->start_fs - wire->period_fs;

        *first = (VidadcPulse){ start_fs, end_fs(first) - start_fs };
    }
    wire->count--;
}

bool vidadc_wire_active_high(const VidadcWire *wire)
{
    int64_t total_fs = 0;

    for (int i = 0; i < wire->count; i++) {
        total_fs += wire->pulses[i].width_fs;
    }
    return wire->pulses_high == (2 * total_fs <= wire->period_fs);
}

void vidadc_wire_select_level(VidadcWire *out, const VidadcWire *in, bool high)
{
    vidadc_wire_init(out, in->period_fs, high);
    out->count = in->count;
    for (int i = 0; i < in->count; i++) {
        int64_t gap_start_fs = end_fs(&in->pulses[i]);
        VidadcPulse gap = { gap_start_fs,
                            vidadc_wire_next_start_fs(in, i) - gap_start_fs };

        out->pulses[i] = high == in->pulses_high ? in->pulses[i] : gap;
    }
}

/* Boyer and Moore's vote: finds the majority's value, if there is one. */
typedef struct Vote {
    int64_t value;
    int lead;
} Vote;

static void cast_vote(Vote *vote, int64_t value)
{
    if (!vote->lead) {
        vote->value = value;
    }
    vote->lead += value == vote->value ? 1 : -1;
}

static int64_t distance_fs(const VidadcWire *wire, int index)
{
    return vidadc_wire_next_start_fs(wire, index) -
           wire->pulses[index].start_fs;
}

/* Beside a very long Hsync, it is enough to fill most of a line. */
static bool is_broad(int64_t width_fs, int64_t usual_fs, int64_t line_fs)
{
    return width_fs > BROAD_WIDTHS * usual_fs ||
           (2 * width_fs > line_fs && 2 * usual_fs < line_fs);
}

VidadcLineTiming vidadc_wire_line_timing(const VidadcWire *wire)
{
    VidadcLineTiming timing = { 0 };
    Vote distance = { 0 }, width = { 0 }, origin = { 0 };
    int on_time = 0;

    for (int i = 0; i < wire->count; i++) {
        cast_vote(&distance, distance_fs(wire, i));
        cast_vote(&width, wire->pulses[i].width_fs);
    }
    if (distance.value <= 0) {
        return timing;
    }
    for (int i = 0; i < wire->count; i++) {
        if (distance_fs(wire, i) == distance.value) {
            on_time++;
            cast_vote(&origin, wire->pulses[i].start_fs % distance.value);
        }
        timing.has_broad |=
            is_broad(wire->pulses[i].width_fs, width.value, distance.value);
    }
    timing.regular =
        2 * on_time > wire->count && wire->period_fs % distance.value == 0;
    timing.line_fs =
        timing.regular ? distance.value : wire->period_fs / wire->count;
    if (timing.regular &&
        wire->period_fs / timing.line_fs <= VIDADC_MAX_LINES) {
        timing.lines = (int)(wire->period_fs / timing.line_fs);
    }
    timing.width_fs = width.value;
    timing.origin_fs = vidadc_mod_centred(origin.value, distance.value);
    return timing;
}
