/* SPDX-License-Identifier: MIT */
#include "analog/slicer.h"

#include "core/random.h"

/* The comparator's filter keeps noise from reaching further than this. */
#define NOISE_REACH_RMS 2

/* With the threshold above black, the dark parts of the picture pass for sync.
 */
static void slice_picture(VidadcSampler *sampler, int64_t frame, int32_t level,
                          VidadcWire *out)
{
    const VidadcSignal *signal = sampler->signal;
    int64_t count = signal->frame_fs / signal->step_fs, dark_from = 0;

    vidadc_wire_init(out, signal->frame_fs, false);
    for (int64_t done = 0; done < count; done += VIDADC_SAMPLER_STEPS) {
        int part = (int)MIN(count - done, VIDADC_SAMPLER_STEPS);

        vidadc_sampler_fetch(sampler, frame, done, part);
        for (int i = 0; i < part; i++) {
            if (sampler->steps[VIDADC_GREEN][i] <= level) {
                continue;
            }
            if (dark_from < done + i) {
                vidadc_wire_add(out, dark_from * signal->step_fs,
                                (done + i - dark_from) * signal->step_fs);
            }
            dark_from = done + i + 1;
        }
    }
    vidadc_wire_add(out, dark_from * signal->step_fs,
                    (count - dark_from) * signal->step_fs);
    vidadc_wire_close(out);
}

/*
 * Noise that crosses a threshold near the tip splits a pulse, and near blanking
 * level it adds one in the porch. A pulse is struck with a chance that is the
 * square of @depth / @reach.
 */
static int add_false_pulses(const VidadcSignal *signal, const VidadcWire *clean,
                            bool near_tip, int64_t depth, int64_t reach,
                            VidadcWire *out)
{
    int64_t step_fs = signal->step_fs;

    vidadc_wire_init(out, clean->period_fs, clean->pulses_high);
    for (int i = 0; i < clean->count; i++) {
        VidadcPulse pulse = clean->pulses[i];
        int64_t end_fs = pulse.start_fs + pulse.width_fs;
        int64_t room_fs =
            near_tip ? pulse.width_fs
                     : MIN(pulse.width_fs,
                           vidadc_wire_next_start_fs(clean, i) - end_fs);
        int64_t places = room_fs / step_fs - 2;
        uint64_t bits =
            vidadc_random(signal->seed, VIDADC_RANDOM_SLICER, (uint64_t)i);
        int64_t at_fs = (1 + (int64_t)(bits >> 32) % MAX(places, 1)) * step_fs;

        if (places < 1 || (uint32_t)bits % (reach * reach) >= depth * depth) {
            vidadc_wire_add(out, pulse.start_fs, pulse.width_fs);
        } else if (near_tip) {
            vidadc_wire_add(out, pulse.start_fs, at_fs);
            vidadc_wire_add(out, pulse.start_fs + at_fs + step_fs,
                            pulse.width_fs - at_fs - step_fs);
        } else {
            vidadc_wire_add(out, pulse.start_fs, pulse.width_fs);
            vidadc_wire_add(out, end_fs + at_fs, step_fs);
        }
    }
    return out->count - clean->count;
}

int vidadc_slice_green(VidadcSampler *sampler, int64_t frame, int32_t threshold,
                       VidadcWire *scratch, VidadcWire *out)
{
    const VidadcSignal *signal = sampler->signal;
    int32_t margin = MIN(threshold, signal->sync_depth - threshold);
    int32_t reach = vidadc_level_from_uv(NOISE_REACH_RMS * signal->noise_uv);

    if (signal->sync_depth && margin <= 0) {
        slice_picture(sampler, frame, threshold - signal->sync_depth, out);
    } else if (signal->sync_depth && margin < reach) {
        signal->ops->wire(signal, frame, VIDADC_WIRE_GREEN, scratch);
        return add_false_pulses(signal, scratch, margin == threshold,
                                reach - margin, reach, out);
    } else {
        signal->ops->wire(signal, frame, VIDADC_WIRE_GREEN, out);
    }
    return 0;
}
