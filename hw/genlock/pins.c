/* SPDX-License-Identifier: MIT */
/* HSOUT, VSOUT and SOGOUT, edge by edge and a field at a time. */
#include "genlock/genlock.h"

/* With every other field pulse missing, the next is two frames away. */
#define FIELD_SEARCH_FRAMES 2

int64_t genlock_hsout_delay_fs(const Genlock *genlock)
{
    return genlock_clocks_fs(genlock, genlock->pll.setup.hsout_delay_clocks);
}

static int64_t hsout_origin_fs(const Genlock *genlock, int64_t frame)
{
    return genlock_pll_origin_fs(genlock, frame) +
           genlock_hsout_delay_fs(genlock);
}

int64_t genlock_phase_delay_fs(const Genlock *genlock)
{
    return genlock->pll.line_fs *
           genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS) /
           ((int64_t)genlock->pll.clocks * VIDADC_PHASES);
}

static VidadcPinLevel hsout_level(const Genlock *genlock, int64_t time_ns)
{
    const VidadcSignal *signal = genlock->chip.signal;
    const GenlockPll *pll = &genlock->pll;
    VidadcLinePulse line = {
        .line_fs = pll->line_fs,
        .pulse = { genlock_hsout_delay_fs(genlock),
                   genlock_clocks_fs(genlock, pll->setup.hsout_clocks) },
        .high = pll->setup.hsout_high,
    };

    if (signal->ops) {
        line.locked_to = signal;
        line.pulse.start_fs =
            hsout_origin_fs(genlock, vidadc_signal_frame_at(signal, time_ns));
    }
    line.pulse.start_fs += genlock_phase_delay_fs(genlock);
    return vidadc_line_pulse_level(&line, time_ns);
}

VidadcLineMark genlock_mark_line(const VidadcChip *chip, int64_t time_ns)
{
    const Genlock *genlock = (const Genlock *)chip;
    int64_t frame, origin_fs;

    if (!chip->signal->ops) {
        /* After line_fs nanoseconds, a million lines have passed exactly. */
        return (VidadcLineMark){ .base_ns =
                                     time_ns - time_ns % genlock->pll.line_fs,
                                 .start_fs = genlock_hsout_delay_fs(genlock) };
    }
    frame = vidadc_signal_frame_at(chip->signal, time_ns);
    origin_fs = hsout_origin_fs(genlock, frame);
    return (VidadcLineMark){ frame, origin_fs,
                             vidadc_signal_time_ns(chip->signal, frame, 0),
                             origin_fs };
}

VidadcPinLevel genlock_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns)
{
    Genlock *genlock = (Genlock *)chip;
    const VidadcSignal *signal = chip->signal;
    bool stopped = genlock->pll.lock == GENLOCK_STOPPED;

    switch (pin) {
    case VIDADC_SYNC_PIN_LINE:
        return stopped ? vidadc_pin_at_rest(false)
                       : hsout_level(genlock, time_ns);
    case VIDADC_SYNC_PIN_FIELD:
        return stopped || !genlock->sync.field.count
                   ? vidadc_pin_at_rest(false)
                   : vidadc_wire_level(
                         genlock->design->vsout_wire(
                             genlock, vidadc_signal_frame_at(signal, time_ns)),
                         signal, time_ns);
    default:
        return !genlock->sync.line.count
                   ? vidadc_pin_at_rest(!genlock->sync.line.pulses_high)
                   : vidadc_wire_level(
                         genlock_line_wire(
                             genlock, vidadc_signal_frame_at(signal, time_ns)),
                         signal, time_ns);
    }
}

/* A field pulse, and the frame that it is in. */
typedef struct Edge {
    bool found;
    int64_t frame, time_ns;
    VidadcPulse pulse;
    bool high;
} Edge;

static void find_edges(Genlock *genlock, int64_t time_ns, Edge *last,
                       Edge *next)
{
    const VidadcSignal *signal = genlock->chip.signal;
    int64_t now = vidadc_signal_frame_at(signal, time_ns);

    for (int64_t frame = MAX(now - FIELD_SEARCH_FRAMES, 0);
         frame <= now + FIELD_SEARCH_FRAMES; frame++) {
        const VidadcWire *wire = genlock->design->vsout_wire(genlock, frame);

        for (int i = 0; i < wire->count; i++) {
            Edge edge = { true, frame,
                          vidadc_signal_time_ns(signal, frame,
                                                wire->pulses[i].start_fs),
                          wire->pulses[i], wire->pulses_high };

            if (edge.time_ns > time_ns) {
                *next = edge;
                return;
            }
            *last = edge;
        }
    }
}

void genlock_field_at(void *chip, int64_t time_ns, VidadcField *field)
{
    Genlock *genlock = chip;
    const GenlockPll *pll = &genlock->pll;
    Edge last = { 0 }, next = { 0 };

    *field = (VidadcField){ .start_ns = time_ns,
                            .end_ns = time_ns + VIDADC_IDLE_FIELD_NS,
                            .raw_sync = &genlock->sync.line };
    if (pll->lock == GENLOCK_STOPPED) {
        return;
    }
    field->clocks = pll->clocks;
    field->line_fs = pll->line_fs;
    field->hsync_clocks = MIN(pll->setup.hsout_clocks, pll->clocks);
    field->hsync_high = pll->setup.hsout_high;
    if (genlock->sync.field.count) {
        find_edges(genlock, time_ns, &last, &next);
    }
    if (next.found) {
        field->end_ns = next.time_ns;
    }
    if (last.found && next.found) {
        field->start_ns = last.time_ns;
        field->length_fs =
            (next.frame - last.frame) * genlock->chip.signal->frame_fs +
            next.pulse.start_fs - last.pulse.start_fs;
        field->vsync_width_fs = last.pulse.width_fs;
        field->vsync_high = last.high;
        field->vsync_delay_fs = vidadc_mod(
            last.pulse.start_fs - hsout_origin_fs(genlock, last.frame),
            pll->line_fs);
        field->frame = last.frame;
        field->row0_fs = last.pulse.start_fs - field->vsync_delay_fs;
    }
    field->hsync_lag_fs =
        genlock_pll_lag_fs(genlock, field->start_ns, field->end_ns);
}

int64_t genlock_first_sample_fs(const Genlock *genlock, int latency_clocks)
{
    int phase = genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS);

    return genlock->pll.line_fs * (phase - latency_clocks * VIDADC_PHASES) /
           ((int64_t)genlock->pll.clocks * VIDADC_PHASES);
}
