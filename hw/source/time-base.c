/* SPDX-License-Identifier: MIT */
#include "source/time-base.h"

#include "core/random.h"

/* No multiple of a field, so that the wobble drifts through the picture. */
#define WOBBLE_LINES 211
#define HEAD_SWITCH_LINES_BEFORE_VSYNC 7
#define SINE_ONE 65536

/* Bhaskara's approximation, good to 0.2%. */
static int64_t sine(int64_t position, int64_t period)
{
    int64_t angle = 2 * position % period;
    int64_t arch = angle * (period - angle);
    int64_t size = 16 * arch * SINE_ONE / (5 * period * period - 4 * arch);

    return 2 * position < period ? size : -size;
}

static int64_t tape_delay_fs(const VidadcSyncPlan *plan, int64_t frame,
                             int64_t line)
{
    const VidadcSettings *settings = plan->settings;
    int64_t lines = frame * plan->vtotal + line;
    int64_t start = (int64_t)(vidadc_random((uint64_t)settings->seed,
                                            VIDADC_RANDOM_TAPE, 0) %
                              WOBBLE_LINES);
    /* The two heads take turns, one early and one late. */
    int64_t head = vidadc_div_floor((lines + HEAD_SWITCH_LINES_BEFORE_VSYNC) *
                                        vidadc_mode_vsyncs(plan->mode),
                                    plan->vtotal);

    return settings->wobble_ns * VIDADC_FS_PER_NS *
               sine(vidadc_mod(lines + start, WOBBLE_LINES), WOBBLE_LINES) /
               SINE_ONE +
           settings->head_switch_ns * VIDADC_FS_PER_NS / (head & 1 ? 2 : -2);
}

/* Every line after a short one is early, and stays so. */
static int64_t short_line_delay_fs(const VidadcSyncPlan *plan, int64_t line)
{
    const VidadcSettings *settings = plan->settings;
    int64_t at = vidadc_mod(settings->short_line_at, plan->vtotal);

    return -settings->short_line_ns * VIDADC_FS_PER_NS *
           vidadc_div_ceil(line - at, plan->vtotal);
}

int64_t vidadc_time_base_delay_fs(const VidadcSyncPlan *plan, int64_t frame,
                                  int64_t line)
{
    return tape_delay_fs(plan, frame, line) + short_line_delay_fs(plan, line);
}
