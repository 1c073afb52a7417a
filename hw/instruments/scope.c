/* SPDX-License-Identifier: MIT */
#include "instruments/scope.h"

#include "chip/chip-impl.h"

/* A clock that is far too fast for its divider has lines this short. */
#define MAX_CONVERTED_LINES 256

static int64_t end_fs(const VidadcScope *scope)
{
    return scope->start_fs + scope->length_fs;
}

static int32_t level_of_code(const VidadcTransfer *transfer, int code)
{
    return transfer->black +
           (int32_t)vidadc_div_round((code - transfer->black_code) *
                                         (INT64_C(1) << 24),
                                     transfer->gain_q24);
}

void vidadc_scope_take(VidadcScope *scope, int channel,
                       const VidadcConversion *run)
{
    const VidadcSweep *sweep = run->sweep;
    guint *taken = &scope->taken[channel];
    const VidadcSamples *samples = run->samples;
    VidadcLevel levels[VIDADC_MAX_SAMPLES];

    vidadc_filter(levels, samples->in[channel], samples->count,
                  &samples->filter);
    if (sweep->start_fs <= scope->start_fs + scope->length_fs / 2) {
        scope->lowest[channel] = level_of_code(run->transfer, 0);
        scope->highest[channel] = level_of_code(run->transfer, UINT8_MAX);
    }
    for (int i = 0; i < samples->count && *taken < scope->samples->len; i++) {
        VidadcScopeSample *sample =
            &g_array_index(scope->samples, VidadcScopeSample, *taken);
        int64_t time_fs =
            sweep->start_fs +
            ((int64_t)(run->first + i) * VIDADC_PHASES + sweep->phase) *
                sweep->line_fs / ((int64_t)sweep->clocks * VIDADC_PHASES);

        /* The runs of two lines may overlap. */
        if (time_fs >= scope->start_fs && time_fs < end_fs(scope) &&
            (!*taken || time_fs > sample[-1].time_fs)) {
            sample->time_fs = time_fs;
            sample->levels[channel] = levels[i] + run->noise[i];
            sample->codes[channel] = run->codes[i];
            ++*taken;
        }
    }
}

static void take_samples(VidadcScope *scope, VidadcChip *chip,
                         const VidadcScopeTiming *timing)
{
    /* A line's samples reach a little into the lines on either side. */
    int64_t first =
        vidadc_div_floor(scope->start_fs - timing->origin_fs, timing->line_fs);
    int64_t last =
        vidadc_div_floor(end_fs(scope) - timing->origin_fs, timing->line_fs);
    int64_t lines = last - first + 3;

    if (scope->length_fs / (timing->line_fs / timing->samples) <
            VIDADC_SCOPE_MAX_SAMPLES &&
        lines <= MAX_CONVERTED_LINES) {
        g_array_set_size(scope->samples, VIDADC_SCOPE_MAX_SAMPLES);
    } else {
        first = last = (first + last) / 2; /* for the range alone */
    }
    chip->scope = scope;
    for (int64_t line = first - 1; line <= last + 1; line++) {
        chip->model->ops->scope->convert_line(
            chip, scope->frame, timing->origin_fs + line * timing->line_fs);
    }
    chip->scope = NULL;
    g_array_set_size(scope->samples, scope->taken[0]);
}

static void take_trace(VidadcScope *scope, VidadcChip *chip)
{
    VidadcSamples samples;

    vidadc_sampler_run(&chip->sampler,
                       &(VidadcSweep){ .frame = scope->frame,
                                       .start_fs = scope->start_fs,
                                       .line_fs = scope->length_fs,
                                       .clocks = VIDADC_SCOPE_POINTS },
                       0, VIDADC_SCOPE_POINTS, &samples);
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        vidadc_filter(scope->trace[channel], samples.in[channel], samples.count,
                      &samples.filter);
    }
}

/* One that touches the last joins it. */
static void add_pulse(VidadcScope *scope, VidadcScopeLaneId id,
                      VidadcPulse pulse)
{
    GArray *pulses = scope->lanes[id].pulses;
    VidadcPulse *last =
        pulses->len ? &g_array_index(pulses, VidadcPulse, pulses->len - 1)
                    : NULL;

    if (pulse.start_fs >= end_fs(scope) ||
        pulse.start_fs + pulse.width_fs <= scope->start_fs) {
        return;
    }
    if (last && last->start_fs + last->width_fs == pulse.start_fs) {
        last->width_fs += pulse.width_fs;
    } else {
        g_array_append_val(pulses, pulse);
    }
}

static void take_wire(VidadcScope *scope, VidadcScopeLaneId id,
                      const VidadcWire *wire)
{
    scope->lanes[id].inverted = wire->count && !wire->pulses_high;
    for (int period = -1; period <= 1; period++) {
        for (int i = 0; i < wire->count; i++) {
            VidadcPulse pulse = wire->pulses[i];

            pulse.start_fs += period * wire->period_fs;
            add_pulse(scope, id, pulse);
        }
    }
}

/* @first is the pulse of line 0. A line has it where @marks is @wanted. */
static void take_lines(VidadcScope *scope, VidadcScopeLaneId id,
                       VidadcPulse first, int64_t line_fs, int lines,
                       const bool *marks, bool wanted)
{
    for (int64_t line =
             vidadc_div_floor(scope->start_fs - first.start_fs, line_fs);
         first.start_fs + line * line_fs < end_fs(scope); line++) {
        if (!marks || marks[vidadc_mod(line, lines)] == wanted) {
            add_pulse(scope, id,
                      (VidadcPulse){ first.start_fs + line * line_fs,
                                     first.width_fs });
        }
    }
}

static void take_field_pin(VidadcScope *scope, VidadcChip *chip)
{
    int64_t frame_ns = vidadc_signal_time_ns(chip->signal, scope->frame, 0);
    int64_t end_ns =
        vidadc_signal_time_ns(chip->signal, scope->frame, end_fs(scope)) + 1;
    int64_t time_ns =
        vidadc_signal_time_ns(chip->signal, scope->frame, scope->start_fs);

    while (time_ns < end_ns) {
        VidadcPinLevel level =
            vidadc_sync_pin_level(chip, VIDADC_SYNC_PIN_FIELD, time_ns);
        int64_t until_ns = CLAMP(level.until_ns, time_ns + 1, end_ns);

        if (level.high) {
            add_pulse(scope, VIDADC_LANE_FIELD_PIN,
                      (VidadcPulse){ (time_ns - frame_ns) * VIDADC_FS_PER_NS,
                                     (until_ns - time_ns) * VIDADC_FS_PER_NS });
        }
        time_ns = until_ns;
    }
}

static void take_signal(VidadcScope *scope, VidadcChip *chip)
{
    const VidadcSignal *signal = chip->signal;
    const VidadcClampTiming *clamp = &chip->clamp.timing;
    VidadcScopeTiming timing =
        chip->model->ops->scope->timing(chip, scope->frame);
    g_autofree VidadcWire *wire = g_new(VidadcWire, 1);

    scope->separating = timing.separating;
    take_wire(scope, VIDADC_LANE_SLICED, timing.sliced);
    signal->ops->wire(signal, scope->frame, VIDADC_WIRE_HSYNC, wire);
    take_wire(scope, VIDADC_LANE_HSYNC, wire);
    signal->ops->wire(signal, scope->frame, VIDADC_WIRE_VSYNC, wire);
    take_wire(scope, VIDADC_LANE_VSYNC, wire);
    take_field_pin(scope, chip);
    if (timing.coasting) {
        take_lines(
            scope, VIDADC_LANE_COAST,
            (VidadcPulse){ timing.input->origin_fs, timing.input->line_fs },
            timing.input->line_fs, timing.input->lines, timing.coasting, true);
    }
    if (!chip->clamp.floating) {
        take_lines(scope, VIDADC_LANE_CLAMP,
                   (VidadcPulse){ clamp->start_fs, clamp->length_fs },
                   clamp->line_fs, clamp->lines, clamp->held, false);
    }
    take_trace(scope, chip);
    if (timing.samples) {
        take_samples(scope, chip, &timing);
    }
}

VidadcScope *vidadc_scope_look(VidadcChip *chip, int64_t frame,
                               int64_t start_fs, int64_t length_fs)
{
    VidadcScope *scope = g_new0(VidadcScope, 1);

    scope->frame = frame;
    scope->start_fs = start_fs;
    scope->length_fs = length_fs;
    scope->samples = g_array_new(false, false, sizeof(VidadcScopeSample));
    for (int id = 0; id < VIDADC_SCOPE_LANES; id++) {
        scope->lanes[id].pulses =
            g_array_new(false, false, sizeof(VidadcPulse));
    }
    if (chip->signal->ops) {
        take_signal(scope, chip);
    }
    return scope;
}

void vidadc_scope_free(VidadcScope *scope)
{
    g_array_unref(scope->samples);
    for (int id = 0; id < VIDADC_SCOPE_LANES; id++) {
        g_array_unref(scope->lanes[id].pulses);
    }
    g_free(scope);
}

VidadcLamps vidadc_chip_lamps(VidadcChip *chip, int64_t now_ns)
{
    return chip->model->ops->scope->lamps(chip, now_ns);
}
