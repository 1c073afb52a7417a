/* SPDX-License-Identifier: MIT */
/* A bench is a source wired to a chip: PICTURE, --chip, --mode and --source. */
#ifndef VIDADC_TOOLS_MACHINE_BENCH_H
#define VIDADC_TOOLS_MACHINE_BENCH_H

#include "vidadc.h"

typedef struct Setting {
    char *name, *value;
} Setting;

/* An array of Settings, in which a later value replaces an earlier one. */
GArray *settings_new(void);
/* Adds "KEY=VALUE,..."; an error begins with @option. */
bool settings_add_list(GArray *settings, const char *option, const char *text,
                       GError **error);

typedef struct BenchOptions {
    /* As typed. */
    char *chip_text, *mode_text;
    GStrv source_texts;
    bool for_linux;

    /* From bench_options_resolve(): Settings, each name once, all checked. */
    GArray *chip_settings, *source_settings;
    VidadcDigitizer *digitizer; /* at time 0 */
    VidadcChip *chip;           /* these two are its parts */
    VidadcSource *source;
} BenchOptions;

/* The chips' names, for the help of a --chip option */
const char *bench_chip_help(void);

/* Adds the options to @context, whose main group must exist. */
void bench_options_add(BenchOptions *options, GOptionContext *context);

/* @picture may be NULL. What was left out is chosen to suit the chip. */
bool bench_options_resolve(BenchOptions *options, const char *picture,
                           GError **error);

void bench_options_clear(BenchOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BenchOptions, bench_options_clear)

#endif
