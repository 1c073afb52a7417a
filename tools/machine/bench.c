/* SPDX-License-Identifier: MIT */
#include "machine/bench.h"

#include <string.h>

#include "core/error.h"
#include "machine/mode-argument.h"

#define DEFAULT_CHIP (vidadc_chip_models[0]->name)

const char *bench_chip_help(void)
{
    g_autoptr(GString) help = g_string_new(DEFAULT_CHIP);

    g_string_append(help, " (default)");
    for (int i = 1; vidadc_chip_models[i]; i++) {
        g_string_append_printf(help, ", %s", vidadc_chip_models[i]->name);
    }
    return g_intern_string(help->str);
}

void bench_options_add(BenchOptions *options, GOptionContext *context)
{
    /* As file names, so that GLib passes the bytes on whatever the locale. */
    const GOptionEntry entries[] = {
        { "chip", 0, 0, G_OPTION_ARG_FILENAME, &options->chip_text,
          bench_chip_help(), "NAME[,KEY=VALUE...]" },
        { "mode", 0, 0, G_OPTION_ARG_FILENAME, &options->mode_text,
          "a name, a pasted timing, or a file with one or an EDID", "MODE" },
        { "source", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->source_texts,
          "properties of the source; may be repeated", "KEY=VALUE[,...]" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
}

static void clear_setting(gpointer data)
{
    Setting *setting = data;

    g_free(setting->name);
    g_free(setting->value);
}

GArray *settings_new(void)
{
    GArray *settings = g_array_new(false, false, sizeof(Setting));

    g_array_set_clear_func(settings, clear_setting);
    return settings;
}

/* A later value replaces an earlier one. */
static void put(GArray *settings, const char *name, const char *value)
{
    Setting setting = { g_strdup(name), g_strdup(value) };

    for (guint i = 0; i < settings->len; i++) {
        if (g_str_equal(g_array_index(settings, Setting, i).name, name)) {
            g_array_remove_index(settings, i);
            break;
        }
    }
    g_array_append_val(settings, setting);
}

/* The text up to the next comma. As in QEMU, two commas stand for one. */
static char *next_item(const char **text)
{
    GString *item = g_string_new(NULL);

    for (; **text; ++*text) {
        if (**text == ',' && *++*text != ',') {
            break;
        }
        g_string_append_c(item, **text);
    }
    return g_string_free(item, false);
}

bool settings_add_list(GArray *settings, const char *option, const char *text,
                       GError **error)
{
    while (*text) {
        g_autofree char *item = next_item(&text);
        char *value = strchr(item, '=');

        if (!value) {
            return vidadc_fail(error, "%s: '%s' is not KEY=VALUE", option,
                               item);
        }
        *value++ = '\0';
        g_strstrip(item);
        put(settings, item,
            g_str_equal(item, "picture") ? value : g_strstrip(value));
    }
    return true;
}

static bool set_chip(VidadcChip *chip, const Setting *setting, GError **error)
{
    static const VidadcProperty address_property = {
        .name = "address", .type = VIDADC_PROPERTY_INT, .max = UINT8_MAX
    };
    int64_t address;

    if (!g_str_equal(setting->name, address_property.name)) {
        return vidadc_chip_set(chip, setting->name, setting->value, error);
    }
    return vidadc_property_parse(&address_property, &address, setting->value,
                                 error) &&
           vidadc_chip_set_address(chip, (unsigned)address, error);
}

static bool resolve_chip(BenchOptions *options, GError **error)
{
    const char *text = options->chip_text ? options->chip_text : DEFAULT_CHIP;
    g_autofree char *name = next_item(&text);
    const VidadcChipModel *model = vidadc_chip_model_find(name, error);

    options->chip_settings = settings_new();
    if (!model ||
        !settings_add_list(options->chip_settings, "--chip", text, error)) {
        return false;
    }
    options->chip = vidadc_chip_new(model);
    for (guint i = 0; i < options->chip_settings->len; i++) {
        if (!set_chip(options->chip,
                      &g_array_index(options->chip_settings, Setting, i),
                      error)) {
            g_prefix_error(error, "--chip: ");
            return false;
        }
    }
    return true;
}

/* What the mode turns out to be replaces --mode, since a pipe is read once. */
static bool resolve_mode(BenchOptions *options, GError **error)
{
    const GArray *settings = options->source_settings;

    for (guint i = 0; i < settings->len; i++) {
        Setting *setting = &g_array_index(settings, Setting, i);
        g_autofree char *typed = NULL;

        if (!g_str_equal(setting->name, "mode")) {
            continue;
        }
        typed = setting->value;
        setting->value = mode_argument_read(typed, typed, NULL, error);
        if (!setting->value) {
            return false;
        }
        if (options->mode_text) {
            g_free(options->mode_text);
            options->mode_text = g_strdup(setting->value);
        }
    }
    return true;
}

static bool resolve_source(BenchOptions *options, const char *picture,
                           GError **error)
{
    GArray *settings = options->source_settings = settings_new();

    for (const char *const *pair =
             vidadc_chip_model(options->chip)->source_defaults;
         *pair; pair += 2) {
        put(settings, pair[0], pair[1]);
    }
    for (char **text = options->source_texts; text && *text; text++) {
        if (!settings_add_list(settings, "--source", *text, error)) {
            return false;
        }
    }
    if (options->mode_text) {
        put(settings, "mode", options->mode_text);
    }
    if (picture) {
        put(settings, "picture", picture);
    }
    if (!resolve_mode(options, error)) {
        return false;
    }
    options->source = vidadc_source_new();
    for (guint i = 0; i < settings->len; i++) {
        const Setting *setting = &g_array_index(settings, Setting, i);

        if (!vidadc_source_set(options->source, setting->name, setting->value,
                               0, error)) {
            g_prefix_error(error, "--source: ");
            return false;
        }
    }
    return vidadc_source_start(options->source, 0, error);
}

bool bench_options_resolve(BenchOptions *options, const char *picture,
                           GError **error)
{
    if (picture && !picture[0]) {
        return vidadc_fail(error, "the picture's name is empty");
    }
    return resolve_chip(options, error) &&
           resolve_source(options, picture, error);
}

void bench_options_clear(BenchOptions *options)
{
    g_free(options->chip_text);
    g_free(options->mode_text);
    g_strfreev(options->source_texts);
    g_clear_pointer(&options->chip_settings, g_array_unref);
    g_clear_pointer(&options->source_settings, g_array_unref);
    vidadc_chip_free(options->chip);
    vidadc_source_free(options->source);
    *options = (BenchOptions){ 0 };
}
