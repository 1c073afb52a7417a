/* SPDX-License-Identifier: MIT */
/*
 * VESA's formulas: Coordinated Video Timings, with normal and with reduced
 * blanking, and the Generalized Timing Formula that CVT grew out of.
 */
#include "core/error.h"
#include "core/wire.h"
#include "source/modes/text.h"

#define FS_PER_US (1000 * VIDADC_FS_PER_NS)
#define CELL 8
#define CLOCK_STEP_HZ 250000
#define VFRONT 3
#define MIN_VBACK 7
/* Beyond these the formula has no lines left, or its sums overflow. */
#define MIN_MILLIHZ 10000
#define MAX_MILLIHZ 300000

#define VSYNC_AND_BACK_FS (550 * FS_PER_US)
#define HSYNC_PERCENT 8
/* Blanking is 30% of a line, less 0.3% for each microsecond of it. */
#define BLANKING_PPB 300000000
#define MIN_BLANKING_PPB 200000000
#define BILLION 1000000000

#define REDUCED_VBLANK_FS (460 * FS_PER_US)
#define REDUCED_HFRONT 48
#define REDUCED_HSYNC 32
#define REDUCED_HBACK 80

#define GTF_VFRONT 1
#define GTF_VSYNC 3
#define GTF_CLOCK_STEP_HZ 1000

/* The length of Vsync tells a monitor the picture's shape. */
static int vsync_lines(const VidadcModeRequest *request)
{
    static const struct {
        int across, down, lines;
    } shapes[] = {
        { 4, 3, 4 }, { 16, 9, 5 }, { 16, 10, 6 }, { 5, 4, 7 }, { 15, 9, 7 }
    };
    const int other_shape = 10;

    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        if (request->height * shapes[i].across / shapes[i].down ==
            request->width) {
            return shapes[i].lines;
        }
    }
    return other_shape;
}

/* With at least @least lines of Vsync and back porch in each field. */
static VidadcAxis vertical(const VidadcModeRequest *request, int64_t least)
{
    int fields = 1 + request->interlaced, vsync = vsync_lines(request);
    int vback = (int)MAX(least - vsync, MIN_VBACK);

    return vidadc_axis(request->height, fields * VFRONT, fields * vsync,
                       fields * vback + request->interlaced);
}

static int64_t field_fs(const VidadcModeRequest *request)
{
    return 1000 * VIDADC_FS_PER_S / request->millihz;
}

static VidadcTiming normal_blanking(const VidadcModeRequest *request)
{
    int fields = 1 + request->interlaced, cells = request->width / CELL;
    int64_t line_fs = (field_fs(request) - VSYNC_AND_BACK_FS) * fields /
                      (request->height + fields * VFRONT + request->interlaced);
    int64_t blanking_ppb =
        MAX(BLANKING_PPB - 3 * line_fs / 1000, MIN_BLANKING_PPB);
    int hback =
        CELL * (int)(cells * blanking_ppb / (BILLION - blanking_ppb) / 2);
    int total = cells * CELL + 2 * hback;
    int hsync = total * HSYNC_PERCENT / 100 / CELL * CELL;

    return (VidadcTiming){
        .clock_hz =
            total * (VIDADC_FS_PER_S / CLOCK_STEP_HZ) / line_fs * CLOCK_STEP_HZ,
        .h = vidadc_axis(request->width, hback - hsync, hsync, hback),
        .v = vertical(request, VSYNC_AND_BACK_FS / line_fs + 1),
        .flags = VIDADC_MODE_VSYNC_HIGH,
    };
}

static VidadcTiming reduced_blanking(const VidadcModeRequest *request)
{
    int fields = 1 + request->interlaced;
    int64_t line_fs =
        (field_fs(request) - REDUCED_VBLANK_FS) * fields / request->height;
    VidadcTiming timing = {
        .h = vidadc_axis(request->width, REDUCED_HFRONT, REDUCED_HSYNC,
                         REDUCED_HBACK),
        .v = vertical(request, REDUCED_VBLANK_FS / line_fs + 1 - VFRONT),
        .flags = VIDADC_MODE_HSYNC_HIGH,
    };

    timing.clock_hz = request->millihz * timing.v.total *
                      (timing.h.total / CELL * CELL) / fields / 1000 /
                      CLOCK_STEP_HZ * CLOCK_STEP_HZ;
    return timing;
}

/* Unlike CVT it rounds to the nearest, and it keeps the rate exact. */
static VidadcTiming generalized(const VidadcModeRequest *request)
{
    int fields = 1 + request->interlaced;
    int cells = (int)vidadc_div_round(request->width, CELL);
    int lines = request->height + fields * GTF_VFRONT + request->interlaced;
    int top =
        (int)vidadc_div_round(VSYNC_AND_BACK_FS * lines,
                              (field_fs(request) - VSYNC_AND_BACK_FS) * fields);
    int vtotal = lines + fields * top;
    int64_t blanking_ppb =
        BLANKING_PPB - 3 * field_fs(request) * fields / vtotal / 1000;
    int hback = CELL * (int)vidadc_div_round(cells * blanking_ppb,
                                             2 * (BILLION - blanking_ppb));
    int total = cells * CELL + 2 * hback;
    int hsync = CELL * (int)vidadc_div_round((int64_t)total * HSYNC_PERCENT,
                                             INT64_C(100) * CELL);

    return (VidadcTiming){
        .clock_hz =
            GTF_CLOCK_STEP_HZ *
            vidadc_div_round(request->millihz * total * vtotal,
                             INT64_C(1000) * fields * GTF_CLOCK_STEP_HZ),
        .h = vidadc_axis(cells * CELL, hback - hsync, hsync, hback),
        .v = vidadc_axis(request->height, fields * GTF_VFRONT,
                         fields * GTF_VSYNC,
                         fields * (top - GTF_VSYNC) + request->interlaced),
        .flags = VIDADC_MODE_VSYNC_HIGH,
    };
}

static bool compute(VidadcModeReading *reading,
                    const VidadcModeRequest *request, GError **error)
{
    VidadcTiming timing;

    if (request->width < 1 || request->width > VIDADC_MODE_MAX_WIDTH ||
        request->height < 1 || request->height >= VIDADC_MAX_LINES ||
        request->millihz < MIN_MILLIHZ || request->millihz > MAX_MILLIHZ) {
        return vidadc_fail(error, "the limits are %dx%d, and %d to %d Hz",
                           VIDADC_MODE_MAX_WIDTH, VIDADC_MAX_LINES - 1,
                           MIN_MILLIHZ / 1000, MAX_MILLIHZ / 1000);
    }
    if (request->gtf && request->reduced) {
        return vidadc_fail(error, "only CVT has reduced blanking");
    }
    timing = request->gtf       ? generalized(request)
             : request->reduced ? reduced_blanking(request)
                                : normal_blanking(request);
    timing.flags |= request->interlaced ? VIDADC_MODE_INTERLACED : 0;
    return vidadc_take_timing(reading, &timing, error);
}

bool vidadc_take_formula(VidadcModeReading *reading,
                         const VidadcModeRequest *request, GError **error)
{
    g_autofree char *name = g_strdup_printf(
        "%dx%d%s@%g%s", request->width, request->height,
        request->interlaced ? "i" : "", (double)request->millihz / 1000,
        request->gtf       ? "gtf"
        : request->reduced ? "rb"
                           : "");
    const char *formula = request->gtf ? "GTF" : "CVT";
    g_autofree char *modeline = NULL;

    if (!compute(reading, request, error)) {
        g_prefix_error(error, "%s has no mode %s: ", formula, name);
        return false;
    }
    g_strlcpy(reading->mode.name, name, sizeof(reading->mode.name));
    modeline = vidadc_mode_format(&reading->mode);
    vidadc_remark(reading, "%s is computed by %s: %s", name, formula, modeline);
    return true;
}
