/* SPDX-License-Identifier: MIT */
/* The options that say what is on the bench: PICTURE, --chip, --mode, --source.
 */
#ifndef VIDADC_TOOLS_MACHINE_BENCH_H
#define VIDADC_TOOLS_MACHINE_BENCH_H

#include "chip/chip.h"

typedef struct Setting {
    char *name, *value;
} Setting;

typedef struct BenchOptions {
    /* As typed. */
    char *chip_text, *mode_text;
    GStrv source_texts;

    /* From bench_options_resolve(): Settings, each name once, all checked. */
    GArray *chip_settings, *source_settings;
    VidadcChip *chip;     /* with its settings and address; not started */
    VidadcSource *source; /* started at time 0 */
} BenchOptions;

/* Adds the options to @context, whose main group must exist. */
void bench_options_add(BenchOptions *options, GOptionContext *context);

/* @picture may be NULL. What was left out is chosen to suit the chip. */
bool bench_options_resolve(BenchOptions *options, const char *picture,
                           GError **error);

void bench_options_clear(BenchOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BenchOptions, bench_options_clear)

/* The one argument that is left after the options, or NULL, as @picture. */
bool take_picture_argument(int argc, char **argv, const char **picture,
                           GError **error);

#endif
