/* SPDX-License-Identifier: MIT */
/* Sync processing: the slicer, the two muxes, polarity and the separator. */
#include "genlock/genlock.h"

#include "analog/slicer.h"

static int sog_threshold_mv(const Genlock *genlock)
{
    return genlock->design->sog_threshold_mv(
        genlock_get(genlock, GENLOCK_SOG, GENLOCK_SOG_THRESHOLD));
}

/* Returns the number of false pulses that noise has made. */
static int read_input(Genlock *genlock, int64_t frame, VidadcWireId id,
                      VidadcWire *out)
{
    const VidadcSignal *signal = genlock->chip.signal;

    if (!signal->ops) {
        vidadc_wire_init(out, 0, false);
    } else if (genlock->sync.setup.open_inputs & 1u << id) {
        vidadc_wire_init(out, signal->frame_fs, false);
    } else if (id == VIDADC_WIRE_GREEN) {
        return vidadc_slice_green(
            &genlock->chip.sampler, frame,
            vidadc_level_from_mv(sog_threshold_mv(genlock)),
            &genlock->sync.scratch[0], out);
    } else {
        signal->ops->wire(signal, frame, id, out);
    }
    return 0;
}

bool genlock_uses_sog(const Genlock *genlock, bool hsync_seen, bool sog_seen)
{
    if (hsync_seen == sog_seen ||
        genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_HSYNC_OVERRIDE)) {
        return genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_USE_SOG);
    }
    return sog_seen;
}

bool genlock_uses_separator(const Genlock *genlock, bool vsync_seen)
{
    if (genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_VSYNC_OVERRIDE)) {
        return genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_USE_SEPARATOR);
    }
    return !vsync_seen;
}

/*
 * The separator's counter runs up while its input differs from its output, and
 * down while they agree. At the threshold the output flips.
 */
typedef struct Separator {
    int64_t threshold_fs, count_fs;
    bool output;
    int64_t rise_fs;
    VidadcWire *out; /* NULL while it only warms up */
} Separator;

static void count(Separator *separator, bool input, int64_t start_fs,
                  int64_t end_fs)
{
    int64_t flip_fs = start_fs + separator->threshold_fs - separator->count_fs;

    if (input == separator->output) {
        separator->count_fs = MAX(separator->count_fs - (end_fs - start_fs), 0);
    } else if (flip_fs >= end_fs) {
        separator->count_fs += end_fs - start_fs;
    } else {
        separator->output = input;
        separator->count_fs = 0;
        if (input) {
            separator->rise_fs = flip_fs;
        } else if (separator->out) {
            vidadc_wire_add(separator->out, separator->rise_fs,
                            flip_fs - separator->rise_fs);
        }
    }
}

static void separate(const Genlock *genlock, const VidadcWire *composite,
                     VidadcWire *out)
{
    Separator separator = {
        .threshold_fs = genlock->state.regs[GENLOCK_SEPARATOR] *
                        genlock->design->separator_tick_fs,
    };

    vidadc_wire_init(out, composite->period_fs, true);
    for (int pass = -1; pass <= 0; pass++) {
        int64_t base_fs = pass * composite->period_fs;

        separator.out = pass ? NULL : out;
        for (int i = 0; i < composite->count; i++) {
            int64_t start_fs = base_fs + composite->pulses[i].start_fs;
            int64_t end_fs = start_fs + composite->pulses[i].width_fs;

            count(&separator, true, start_fs, end_fs);
            count(&separator, false, end_fs,
                  base_fs + vidadc_wire_next_start_fs(composite, i));
        }
    }
}

/* The active Vsync, from the Vsync pin or from the active Hsync's input. */
static void make_field_wire(Genlock *genlock, const VidadcWire *input,
                            VidadcWire *out)
{
    const VidadcWire *vsync = input;
    VidadcWire *scratch = genlock->sync.scratch;

    if (genlock->sync.from_separator) {
        vidadc_wire_select_level(out, input, genlock->sync.hsync_high);
        separate(genlock, out, &scratch[0]);
        vsync = &scratch[0];
    }
    vidadc_wire_select_level(out, vsync, vidadc_wire_active_high(vsync));
    out->pulses_high ^= genlock->sync.setup.vsync_inverted;
}

static VidadcWireId line_input(const Genlock *genlock)
{
    return genlock->sync.from_sog ? VIDADC_WIRE_GREEN : VIDADC_WIRE_HSYNC;
}

/* The active Hsync, with its leading edges as the chip takes them. */
static void make_line_wire(const Genlock *genlock, const VidadcWire *input,
                           VidadcWire *out)
{
    bool leading_high =
        genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_POLARITY_OVERRIDE)
            ? genlock_get(genlock, GENLOCK_SYNC, GENLOCK_SYNC_HSYNC_HIGH)
            : genlock->sync.hsync_high;

    vidadc_wire_select_level(out, input, leading_high);
    out->pulses_high = (leading_high || !genlock->sync.setup.sogout_as_input) ^
                       genlock->sync.setup.sogout_inverted;
}

const VidadcWire *genlock_line_wire(Genlock *genlock, int64_t frame)
{
    const VidadcSignal *signal = genlock->chip.signal;
    GenlockSync *sync = &genlock->sync;

    if (signal->ops->usual_sync(signal, frame)) {
        return &sync->line;
    }
    if (sync->unusual_frame != frame) {
        read_input(genlock, frame, line_input(genlock), &sync->scratch[1]);
        make_line_wire(genlock, &sync->scratch[1], &sync->unusual_line);
        sync->unusual_frame = frame;
    }
    return &sync->unusual_line;
}

const VidadcWire *genlock_field_wire(Genlock *genlock, int64_t frame)
{
    const VidadcSignal *signal = genlock->chip.signal;
    GenlockSync *sync = &genlock->sync;

    if (signal->ops->usual_sync(signal, frame)) {
        return &sync->field;
    }
    read_input(genlock, frame,
               sync->from_separator ? line_input(genlock) : VIDADC_WIRE_VSYNC,
               &sync->scratch[1]);
    make_field_wire(genlock, &sync->scratch[1], &sync->scratch[2]);
    return &sync->scratch[2];
}

void genlock_sync_derive(Genlock *genlock, GenlockSyncSetup setup,
                         bool new_input)
{
    GenlockSync *sync = &genlock->sync;
    const VidadcWire *hsync;

    new_input |= setup.open_inputs != sync->setup.open_inputs;
    sync->setup = setup;
    if (new_input) {
        read_input(genlock, VIDADC_USUAL_FRAME, VIDADC_WIRE_HSYNC,
                   &sync->hsync_pin);
        read_input(genlock, VIDADC_USUAL_FRAME, VIDADC_WIRE_VSYNC,
                   &sync->vsync_pin);
    }
    if (new_input || sync->sog_threshold_mv != sog_threshold_mv(genlock)) {
        sync->sog_threshold_mv = sog_threshold_mv(genlock);
        sync->false_sog_pulses = read_input(genlock, VIDADC_USUAL_FRAME,
                                            VIDADC_WIRE_GREEN, &sync->sog);
    }
    sync->from_sog =
        genlock_uses_sog(genlock, sync->hsync_pin.count, sync->sog.count);
    sync->from_separator =
        genlock_uses_separator(genlock, sync->vsync_pin.count);

    hsync = sync->from_sog ? &sync->sog : &sync->hsync_pin;
    sync->hsync_high = hsync->count && vidadc_wire_active_high(hsync);
    make_line_wire(genlock, hsync, &sync->line);
    sync->unusual_frame = VIDADC_USUAL_FRAME;
    sync->timing = vidadc_wire_line_timing(&sync->line);
    sync->lines = sync->timing.lines;

    make_field_wire(genlock, sync->from_separator ? hsync : &sync->vsync_pin,
                    &sync->field);
}
