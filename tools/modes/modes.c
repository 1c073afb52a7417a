/* SPDX-License-Identifier: MIT */
/* vidadc modes */
#include <json-glib/json-glib.h>
#include <stdio.h>

#include "chip/chip.h"
#include "commands.h"
#include "core/error.h"
#include "util/options.h"

static double field_hz(const VidadcMode *mode)
{
    return (double)vidadc_mode_field_millihz(mode) / 1000;
}

static void print_row(const VidadcMode *mode)
{
    printf("%-18s %8.3f %8.3f %8.3f  %5d %5d %4d %4d %c  %5d %5d %4d %4d %c\n",
           mode->name, mode->clock_hz / 1e6,
           mode->clock_hz / 1e3 / vidadc_mode_htotal(mode), field_hz(mode),
           vidadc_mode_htotal(mode), mode->hfront, mode->hsync, mode->hback,
           mode->flags & VIDADC_MODE_HSYNC_HIGH ? '+' : '-',
           vidadc_mode_vtotal(mode), mode->vfront, mode->vsync, mode->vback,
           mode->flags & VIDADC_MODE_VSYNC_HIGH ? '+' : '-');
}

static JsonObject *to_json(const VidadcMode *mode)
{
    const struct {
        const char *name;
        int value;
    } numbers[] = {
        { "clock_hz", mode->clock_hz },
        { "width", mode->width },
        { "hfront", mode->hfront },
        { "hsync", mode->hsync },
        { "hback", mode->hback },
        { "htotal", vidadc_mode_htotal(mode) },
        { "height", mode->height },
        { "vfront", mode->vfront },
        { "vsync", mode->vsync },
        { "vback", mode->vback },
        { "vtotal", vidadc_mode_vtotal(mode) },
    };
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "name", mode->name);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        json_object_set_int_member(object, numbers[i].name, numbers[i].value);
    }
    json_object_set_boolean_member(object, "hsync_positive",
                                   !!(mode->flags & VIDADC_MODE_HSYNC_HIGH));
    json_object_set_boolean_member(object, "vsync_positive",
                                   !!(mode->flags & VIDADC_MODE_VSYNC_HIGH));
    json_object_set_boolean_member(object, "interlaced",
                                   vidadc_mode_fields(mode) == 2);
    return object;
}

static void print_json(const GArray *modes)
{
    JsonArray *array = json_array_new();

    for (guint i = 0; i < modes->len; i++) {
        json_array_add_object_element(
            array, to_json(&g_array_index(modes, VidadcMode, i)));
    }
    print_json_array(array);
}

static void print_table(const GArray *modes)
{
    printf("%-18s %8s %8s %8s  %5s %5s %4s %4s    %5s %5s %4s %4s\n", "mode",
           "MHz", "line kHz", "field Hz", "total", "front", "sync", "back",
           "lines", "front", "sync", "back");
    for (guint i = 0; i < modes->len; i++) {
        print_row(&g_array_index(modes, VidadcMode, i));
    }
}

static bool collect(GArray *modes, char **names, const char *chip,
                    GError **error)
{
    const VidadcChipModel *model =
        chip ? vidadc_chip_model_find(chip, error) : NULL;

    if (chip && !model) {
        return false;
    }
    for (char **name = names; name && *name; name++) {
        VidadcMode mode;

        if (!vidadc_mode_parse(*name, &mode, error)) {
            return false;
        }
        g_array_append_val(modes, mode);
    }
    for (const VidadcMode *mode = vidadc_modes; !names && mode->name[0];
         mode++) {
        if (!model || vidadc_chip_model_takes(model, mode)) {
            g_array_append_vals(modes, mode, 1);
        }
    }
    return true;
}

int command_modes(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new("[MODE...]");
    g_autoptr(GArray) modes = g_array_new(false, false, sizeof(VidadcMode));
    g_autoptr(GError) error = NULL;
    g_autofree char *chip = NULL;
    g_auto(GStrv) names = NULL;
    gboolean json = false;
    const GOptionEntry entries[] = {
        { "chip", 0, 0, G_OPTION_ARG_FILENAME, &chip,
          "only the modes within this chip's range", "NAME" },
        { "json", 0, 0, G_OPTION_ARG_NONE, &json, "print JSON", NULL },
        { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &names, NULL,
          NULL },
        { 0 },
    };

    g_option_context_set_summary(
        context, "Lists the standard modes, or shows what each MODE means.\n"
                 "Vertical blanking is per field, and borders count as porch.");
    g_option_context_set_description(context,
                                     "Example:\n  vidadc modes XGA 1080i\n");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!options_parse(context, &argc, &argv, &error) ||
        !collect(modes, names, chip, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    (json ? print_json : print_table)(modes);
    return EXIT_OK;
}
