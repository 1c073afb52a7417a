/* SPDX-License-Identifier: MIT */
#include "source/source.h"

#include <string.h>

#include "core/error.h"
#include "source/dac.h"
#include "source/pictures/picture.h"
#include "source/snapshot.h"
#include "source/time-base.h"

struct VidadcSource {
    VidadcSignal signal; /* first, so that the signal's ops find the source */
    VidadcSettings settings;
    bool started;
    /* The mode and the settings, each with what the other decides for it. */
    VidadcMode mode;
    VidadcSettings in_force; /* shares its texts with settings */
    VidadcPicture picture;
    VidadcCanvas *canvas;  /* for a clip, its first frame */
    VidadcCanvas *doubled; /* with double scan, a still as it is sent */
    VidadcSyncPlan plan;
    VidadcDac dac;
    int32_t dc_level;
};

static const VidadcSource *source_of(const VidadcSignal *signal)
{
    return (const VidadcSource *)signal;
}

const VidadcCanvas *vidadc_source_canvas(const VidadcSource *source,
                                         int64_t frame)
{
    int64_t frame_ns = source->signal.frame_ns;

    return source->picture.clip && frame >= 0
               ? vidadc_clip_frame(source->picture.clip, frame * frame_ns,
                                   frame_ns)
               : source->canvas;
}

static void signal_steps(const VidadcSignal *signal, int64_t frame,
                         int64_t first, int count,
                         VidadcLevel *const out[VIDADC_CHANNELS])
{
    const VidadcSource *source = source_of(signal);

    vidadc_dac_steps(&source->dac, vidadc_source_canvas(source, frame), frame,
                     first, count, out);
}

static bool signal_prepare(const VidadcSignal *signal, int64_t frame)
{
    VidadcClip *clip = source_of(signal)->picture.clip;

    return !clip || frame < 0 ||
           vidadc_clip_prepare(clip, frame * signal->frame_ns);
}

static void signal_wire(const VidadcSignal *signal, int64_t frame,
                        VidadcWireId id, VidadcWire *out)
{
    vidadc_sync_wire(&source_of(signal)->plan, frame, id, signal->step_fs, out);
}

static bool signal_usual_sync(const VidadcSignal *signal, int64_t frame)
{
    return vidadc_sync_is_usual(&source_of(signal)->plan, frame);
}

static int64_t signal_delay_fs(const VidadcSignal *signal, int64_t frame,
                               int64_t time_fs)
{
    const VidadcSyncPlan *plan = &source_of(signal)->plan;

    return vidadc_time_base_delay_fs(
        plan, frame, vidadc_div_round(time_fs, signal->step_fs * plan->htotal));
}

static const VidadcSignalOps signal_ops = {
    .steps = signal_steps,
    .prepare = signal_prepare,
    .wire = signal_wire,
    .usual_sync = signal_usual_sync,
    .delay_fs = signal_delay_fs,
};

static void init_settings(VidadcSettings *settings)
{
    vidadc_settings_init(settings);
    settings->sync = VIDADC_FROM_PRESET;
}

static int64_t sync_in_force(const VidadcSource *source)
{
    if (source->settings.sync != VIDADC_FROM_PRESET) {
        return source->settings.sync;
    }
    return source->mode.flags & VIDADC_MODE_COMPOSITE ? VIDADC_SYNC_COMPOSITE
                                                      : VIDADC_SYNC_SEPARATE;
}

VidadcSource *vidadc_source_new(void)
{
    VidadcSource *source = g_new0(VidadcSource, 1);

    init_settings(&source->settings);
    return source;
}

void vidadc_source_free(VidadcSource *source)
{
    if (source) {
        vidadc_settings_clear(&source->settings);
        vidadc_picture_clear(&source->picture);
        vidadc_canvas_free(source->canvas);
        vidadc_canvas_free(source->doubled);
        g_free(source);
    }
}

static void update_signal(VidadcSource *source, int64_t now_ns)
{
    const VidadcSettings *settings = &source->in_force;
    VidadcFlaws flaws = vidadc_settings_flaws(settings, source->mode.clock_hz);
    VidadcSignal old = source->signal, *signal = &source->signal;
    int64_t step_fs = vidadc_div_round(
        vidadc_div_round(VIDADC_FS_PER_S, source->mode.clock_hz) * VIDADC_PPM,
        VIDADC_PPM + flaws.clock_error_ppm);
    int64_t frame_fs = step_fs * source->plan.htotal * source->plan.vtotal;
    bool unbroken = old.ops && old.frame_fs == frame_fs;
    int32_t dc_level =
        settings->connected ? vidadc_level_from_mv(flaws.dc_offset_mv) : 0;
    bool dc_moved = dc_level != source->dc_level;
    int64_t drift_fs = settings->skew_drift_ps * VIDADC_FS_PER_PS;
    int64_t warm_up_ns = settings->warm_up_ms * VIDADC_NS_PER_MS;
    bool same_drift = drift_fs == old.drift_fs && warm_up_ns == old.warm_up_ns;

    *signal = (VidadcSignal){
        .ops = settings->connected ? &signal_ops : NULL,
        .seed = (uint64_t)settings->seed,
        .epoch_ns = unbroken ? old.epoch_ns : now_ns,
        .frame_ns = vidadc_div_round(frame_fs, VIDADC_FS_PER_NS),
        .frame_fs = frame_fs,
        .step_fs = step_fs,
        .still = !source->canvas->moving && !source->picture.clip &&
                 !settings->vsync_missing_every &&
                 !settings->vsync_false_every && !drift_fs,
        .unsteady = settings->wobble_ns || settings->head_switch_ns ||
                    settings->short_line_ns,
        .sync_depth = settings->sync == VIDADC_SYNC_GREEN
                          ? vidadc_level_from_mv(settings->sync_mv)
                          : 0,
        .dc_step = dc_moved ? dc_level - source->dc_level : old.dc_step,
        .dc_step_ns = dc_moved ? now_ns : old.dc_step_ns,
        /* From 10% to 90% is four fifths of a straight edge. */
        .ramp_fs = flaws.rise_ps ? flaws.rise_ps * VIDADC_FS_PER_PS * 5 / 4
                                 : step_fs / 4,
        .skew_fs = flaws.skew_ps * VIDADC_FS_PER_PS,
        .echo_ppm = flaws.echo_ppm,
        .echo_delay_fs = flaws.echo_delay_ps * VIDADC_FS_PER_PS,
        .jitter_fs = flaws.jitter_ps * VIDADC_FS_PER_PS,
        .noise_uv = flaws.noise_uv,
        .drift_fs = drift_fs,
        .cold_ns = same_drift ? old.cold_ns : now_ns,
        .warm_up_ns = warm_up_ns,
    };
    source->dc_level = dc_level;
}

static bool modify_mode(VidadcMode *mode, const VidadcSettings *settings,
                        GError **error)
{
    if (settings->hsync_duty_percent) {
        int hsync = (int)MAX(
            vidadc_mode_htotal(mode) * settings->hsync_duty_percent / 100, 1);

        mode->hback -= hsync - mode->hsync;
        mode->hsync = hsync;
    }
    if (settings->double_scan) {
        mode->flags |= VIDADC_MODE_DOUBLE_SCAN;
    }
    if (settings->extra_line && vidadc_mode_fields(mode) == 1) {
        mode->flags |= VIDADC_MODE_EXTRA_LINE;
    }
    return vidadc_mode_vtotal(mode) <= VIDADC_MAX_LINES ||
           vidadc_fail(error, "extra-line needs a mode of fewer than %d lines",
                       VIDADC_MAX_LINES / 2);
}

static VidadcCanvas *double_rows(const VidadcCanvas *canvas, int height)
{
    VidadcCanvas *doubled = vidadc_canvas_new(canvas->width, height);

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        for (int row = 0; row < height; row++) {
            memcpy(doubled->planes[channel] + row * canvas->width,
                   vidadc_canvas_row(canvas, channel, 0, row / 2),
                   (size_t)canvas->width);
        }
    }
    return doubled;
}

static void draw(VidadcSource *source, const VidadcMode *mode,
                 const VidadcSettings *settings)
{
    int scans = vidadc_mode_scans(mode);

    vidadc_canvas_free(source->canvas);
    g_clear_pointer(&source->doubled, vidadc_canvas_free);
    source->canvas = vidadc_picture_fit(
        &source->picture, (VidadcPattern)settings->pattern, mode->width,
        (mode->height + scans - 1) / scans, settings->stretch);
    if (scans == 2 && vidadc_source_still(source)) {
        source->doubled = double_rows(source->canvas, mode->height);
    }
}

/* It goes by the mean of the voltage that carries sync. */
static int64_t sag_mv(const VidadcSource *source)
{
    const VidadcCanvas *canvas = source->canvas;
    VidadcLumaWeights luma = source->settings.encoding == VIDADC_ENCODING_YPBPR
                                 ? vidadc_luma_weights(&source->mode)
                                 : (VidadcLumaWeights){ 0 };
    int64_t pixels = (int64_t)canvas->width * canvas->height, sum = 0;

    for (int64_t i = 0; source->settings.sync_sag_mv && i < pixels; i++) {
        sum += canvas->planes[VIDADC_RED][i] * luma.red +
               canvas->planes[VIDADC_BLUE][i] * luma.blue +
               canvas->planes[VIDADC_GREEN][i] *
                   (VIDADC_LUMA_ONE - luma.red - luma.blue);
    }
    return vidadc_div_round(source->settings.sync_sag_mv * sum,
                            pixels * UINT8_MAX * VIDADC_LUMA_ONE);
}

static void take_settings(VidadcSource *source, int64_t now_ns)
{
    source->in_force = source->settings;
    source->in_force.sync = sync_in_force(source);
    source->in_force.sync_mv =
        MAX(source->settings.sync_mv - sag_mv(source), 0);
    source->plan = vidadc_sync_plan(&source->mode, &source->in_force);
    source->dac = vidadc_dac(&source->plan);
    source->started = true;
    update_signal(source, now_ns);
}

/*
 * Takes @next over if its mode and picture are good. With @reload the picture
 * is read again, even under the same name.
 */
static bool apply(VidadcSource *source, VidadcSettings *next, bool reload,
                  int64_t now_ns, GError **error)
{
    VidadcPicture picture = { 0 };
    VidadcMode mode;

    if (!vidadc_mode_parse(next->mode, &mode, error) ||
        !modify_mode(&mode, next, error) ||
        (reload && next->picture[0] &&
         !vidadc_picture_open(&picture, next->picture, error))) {
        return false;
    }
    if (reload) {
        vidadc_picture_clear(&source->picture);
        source->picture = picture;
    }
    /* A clip starts at frame 0. Counting afresh from this one keeps sync
     * steady. */
    if (picture.clip && source->signal.ops) {
        source->signal.epoch_ns = vidadc_signal_time_ns(
            &source->signal, vidadc_signal_frame_at(&source->signal, now_ns),
            0);
    }
    if (reload || next->stretch != source->settings.stretch ||
        mode.width != source->mode.width ||
        mode.height != source->mode.height ||
        vidadc_mode_scans(&mode) != vidadc_mode_scans(&source->mode)) {
        draw(source, &mode, next);
    }
    vidadc_settings_clear(&source->settings);
    vidadc_settings_copy(&source->settings, next);
    source->mode = mode;
    take_settings(source, now_ns);
    return true;
}

bool vidadc_source_start(VidadcSource *source, int64_t now_ns, GError **error)
{
    VidadcSettings next;
    bool applied;

    vidadc_settings_copy(&next, &source->settings);
    applied = apply(source, &next, true, now_ns, error);
    vidadc_settings_clear(&next);
    return applied;
}

bool vidadc_source_set(VidadcSource *source, const char *name, const char *text,
                       int64_t now_ns, GError **error)
{
    const VidadcProperty *property =
        vidadc_property_find(vidadc_source_properties, name, error);
    bool pattern = g_str_equal(name, "pattern");
    VidadcSettings next;
    bool applied;

    if (!property) {
        return false;
    }
    if (!source->started) {
        return vidadc_property_parse(property, &source->settings, text, error);
    }
    /* While running the later word wins: a pattern or preset replaces. */
    vidadc_settings_copy(&next, &source->settings);
    if (pattern) {
        next.picture[0] = '\0';
    } else if (g_str_equal(name, "quality")) {
        vidadc_settings_follow_preset(&next);
    }
    applied = vidadc_property_parse(property, &next, text, error) &&
              apply(source, &next, pattern || g_str_equal(name, "picture"),
                    now_ns, error);
    vidadc_settings_clear(&next);
    return applied;
}

bool vidadc_source_show(VidadcSource *source, const uint8_t *rgb,
                        VidadcSize size, int64_t now_ns, GError **error)
{
    VidadcStill *still = vidadc_still_new(rgb, size, error);

    if (!still) {
        return false;
    }
    vidadc_picture_clear(&source->picture);
    source->picture.still = still;
    g_free(source->settings.picture);
    source->settings.picture = g_strdup(VIDADC_PICTURE_IN_MEMORY);
    draw(source, &source->mode, &source->settings);
    take_settings(source, now_ns);
    return true;
}

char *vidadc_source_get(const VidadcSource *source, const char *name)
{
    const VidadcProperty *property =
        vidadc_property_find(vidadc_source_properties, name, NULL);
    VidadcSettings in_force = source->settings;

    if (!property) {
        return NULL;
    }
    in_force.sync = sync_in_force(source);
    in_force.flaws = vidadc_settings_flaws(
        &in_force, source->started ? source->mode.clock_hz : INT64_MAX);
    return vidadc_property_format(property, &in_force);
}

const VidadcSignal *vidadc_source_signal(const VidadcSource *source)
{
    return &source->signal;
}

const VidadcSyncPlan *vidadc_source_plan(const VidadcSource *source)
{
    return &source->plan;
}

const VidadcCanvas *vidadc_source_still(const VidadcSource *source)
{
    if (source->canvas->moving || source->picture.clip) {
        return NULL;
    }
    return source->doubled ? source->doubled : source->canvas;
}

GBytes *vidadc_source_save(const VidadcSource *source)
{
    return vidadc_source_pack(&source->settings, &source->signal);
}

/* Swaps the name in a snapshot for the path of the picture that is open. */
static bool keep_picture(const VidadcSource *source, VidadcSettings *next,
                         GError **error)
{
    const char *path = source->settings.picture, *slash = strrchr(path, '/');
    g_autofree char *name = vidadc_printable(next->picture);

    if (!g_str_equal(next->picture, slash ? slash + 1 : path)) {
        return vidadc_fail(error,
                           "cannot load the snapshot: it shows '%s', so give "
                           "the source a picture of that name",
                           name);
    }
    g_free(next->picture);
    next->picture = g_strdup(path);
    return true;
}

/* The fuzzer loads a snapshot for every input, and drawing takes time. */
static bool needs_new_pattern(const VidadcSource *source,
                              const VidadcSettings *next)
{
    return !next->picture[0] && (source->settings.picture[0] ||
                                 source->settings.pattern != next->pattern);
}

bool vidadc_source_load(VidadcSource *source, GBytes *bytes, int64_t now_ns,
                        GError **error)
{
    VidadcSignal saved = { 0 };
    VidadcSettings next;
    bool loaded;

    init_settings(&next);
    loaded =
        vidadc_source_unpack(bytes, now_ns, &next, &saved, error) &&
        (!next.picture[0] || keep_picture(source, &next, error)) &&
        apply(source, &next, needs_new_pattern(source, &next), now_ns, error);
    vidadc_settings_clear(&next);
    if (loaded) {
        source->signal.epoch_ns = saved.epoch_ns;
        source->signal.dc_step = saved.dc_step;
        source->signal.dc_step_ns = saved.dc_step_ns;
        source->signal.cold_ns = saved.cold_ns;
    }
    return loaded;
}
