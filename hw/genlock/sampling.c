/* SPDX-License-Identifier: MIT */
/* When, in each line, the converters sample and the clamp acts. */
#include "genlock/genlock.h"

/* 100 mV falls to half a code of 700 mV in 10 windows of 20 clocks at 108 MHz.
 */
#define CLAMP_TIME_CONSTANT_FS (430 * VIDADC_FS_PER_NS)

GenlockLine genlock_line(Genlock *genlock, int64_t frame, int64_t start_fs)
{
    const GenlockPll *pll = &genlock->pll;
    int64_t since_origin_fs = start_fs - genlock_pll_origin_fs(genlock, frame);
    int64_t number = vidadc_div_round(since_origin_fs, pll->line_fs);

    return (GenlockLine){
        .sweep = {
            .frame = frame,
            .start_fs = start_fs + genlock_pll_error_fs(genlock, frame, number),
            .line_fs = pll->line_fs,
            .clocks = pll->clocks,
            .phase = genlock_get(genlock, GENLOCK_PHASE, GENLOCK_PHASE_STEPS),
        },
        .number = number,
        .input_number = vidadc_div_round(since_origin_fs, MAX(genlock->sync.timing.line_fs, 1)),
    };
}

/* The part of a line in which the CLAMP pin is at its active level. */
static void time_external_clamp(const Genlock *genlock,
                                VidadcClampTiming *timing)
{
    const VidadcTimingPin *pin = &genlock->state.timing_pins.clamp;
    bool rests_high =
        pin->driven ? pin->active_low : genlock->chip.settings.clamp_pin_high;

    if (pin->driven && pin->first < genlock->pll.clocks) {
        timing->start_fs = genlock_clocks_fs(genlock, pin->first);
        timing->length_fs =
            MIN(genlock_clocks_fs(genlock, pin->second), timing->line_fs);
    }
    if (rests_high !=
        genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_CLAMP_LOW)) {
        timing->start_fs += timing->length_fs;
        timing->length_fs = timing->line_fs - timing->length_fs;
    }
}

int64_t genlock_window_start_fs(const Genlock *genlock, int64_t delay_fs)
{
    const VidadcLineTiming *sync = &genlock->sync.timing;
    /* A window in the last quarter of a line serves the next line. */
    int64_t quarter_fs = sync->line_fs / 4;

    return sync->origin_fs - quarter_fs +
           (delay_fs + quarter_fs) % sync->line_fs;
}

void genlock_configure_clamp(Genlock *genlock, int64_t reference_fs)
{
    const uint8_t *regs = genlock->state.regs;
    const VidadcLineTiming *sync = &genlock->sync.timing;
    VidadcClampTiming timing = { .lines = genlock->sync.lines,
                                 .line_fs = sync->line_fs,
                                 .time_constant_fs = CLAMP_TIME_CONSTANT_FS };

    if (genlock_get(genlock, GENLOCK_CONTROL, GENLOCK_CONTROL_CLAMP_EXTERNAL)) {
        time_external_clamp(genlock, &timing);
    } else {
        timing.start_fs =
            reference_fs +
            genlock_clocks_fs(genlock, regs[GENLOCK_CLAMP_PLACEMENT]);
        timing.length_fs =
            MIN(genlock_clocks_fs(genlock, regs[GENLOCK_CLAMP_DURATION]),
                sync->line_fs);
        timing.held = genlock->pll.clamp_held;
    }
    if (timing.lines) {
        timing.start_fs = genlock_window_start_fs(genlock, timing.start_fs);
    }
    vidadc_clamp_configure(&genlock->chip.clamp, &timing);
}
