/* SPDX-License-Identifier: MIT */
/*
 * What the cable carries from a source to a chip: three voltages and two sync
 * wires, one frame after another. Nothing here names a mode.
 *
 * The voltages are the staircase that a DAC puts out, with the flaws that the
 * DAC and the cable add. Chips read them through analog/, as functions of time.
 */
#ifndef VIDADC_SIGNAL_H
#define VIDADC_SIGNAL_H

#include "core/level.h"
#include "core/wire.h"

static inline int32_t vidadc_level_from_uv(int64_t microvolts)
{
    return (int32_t)vidadc_div_round(microvolts * VIDADC_LEVELS_PER_700_MV,
                                     700000);
}

static inline int32_t vidadc_level_from_mv(int64_t millivolts)
{
    return vidadc_level_from_uv(millivolts * 1000);
}

static inline int vidadc_level_to_mv(int64_t level)
{
    return (int)vidadc_div_round(level * 700, VIDADC_LEVELS_PER_700_MV);
}

typedef enum VidadcWireId {
    VIDADC_WIRE_HSYNC,
    VIDADC_WIRE_VSYNC,
    VIDADC_WIRE_GREEN, /* when green is below blanking level */
} VidadcWireId;

/* For a wire's usual shape, free of the faults that single frames have. */
#define VIDADC_USUAL_FRAME (-1)

typedef struct VidadcSignal VidadcSignal;

typedef struct VidadcSignalOps {
    /* @count steps of each channel from step @first, which wraps around. */
    void (*steps)(const VidadcSignal *signal, int64_t frame, int64_t first,
                  int count, VidadcLevel *const out[VIDADC_CHANNELS]);
    /* Whether steps() would return at once; if not, it soon will. */
    bool (*prepare)(const VidadcSignal *signal, int64_t frame);
    void (*wire)(const VidadcSignal *signal, int64_t frame, VidadcWireId id,
                 VidadcWire *out);
    /* Whether the wires have their usual shape in @frame. */
    bool (*usual_sync)(const VidadcSignal *signal, int64_t frame);
    /*
     * How late sync and video come, together, at a time in or before @frame.
     * Only the differences between answers for the same @frame have a meaning.
     */
    int64_t (*delay_fs)(const VidadcSignal *signal, int64_t frame,
                        int64_t time_fs);
} VidadcSignalOps;

struct VidadcSignal {
    const VidadcSignalOps *ops; /* NULL while nothing is plugged in */
    uint64_t seed;

    int64_t epoch_ns; /* when frame 0 began */
    int64_t frame_ns; /* frame_fs, rounded */
    int64_t frame_fs;
    int64_t step_fs;
    bool still;    /* every frame has the same voltages */
    bool unsteady; /* ops->delay_fs() is not always 0 */

    int32_t sync_depth; /* of the pulses on green; 0 without */
    int32_t dc_step;    /* the last jump in the voltage of black */
    int64_t dc_step_ns;

    int64_t ramp_fs; /* an edge is a straight line, centred on its step */
    int64_t skew_fs; /* delay of the voltages behind the wires */
    int64_t echo_ppm, echo_delay_fs;
    int64_t jitter_fs; /* peak to peak */
    int64_t noise_uv;  /* rms */

    /* What warming up adds to skew_fs in the end; see vidadc_signal_skew_fs().
     */
    int64_t drift_fs;
    int64_t cold_ns, warm_up_ns; /* when that began, and its time constant */
};

static inline int64_t vidadc_signal_frame_at(const VidadcSignal *signal,
                                             int64_t time_ns)
{
    return vidadc_div_floor(time_ns - signal->epoch_ns, signal->frame_ns);
}

/* The frame at @time_ns or, just after a jump in DC level, one without it. */
static inline int64_t vidadc_signal_settled_frame(const VidadcSignal *signal,
                                                  int64_t time_ns)
{
    return vidadc_signal_frame_at(
        signal, signal->dc_step
                    ? MAX(time_ns, signal->dc_step_ns + 2 * signal->frame_ns)
                    : time_ns);
}

/* The virtual time of an instant in a frame. */
static inline int64_t vidadc_signal_time_ns(const VidadcSignal *signal,
                                            int64_t frame, int64_t time_fs)
{
    return signal->epoch_ns + frame * signal->frame_ns +
           vidadc_div_floor(time_fs, VIDADC_FS_PER_NS);
}

/* The skew in @frame. It drifts too slowly to change within one. */
static inline int64_t vidadc_signal_skew_fs(const VidadcSignal *signal,
                                            int64_t frame)
{
    int64_t since_ns, left_q30;

    if (!signal->drift_fs) {
        return signal->skew_fs;
    }
    since_ns = vidadc_signal_time_ns(signal, frame, 0) - signal->cold_ns;
    left_q30 = vidadc_decay_q30(since_ns / 1000, signal->warm_up_ns / 1000);
    return signal->skew_fs + signal->drift_fs -
           vidadc_scale_q30(signal->drift_fs, left_q30);
}

#endif
