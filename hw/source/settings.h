/* SPDX-License-Identifier: MIT */
/* A source's properties; docs/reference/source.md describes them. */
#ifndef VIDADC_SETTINGS_H
#define VIDADC_SETTINGS_H

#include "core/property.h"

typedef enum VidadcPattern {
    VIDADC_PATTERN_BARS,
    VIDADC_PATTERN_RAMP,
    VIDADC_PATTERN_CHECKER,
    VIDADC_PATTERN_STRIPES,
    VIDADC_PATTERN_BLACK,
    VIDADC_PATTERN_WHITE,
    VIDADC_PATTERN_MOVING,
    VIDADC_PATTERN_CARD,
} VidadcPattern;

enum {
    VIDADC_SYNC_SEPARATE,
    VIDADC_SYNC_COMPOSITE,
    VIDADC_SYNC_GREEN
};
enum {
    VIDADC_COMPOSITE_AUTO,
    VIDADC_COMPOSITE_XOR,
    VIDADC_COMPOSITE_AND,
    VIDADC_COMPOSITE_UNSERRATED
};
enum {
    VIDADC_POLARITY_AUTO,
    VIDADC_POLARITY_POSITIVE,
    VIDADC_POLARITY_NEGATIVE
};
enum {
    VIDADC_ENCODING_RGB,
    VIDADC_ENCODING_YPBPR
};
enum {
    VIDADC_QUALITY_IDEAL,
    VIDADC_QUALITY_TYPICAL,
    VIDADC_QUALITY_POOR
};

/* The value of a flaw that the quality preset decides; of sync, the mode. */
#define VIDADC_FROM_PRESET INT64_MIN

typedef struct VidadcFlaws {
    int64_t rise_ps, skew_ps;
    int64_t echo_ppm, echo_delay_ps;
    int64_t noise_uv, jitter_ps;
    int64_t dc_offset_mv, clock_error_ppm;
} VidadcFlaws;

typedef struct VidadcSettings {
    char *picture; /* empty for none */
    char *mode;
    int64_t pattern, connected;
    int64_t sync, hsync_polarity, vsync_polarity;
    int64_t encoding, level_mv, sync_mv;
    int64_t quality;
    VidadcFlaws flaws;
    int64_t copy_protection;
    int64_t wobble_ns, head_switch_ns;
    int64_t vsync_missing_every, vsync_false_every;
    int64_t seed;
    int64_t composite_sync, vsync_offset_ns;
    int64_t hsync_duty_percent, double_scan;
    int64_t short_line_ns, short_line_at;
    int64_t skew_drift_ps, warm_up_ms;
    int64_t stretch, extra_line, sync_sag_mv;
} VidadcSettings;

extern const VidadcProperty vidadc_source_properties[];

void vidadc_settings_init(VidadcSettings *settings);
void vidadc_settings_copy(VidadcSettings *to, const VidadcSettings *from);
void vidadc_settings_clear(VidadcSettings *settings);

/* Hands every flaw back to the quality preset. */
void vidadc_settings_follow_preset(VidadcSettings *settings);

/* The flaws in force: those that were set, and the preset's for the rest. */
VidadcFlaws vidadc_settings_flaws(const VidadcSettings *settings,
                                  int64_t clock_hz);

#endif
