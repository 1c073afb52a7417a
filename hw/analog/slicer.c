/* SPDX-License-Identifier: MIT */
#include "analog/slicer.h"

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

void vidadc_slice_green(VidadcSampler *sampler, int64_t frame,
                        int32_t threshold, VidadcWire *out)
{
    const VidadcSignal *signal = sampler->signal;

    if (signal->sync_depth && threshold >= signal->sync_depth) {
        slice_picture(sampler, frame, threshold - signal->sync_depth, out);
    } else {
        signal->ops->wire(signal, frame, VIDADC_WIRE_GREEN, out);
    }
}
