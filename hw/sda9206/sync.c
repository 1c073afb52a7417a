/* SPDX-License-Identifier: MIT */
/*
 * The SYNC input. The board connects it to Y through a capacitor if Y has sync,
 * and otherwise directly to the Hsync wire.
 */
#include "sda9206/sda9206.h"

/* Three tenths of the smallest signal that the input is specified for. */
#define MIN_SYNC_MV 150

bool sda9206_sync_suffices(int32_t depth, int steps)
{
    return vidadc_level_to_mv(depth * sda9206_gain_q16(steps) >> 16) >=
           MIN_SYNC_MV;
}

static bool sync_too_weak(const Sda9206 *sda)
{
    int32_t depth = sda->chip.signal->sync_depth;

    return depth &&
           !sda9206_sync_suffices(
               depth, sda9206_get(sda, SDA9206_GAIN_Y, SDA9206_GAIN_Y_SYNAMP));
}

Sda9206Window sda9206_width_window(uint8_t rate)
{
    /* By 2FH, then by HSWMI or HSWMA. */
    static const int min_ns[2][2] = { { 3000, 1700 }, { 1500, 800 } };
    static const int max_ns[2][2] = { { 6200, 9000 }, { 3100, 4500 } };
    bool two_fh = rate & SDA9206_RATE_2FH;

    return (Sda9206Window){
        VIDADC_FS_PER_NS * min_ns[two_fh][!!(rate & SDA9206_RATE_HSWMI)],
        VIDADC_FS_PER_NS * max_ns[two_fh][!!(rate & SDA9206_RATE_HSWMA)]
    };
}

bool sda9206_width_fits(uint8_t rate, int64_t width_fs)
{
    Sda9206Window window = sda9206_width_window(rate);

    return width_fs >= window.min_fs && width_fs <= window.max_fs;
}

int64_t sda9206_vthre_fs(const Sda9206 *sda)
{
    return VIDADC_FS_PER_NS *
           (sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_VTHRE) ? 11300 : 26600);
}

static void slice(const Sda9206 *sda, int64_t frame, VidadcWire *input,
                  VidadcWire *sync)
{
    const VidadcSignal *signal = sda->chip.signal;
    /* Behind a capacitor and unclamped, the input drifts out of range. */
    bool adrift =
        signal->sync_depth && sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_CLOF);

    if (!signal->ops || adrift || sync_too_weak(sda)) {
        vidadc_wire_init(input, 0, false);
    } else {
        signal->ops->wire(
            signal, frame,
            signal->sync_depth ? VIDADC_WIRE_GREEN : VIDADC_WIRE_HSYNC, input);
    }
    vidadc_wire_select_level(
        sync, input, sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_SYPOL));
}

/* The integrator fires in the first of a run of pulses that outlast VTHRE. */
static Sda9206Triggers integrate(const Sda9206 *sda, const VidadcWire *sync)
{
    int64_t threshold_fs = sda9206_vthre_fs(sda);
    Sda9206Triggers triggers = { 0 };

    for (int i = 0; i < sync->count && !sda9206_is_2fh(sda); i++) {
        const VidadcPulse *pulse = &sync->pulses[i];
        int before = i ? i - 1 : sync->count - 1;
        int earlier = before ? before - 1 : sync->count - 1;

        /* Two back, because tri-level sync puts a narrow pulse in between. */
        if (pulse->width_fs >= threshold_fs &&
            sync->pulses[before].width_fs < threshold_fs &&
            sync->pulses[earlier].width_fs < threshold_fs &&
            triggers.count < SDA9206_MAX_TRIGGERS) {
            triggers.time_fs[triggers.count++] = pulse->start_fs + threshold_fs;
        }
    }
    return triggers;
}

Sda9206Triggers sda9206_triggers(Sda9206 *sda, int64_t frame)
{
    const VidadcSignal *signal = sda->chip.signal;
    VidadcWire *scratch = sda->hpll.scratch;

    if (!signal->ops || signal->ops->usual_sync(signal, frame)) {
        return sda->hpll.triggers;
    }
    slice(sda, frame, &scratch[0], &scratch[1]);
    return integrate(sda, &scratch[1]);
}

void sda9206_sync_derive(Sda9206 *sda)
{
    Sda9206Hpll *hpll = &sda->hpll;

    slice(sda, VIDADC_USUAL_FRAME, &hpll->input, &hpll->sync);
    hpll->timing = vidadc_wire_line_timing(&hpll->sync);
    hpll->lines = hpll->timing.lines;
    hpll->triggers = integrate(sda, &hpll->sync);
}
