/* SPDX-License-Identifier: MIT */
#include "machine/bench.h"

#include <string.h>

#include "chip/description.h"
#include "core/error.h"
#include "machine/mode-argument.h"
#include "machine/qemu/process.h"
#include "util/user-files.h"

#define DEFAULT_CHIP (vidadc_chip_models[0]->name)
#define LAST_ADDRESS 0x7f
#define LAST_CHANNEL 7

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
        { "chip", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->chip_texts,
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

char *settings_take(GArray *settings, const char *name)
{
    for (guint i = 0; i < settings->len; i++) {
        Setting *setting = &g_array_index(settings, Setting, i);

        if (g_str_equal(setting->name, name)) {
            char *value = g_steal_pointer(&setting->value);

            g_array_remove_index(settings, i);
            return value;
        }
    }
    return NULL;
}

/* A later value replaces an earlier one. */
static void put(GArray *settings, const char *name, const char *value)
{
    Setting setting = { g_strdup(name), g_strdup(value) };

    g_free(settings_take(settings, name));
    g_array_append_val(settings, setting);
}

bool bench_read_address(const char *text, int *address, GError **error)
{
    const char *digits = g_ascii_strncasecmp(text, "0x", 2) ? text : text + 2;
    guint64 number;

    if (!g_ascii_string_to_unsigned(digits, 16, 1, UINT8_MAX, &number, NULL)) {
        return vidadc_fail(error, "'%s' is not an I2C address such as 0x50",
                           text);
    }
    *address = (int)number;
    return number <= LAST_ADDRESS ||
           vidadc_fail(error,
                       "addresses have 7 bits here, so a data sheet's %#04x is "
                       "%#04x",
                       *address, *address >> 1);
}

bool bench_read_behind(const char *text, int *address, int *channel,
                       GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 0);
    guint64 number;

    if (g_strv_length(parts) != 2 ||
        !g_ascii_string_to_unsigned(parts[1], 10, 0, LAST_CHANNEL, &number,
                                    NULL)) {
        return vidadc_fail(error,
                           "behind takes a multiplexer's address and a channel "
                           "up to %d, as in 0x70:2; not '%s'",
                           LAST_CHANNEL, text);
    }
    *channel = (int)number;
    return bench_read_address(parts[0], address, error);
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

/* What the mode turns out to be replaces --mode, since a pipe is read once. */
static bool resolve_files(BenchOptions *options, GError **error)
{
    const GArray *settings = options->source_settings;

    for (guint i = 0; i < settings->len; i++) {
        Setting *setting = &g_array_index(settings, Setting, i);
        g_autofree char *typed = NULL;

        if (g_str_equal(setting->name, "picture")) {
            user_files_note_input(setting->value);
        }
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

static bool list_source_settings(BenchOptions *options,
                                 const VidadcChipModel *model,
                                 const char *picture, GError **error)
{
    GArray *settings = options->source_settings = settings_new();
    const char *const *pair = options->for_linux && model->details->linux_source
                                  ? model->details->linux_source
                                  : model->source_defaults;

    for (; *pair; pair += 2) {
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
    return resolve_files(options, error);
}

static void add_properties(GStrvBuilder *properties, const char *owner,
                           const GArray *settings)
{
    for (guint i = 0; i < settings->len; i++) {
        const Setting *setting = &g_array_index(settings, Setting, i);
        g_autofree char *name = g_strconcat(owner, "-", setting->name, NULL);

        g_strv_builder_add_many(properties, name, setting->value, NULL);
    }
}

static bool power_up(BenchOptions *options, const VidadcChipModel *model,
                     GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) properties = NULL;
    g_autoptr(GError) cause = NULL;

    add_properties(builder, "chip", options->chip_settings);
    add_properties(builder, "source", options->source_settings);
    properties = g_strv_builder_end(builder);
    options->digitizer = vidadc_digitizer_new(
        model->name, (const char *const *)properties, &cause);
    if (!options->digitizer) {
        /* The options are named as the owners of the properties are. */
        bool names_owner = g_str_has_prefix(cause->message, "chip: ") ||
                           g_str_has_prefix(cause->message, "source: ");

        return vidadc_fail(error, "%s%s",
                           names_owner && !options->is_device ? "--" : "",
                           cause->message);
    }
    options->chip = vidadc_digitizer_chip(options->digitizer);
    options->source = vidadc_digitizer_source(options->digitizer);
    return true;
}

void bench_tell_of_repeated_chip(const char *where, const char *last)
{
    g_autofree char *shown = vidadc_printable(last);

    g_printerr("vidadc: %s names a chip again, and only the last counts: %s; "
               "a further digitizer is a device, as in --device %s@%#04x\n",
               where, shown, DEFAULT_CHIP, vidadc_chip_models[0]->address + 1);
}

static const char *choose_chip(BenchOptions *options)
{
    guint count = options->chip_texts ? g_strv_length(options->chip_texts) : 0;

    if (count) {
        options->chip_text = g_strdup(options->chip_texts[count - 1]);
        g_clear_pointer(&options->chip_texts, g_strfreev);
    }
    if (count > 1) {
        bench_tell_of_repeated_chip("--chip", options->chip_text);
    }
    return options->chip_text ? options->chip_text : DEFAULT_CHIP;
}

bool bench_options_resolve(BenchOptions *options, const char *picture,
                           GError **error)
{
    const char *text = choose_chip(options);
    g_autofree char *name = next_item(&text);
    const VidadcChipModel *model;

    if (picture && !picture[0]) {
        return vidadc_fail(error, "the picture's name is empty");
    }
    model = vidadc_chip_model_find(name, error);
    options->chip_settings = settings_new();
    if (!model ||
        !settings_add_list(options->chip_settings, "--chip", text, error)) {
        return false;
    }
    options->name = settings_take(options->chip_settings, "name");
    options->behind = settings_take(options->chip_settings, "behind");
    return list_source_settings(options, model, picture, error) &&
           power_up(options, model, error);
}

void settings_append(GString *text, const char *name, const char *value)
{
    g_autofree char *quoted = qemu_quote(value);

    g_string_append_printf(text, "%s%s=%s", text->len ? "," : "", name, quoted);
}

char *bench_describe_source(const BenchOptions *bench, const char *id)
{
    GString *text = g_string_new("vidadc-source,id=");

    g_string_append(text, id);
    for (guint i = 0; i < bench->source_settings->len; i++) {
        char *name = g_array_index(bench->source_settings, Setting, i).name;
        g_autofree char *value = vidadc_source_get(bench->source, name);

        settings_append(text, name, value);
    }
    return g_string_free(text, false);
}

char *bench_describe_chip(const BenchOptions *bench, const char *id,
                          const char *source_id)
{
    GString *text = g_string_new(vidadc_chip_model(bench->chip)->name);

    g_string_append_printf(text, ",id=%s,source=%s,address=%#x", id, source_id,
                           vidadc_chip_address(bench->chip));
    for (guint i = 0; i < bench->chip_settings->len; i++) {
        char *name = g_array_index(bench->chip_settings, Setting, i).name;

        if (!g_str_equal(name, "address")) {
            g_autofree char *value = vidadc_chip_get(bench->chip, name);

            settings_append(text, name, value);
        }
    }
    return g_string_free(text, false);
}

void bench_options_clear(BenchOptions *options)
{
    g_free(options->chip_text);
    g_free(options->mode_text);
    g_free(options->name);
    g_free(options->behind);
    g_strfreev(options->chip_texts);
    g_strfreev(options->source_texts);
    g_clear_pointer(&options->chip_settings, g_array_unref);
    g_clear_pointer(&options->source_settings, g_array_unref);
    vidadc_digitizer_free(options->digitizer);
    *options = (BenchOptions){ 0 };
}
