/* SPDX-License-Identifier: MIT */
#include "source/settings.h"

#include "core/random.h"
#include "core/wire.h"

#define MEMBER(field) offsetof(VidadcSettings, field)
#define CHOICES(...)            \
    0, 0, (const char *const[]) \
    {                           \
        __VA_ARGS__, NULL       \
    }
#define TEXT(field) VIDADC_PROPERTY_TEXT, MEMBER(field), 0, 0, NULL
#define BOOL(field) VIDADC_PROPERTY_BOOL, MEMBER(field), 0, 0, NULL
#define INT(field, min, max) VIDADC_PROPERTY_INT, MEMBER(field), min, max, NULL
#define CHOICE(field, ...) \
    VIDADC_PROPERTY_CHOICE, MEMBER(field), CHOICES(__VA_ARGS__)

/* qemu-patches/ repeats these names for QEMU's schema. */
const VidadcProperty vidadc_source_properties[] = {
    { "picture", "file to show; empty for the pattern", TEXT(picture) },
    { "pattern", "shown while there is no picture",
      CHOICE(pattern, "bars", "ramp", "checker", "stripes", "black", "white",
             "moving", "card") },
    { "stretch", "whether a picture of another shape fills the screen",
      BOOL(stretch) },
    { "mode", "a mode's name, or its timing", TEXT(mode) },
    { "connected", "whether the cable is plugged in", BOOL(connected) },
    { "sync", "how sync is carried",
      CHOICE(sync, "separate", "composite", "green") },
    { "hsync-polarity", "of the pulses on the Hsync wire",
      CHOICE(hsync_polarity, "auto", "positive", "negative") },
    { "vsync-polarity", "of the pulses on the Vsync wire",
      CHOICE(vsync_polarity, "auto", "positive", "negative") },
    { "encoding", "how colour is carried", CHOICE(encoding, "rgb", "ypbpr") },
    /* Together at most 2.8 V, so that any difference fits a VidadcLevel. */
    { "level-mv", "white above black", INT(level_mv, 0, 2000) },
    { "sync-mv", "depth of sync on green", INT(sync_mv, 0, 800) },
    { "quality", "preset for the next eight properties",
      CHOICE(quality, "ideal", "typical", "poor") },
    { "rise-ps", "10% to 90% on a pixel edge; 0 for a quarter-pixel slew",
      INT(flaws.rise_ps, 0, 500000) },
    { "skew-ps", "delay of the video behind sync",
      INT(flaws.skew_ps, -1000000, 1000000) },
    { "echo-ppm", "strength of the cable's echo",
      INT(flaws.echo_ppm, 0, 500000) },
    { "echo-delay-ps", "delay of the cable's echo",
      INT(flaws.echo_delay_ps, 0, 200000) },
    { "noise-uv", "noise, rms", INT(flaws.noise_uv, 0, 200000) },
    { "jitter-ps", "sync jitter, peak to peak",
      INT(flaws.jitter_ps, 0, 100000) },
    { "dc-offset-mv", "voltage of black",
      INT(flaws.dc_offset_mv, -1000, 1000) },
    { "clock-error-ppm", "error of the pixel clock",
      INT(flaws.clock_error_ppm, -100000, 100000) },
    { "copy-protection", "false sync and over-white pulses",
      BOOL(copy_protection) },
    { "wobble-ns", "amplitude of a tape's line-time wobble",
      INT(wobble_ns, 0, 10000) },
    { "head-switch-ns", "timing jump at a tape's head switch",
      INT(head_switch_ns, 0, 10000) },
    { "vsync-missing-every", "every so many fields lack the vertical pulse",
      INT(vsync_missing_every, 0, 10000) },
    { "vsync-false-every", "every so many fields have a false one",
      INT(vsync_false_every, 0, 10000) },
    { "composite-sync", "how Hsync and Vsync are combined",
      CHOICE(composite_sync, "auto", "xor", "and", "unserrated") },
    { "vsync-offset-ns", "delay of Vsync behind Hsync",
      INT(vsync_offset_ns, -64000, 64000) },
    /* From half a line on, the gaps would be the pulses. */
    { "hsync-duty-percent",
      "share of a line that Hsync lasts; 0 for the mode's",
      INT(hsync_duty_percent, 0, 49) },
    { "double-scan", "whether each row is sent twice", BOOL(double_scan) },
    { "short-line-ns", "what one line in each frame lacks",
      INT(short_line_ns, 0, 10000) },
    { "short-line-at", "which line that is, counted from Vsync",
      INT(short_line_at, -VIDADC_MAX_LINES, VIDADC_MAX_LINES) },
    { "extra-line", "whether every second frame has one line more",
      BOOL(extra_line) },
    { "sync-sag-mv", "depth that sync on green loses under a white picture",
      INT(sync_sag_mv, 0, 800) },
    { "skew-drift-ps", "skew that is added as the source warms up",
      INT(skew_drift_ps, -1000000, 1000000) },
    { "warm-up-ms", "time constant of that drift",
      INT(warm_up_ms, 1, 3600000) },
    { "seed", "for everything random", VIDADC_PROPERTY_SEED, MEMBER(seed), 0, 0,
      NULL },
    { 0 },
};

static const VidadcFlaws presets[] = {
    [VIDADC_QUALITY_IDEAL] = { 0 },
    [VIDADC_QUALITY_TYPICAL] = { .rise_ps = 2500,
                                 .echo_ppm = 10000,
                                 .echo_delay_ps = 10000,
                                 .noise_uv = 2000,
                                 .jitter_ps = 400,
                                 .dc_offset_mv = 50,
                                 .clock_error_ppm = 1000 },
    [VIDADC_QUALITY_POOR] = { .rise_ps = 6000,
                              .echo_ppm = 60000,
                              .echo_delay_ps = 30000,
                              .noise_uv = 8000,
                              .jitter_ps = 1500,
                              .dc_offset_mv = 700,
                              .clock_error_ppm = 5000 },
};

void vidadc_settings_init(VidadcSettings *settings)
{
    *settings = (VidadcSettings){
        .picture = g_strdup(""),
        .mode = g_strdup("1024x768@60"),
        .connected = true,
        .level_mv = 700,
        .sync_mv = 300,
        .warm_up_ms = 60000,
    };
    vidadc_settings_follow_preset(settings);
}

void vidadc_settings_copy(VidadcSettings *to, const VidadcSettings *from)
{
    *to = *from;
    to->picture = g_strdup(from->picture);
    to->mode = g_strdup(from->mode);
}

void vidadc_settings_clear(VidadcSettings *settings)
{
    g_clear_pointer(&settings->picture, g_free);
    g_clear_pointer(&settings->mode, g_free);
}

void vidadc_settings_follow_preset(VidadcSettings *settings)
{
    const int64_t preset = VIDADC_FROM_PRESET;

    settings->flaws = (VidadcFlaws){ preset, preset, preset, preset,
                                     preset, preset, preset, preset };
}

static int64_t chosen(int64_t value, int64_t preset)
{
    return value == VIDADC_FROM_PRESET ? preset : value;
}

VidadcFlaws vidadc_settings_flaws(const VidadcSettings *settings,
                                  int64_t clock_hz)
{
    const VidadcFlaws *set = &settings->flaws;
    VidadcFlaws preset = presets[settings->quality];

    if (settings->quality != VIDADC_QUALITY_IDEAL) {
        int64_t half_pixel_ps =
            VIDADC_FS_PER_S / VIDADC_FS_PER_PS / clock_hz / 2;

        preset.skew_ps = vidadc_random_within(
            vidadc_random((uint64_t)settings->seed, VIDADC_RANDOM_SKEW, 0),
            half_pixel_ps);
    }
    return (VidadcFlaws){
        chosen(set->rise_ps, preset.rise_ps),
        chosen(set->skew_ps, preset.skew_ps),
        chosen(set->echo_ppm, preset.echo_ppm),
        chosen(set->echo_delay_ps, preset.echo_delay_ps),
        chosen(set->noise_uv, preset.noise_uv),
        chosen(set->jitter_ps, preset.jitter_ps),
        chosen(set->dc_offset_mv, preset.dc_offset_mv),
        chosen(set->clock_error_ppm, preset.clock_error_ppm),
    };
}
