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
/* Adds to such a list. */
void settings_append(GString *text, const char *name, const char *value);
/* Removes the one of that name, and returns its value or NULL. */
char *settings_take(GArray *settings, const char *name);

/* A 7-bit I2C address, in hexadecimal */
bool bench_read_address(const char *text, int *address, GError **error);
/* "ADDRESS:CHANNEL" of a multiplexer */
bool bench_read_behind(const char *text, int *address, int *channel,
                       GError **error);

typedef struct BenchOptions {
    /* As typed. */
    char *chip_text, *mode_text;
    GStrv chip_texts; /* of the option; the last becomes @chip_text */
    GStrv source_texts;
    bool for_linux;
    bool is_device; /* so its errors name no option */

    /* From bench_options_resolve(): Settings, each name once, all checked. */
    GArray *chip_settings, *source_settings;
    char *name, *behind; /* keys of the chip that are no properties; or NULL */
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

/* For QEMU, with values as the model spells them, which it reads alike */
char *bench_describe_source(const BenchOptions *bench, const char *id);
char *bench_describe_chip(const BenchOptions *bench, const char *id,
                          const char *source_id);

/* Says that only @last counts of the chips that @where has named. */
void bench_tell_of_repeated_chip(const char *where, const char *last);

void bench_options_clear(BenchOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BenchOptions, bench_options_clear)

#endif
