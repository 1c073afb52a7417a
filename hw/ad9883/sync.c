/* SPDX-License-Identifier: MIT */
/* Sync processing: the slicer, the two muxes, polarity and the separator. */
#include "ad9883/ad9883.h"

#include "analog/slicer.h"

#define SOG_MAX_MV 330
#define SOG_STEP_MV 10
#define SOG_LOWEST_SETTING 31
#define SOG_LOWEST_MV 10

int ad9883_sog_threshold_mv(int setting)
{
    return setting == SOG_LOWEST_SETTING ? SOG_LOWEST_MV
                                         : SOG_MAX_MV - SOG_STEP_MV * setting;
}

static int sog_threshold_mv(const Ad9883 *adc)
{
    return ad9883_sog_threshold_mv(
        ad9883_get(adc, AD9883_SOG, AD9883_SOG_THRESHOLD));
}

/* Returns the number of false pulses that noise has made. */
static int read_input(Ad9883 *adc, int64_t frame, VidadcWireId id,
                      VidadcWire *out)
{
    const VidadcSignal *signal = adc->chip.signal;

    if (!signal->ops) {
        vidadc_wire_init(out, 0, false);
    } else if (id == VIDADC_WIRE_GREEN) {
        return vidadc_slice_green(&adc->chip.sampler, frame,
                                  vidadc_level_from_mv(sog_threshold_mv(adc)),
                                  &adc->sync.scratch[0], out);
    } else {
        signal->ops->wire(signal, frame, id, out);
    }
    return 0;
}

bool ad9883_uses_sog(const Ad9883 *adc, bool hsync_seen, bool sog_seen)
{
    if (hsync_seen == sog_seen ||
        ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSYNC_OVERRIDE)) {
        return ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_USE_SOG);
    }
    return sog_seen;
}

bool ad9883_uses_separator(const Ad9883 *adc, bool vsync_seen)
{
    if (ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_VSYNC_OVERRIDE)) {
        return ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_USE_SEPARATOR);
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

static void separate(const Ad9883 *adc, const VidadcWire *composite,
                     VidadcWire *out)
{
    Separator separator = {
        .threshold_fs =
            adc->state.regs[AD9883_SEPARATOR] * AD9883_SEPARATOR_TICK_FS,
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
static void make_field_wire(Ad9883 *adc, const VidadcWire *input,
                            VidadcWire *out)
{
    const VidadcWire *vsync = input;
    VidadcWire *scratch = adc->sync.scratch;

    if (adc->sync.from_separator) {
        vidadc_wire_select_level(out, input, adc->sync.hsync_high);
        separate(adc, out, &scratch[0]);
        vsync = &scratch[0];
    }
    vidadc_wire_select_level(out, vsync, vidadc_wire_active_high(vsync));
    out->pulses_high ^= !ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_VSOUT_TRUE);
}

static VidadcWireId line_input(const Ad9883 *adc)
{
    return adc->sync.from_sog ? VIDADC_WIRE_GREEN : VIDADC_WIRE_HSYNC;
}

/* The active Hsync, with its leading edges as the chip takes them. */
static void make_line_wire(const Ad9883 *adc, const VidadcWire *input,
                           VidadcWire *out)
{
    bool leading_high =
        ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_POLARITY_OVERRIDE)
            ? ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSYNC_HIGH)
            : adc->sync.hsync_high;

    vidadc_wire_select_level(out, input, leading_high);
    out->pulses_high = !ad9883_get(adc, AD9883_SYNC, AD9883_SYNC_HSOUT_LOW);
}

const VidadcWire *ad9883_line_wire(Ad9883 *adc, int64_t frame)
{
    const VidadcSignal *signal = adc->chip.signal;
    Ad9883Sync *sync = &adc->sync;

    if (signal->ops->usual_sync(signal, frame)) {
        return &sync->line;
    }
    if (sync->unusual_frame != frame) {
        read_input(adc, frame, line_input(adc), &sync->scratch[1]);
        make_line_wire(adc, &sync->scratch[1], &sync->unusual_line);
        sync->unusual_frame = frame;
    }
    return &sync->unusual_line;
}

const VidadcWire *ad9883_field_wire(Ad9883 *adc, int64_t frame)
{
    const VidadcSignal *signal = adc->chip.signal;
    Ad9883Sync *sync = &adc->sync;

    if (signal->ops->usual_sync(signal, frame)) {
        return &sync->field;
    }
    read_input(adc, frame,
               sync->from_separator ? line_input(adc) : VIDADC_WIRE_VSYNC,
               &sync->scratch[1]);
    make_field_wire(adc, &sync->scratch[1], &sync->scratch[2]);
    return &sync->scratch[2];
}

void ad9883_sync_derive(Ad9883 *adc, bool new_input)
{
    Ad9883Sync *sync = &adc->sync;
    const VidadcWire *hsync;

    if (new_input) {
        read_input(adc, VIDADC_USUAL_FRAME, VIDADC_WIRE_HSYNC,
                   &sync->hsync_pin);
        read_input(adc, VIDADC_USUAL_FRAME, VIDADC_WIRE_VSYNC,
                   &sync->vsync_pin);
    }
    if (new_input || sync->sog_threshold_mv != sog_threshold_mv(adc)) {
        sync->sog_threshold_mv = sog_threshold_mv(adc);
        sync->false_sog_pulses =
            read_input(adc, VIDADC_USUAL_FRAME, VIDADC_WIRE_GREEN, &sync->sog);
    }
    sync->from_sog =
        ad9883_uses_sog(adc, sync->hsync_pin.count, sync->sog.count);
    sync->from_separator = ad9883_uses_separator(adc, sync->vsync_pin.count);

    hsync = sync->from_sog ? &sync->sog : &sync->hsync_pin;
    sync->hsync_high = hsync->count && vidadc_wire_active_high(hsync);
    make_line_wire(adc, hsync, &sync->line);
    sync->unusual_frame = VIDADC_USUAL_FRAME;
    sync->timing = vidadc_wire_line_timing(&sync->line);
    sync->lines = sync->timing.lines;

    make_field_wire(adc, sync->from_separator ? hsync : &sync->vsync_pin,
                    &sync->field);
    sync->vsout_high = sync->field.count && sync->field.pulses_high;
}
