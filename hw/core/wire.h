/* SPDX-License-Identifier: MIT */
/* A sync wire: a logic signal that repeats, as a list of its pulses. */
#ifndef VIDADC_WIRE_H
#define VIDADC_WIRE_H

#include "core/arith.h"

#define VIDADC_MAX_LINES 2560
#define VIDADC_MAX_PULSES 8192

typedef struct VidadcPulse {
    int64_t start_fs, width_fs;
} VidadcPulse;

/*
 * The pulses are in order and span less than one period. The first may start
 * before 0, and the last may end after period_fs.
 */
typedef struct VidadcWire {
    int64_t period_fs;
    bool pulses_high;
    int count;
    VidadcPulse pulses[VIDADC_MAX_PULSES];
} VidadcWire;

/* What a counter makes of a wire's pulses, taken as line syncs. */
typedef struct VidadcLineTiming {
    bool regular; /* most pulses are one line_fs apart */
    int lines; /* in a period; 0 unless regular and at most VIDADC_MAX_LINES */
    bool has_broad;    /* some are much wider than the rest */
    int64_t line_fs;   /* the usual distance, or the mean if there is none */
    int64_t width_fs;  /* the usual width */
    int64_t origin_fs; /* the start of a usual pulse, within half a line of 0 */
} VidadcLineTiming;

void vidadc_wire_init(VidadcWire *wire, int64_t period_fs, bool pulses_high);

/* Appends a pulse. One that touches the last joins it, as on a full wire. */
void vidadc_wire_add(VidadcWire *wire, int64_t start_fs, int64_t width_fs);

/* Ends the adding: joins the last pulse to the first if they touch. */
void vidadc_wire_close(VidadcWire *wire);

/* Whether high is the shorter level, which is how polarity is detected. */
bool vidadc_wire_active_high(const VidadcWire *wire);

/* The same signal, with the times at the given level as its pulses. */
void vidadc_wire_select_level(VidadcWire *out, const VidadcWire *in, bool high);

VidadcLineTiming vidadc_wire_line_timing(const VidadcWire *wire);

/* The start of pulse @index + 1, which after the last is in the next period. */
static inline int64_t vidadc_wire_next_start_fs(const VidadcWire *wire,
                                                int index)
{
    return index + 1 < wire->count ? wire->pulses[index + 1].start_fs
                                   : wire->pulses[0].start_fs + wire->period_fs;
}

#endif
