/* SPDX-License-Identifier: MIT */
#include "test/corner.h"

#include <inttypes.h>

#include "core/random.h"

/* VESA allows the pixel clock 0.5%. */
#define CLOCK_ERROR_PPM 5000
#define LEVEL_PERCENT 5
#define MAX_PLUG_DELAY_US 100000
#define CHIP_SEEDS 1000000
#define PSNR_DB 40

CornerCentre corner_centre(const VidadcSource *source)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(source);
    VidadcFlaws flaws =
        vidadc_settings_flaws(plan->settings, plan->mode->clock_hz);

    return (CornerCentre){
        .seed = (uint64_t)plan->settings->seed,
        .pixel_ps = vidadc_source_signal(source)->step_fs / VIDADC_FS_PER_PS,
        .level_mv = plan->settings->level_mv,
        .clock_error_ppm = flaws.clock_error_ppm,
    };
}

static uint64_t next(uint64_t *bits)
{
    return *bits = vidadc_mix(*bits);
}

/* Within @spread of @centre, as far as the source's property goes. */
static int64_t draw(uint64_t *bits, const char *name, int64_t centre,
                    int64_t spread)
{
    const VidadcProperty *property =
        vidadc_property_find(vidadc_source_properties, name, NULL);
    int64_t value = centre + vidadc_random_within(next(bits), spread);

    return CLAMP(value, property->min, property->max);
}

Corner corner_draw(const CornerCentre *centre, int number)
{
    uint64_t bits = vidadc_mix(centre->seed) + (uint64_t)number;
    int64_t skew_ps = draw(&bits, "skew-ps", 0, centre->pixel_ps / 2);
    int64_t level_mv = draw(&bits, "level-mv", centre->level_mv,
                            centre->level_mv * LEVEL_PERCENT / 100);
    int64_t error_ppm = draw(&bits, "clock-error-ppm", centre->clock_error_ppm,
                             CLOCK_ERROR_PPM);
    Corner corner = { .plug_delay_ns =
                          (int64_t)(next(&bits) % MAX_PLUG_DELAY_US) * 1000 };

    g_snprintf(corner.chip, sizeof(corner.chip), "part=worst,seed=%" PRIu64,
               next(&bits) % CHIP_SEEDS);
    g_snprintf(corner.source, sizeof(corner.source),
               "skew-ps=%" PRId64 ",level-mv=%" PRId64
               ",clock-error-ppm=%" PRId64,
               skew_ps, level_mv, error_ppm);
    return corner;
}

FrameTolerance corner_tolerance(FrameTolerance written)
{
    return (FrameTolerance){
        .min_psnr_db = written.min_psnr_db ? written.min_psnr_db : PSNR_DB,
        .levels = written.levels == LEVELS_ANY ? LEVELS_ANY : LEVELS_UNCLIPPED,
    };
}
