/* SPDX-License-Identifier: MIT */
/* vidadc modes */
#include <json-glib/json-glib.h>
#include <stdio.h>

#include "chip/chip.h"
#include "commands.h"
#include "core/error.h"
#include "machine/mode-argument.h"
#include "source/modes/machines.h"
#include "util/options.h"

typedef struct Choice {
    char *chip;
    GStrv texts;
    gboolean machines;
} Choice;

/* NULL for a mode that is not in the table of machines. */
static const VidadcMachineMode *machine_of(const VidadcMode *mode)
{
    g_autofree char *modeline = vidadc_mode_format(mode);

    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         machine->origin; machine++) {
        g_autofree char *own = g_str_equal(machine->mode.name, mode->name)
                                   ? vidadc_mode_format(&machine->mode)
                                   : NULL;

        if (!g_strcmp0(own, modeline)) {
            return machine;
        }
    }
    return NULL;
}

static double field_hz(const VidadcMode *mode)
{
    return (double)vidadc_mode_field_millihz(mode) / 1000;
}

static void print_row(const VidadcMode *mode)
{
    const VidadcMachineMode *machine = machine_of(mode);

    printf("%-18s %8.3f %8.3f %8.3f  %5d %5d %4d %4d %c  %5d %5d %4d %4d %c",
           mode->name, mode->clock_hz / 1e6,
           mode->clock_hz / 1e3 / vidadc_mode_htotal(mode), field_hz(mode),
           vidadc_mode_htotal(mode), mode->hfront, mode->hsync, mode->hback,
           mode->flags & VIDADC_MODE_HSYNC_HIGH ? '+' : '-',
           vidadc_mode_vtotal(mode), mode->vfront, mode->vsync, mode->vback,
           mode->flags & VIDADC_MODE_VSYNC_HIGH ? '+' : '-');
    if (machine) {
        printf("  %dx%d, %s", mode->width,
               mode->height / vidadc_mode_scans(mode), machine->origin);
    }
    printf("%s%s\n", vidadc_mode_scans(mode) == 2 ? "  (double scan)" : "",
           mode->flags & VIDADC_MODE_COMPOSITE ? "  (composite sync)" : "");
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
    const VidadcMachineMode *machine = machine_of(mode);
    g_autofree char *modeline = vidadc_mode_format(mode);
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
    json_object_set_boolean_member(object, "double_scan",
                                   vidadc_mode_scans(mode) == 2);
    json_object_set_boolean_member(object, "composite",
                                   !!(mode->flags & VIDADC_MODE_COMPOSITE));
    json_object_set_string_member(object, "modeline", modeline);
    if (machine) {
        json_object_set_string_member(object, "origin", machine->origin);
        json_object_set_string_member(object, "aliases", machine->aliases);
    }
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

static bool read_texts(GArray *modes, char **texts, GError **error)
{
    for (; *texts; texts++) {
        VidadcMode mode;
        g_autofree char *plain =
            mode_argument_read(*texts, *texts, &mode, error);

        if (!plain) {
            return false;
        }
        g_array_append_val(modes, mode);
    }
    return true;
}

static void add_if_taken(GArray *modes, const VidadcChipModel *model,
                         const VidadcMode *mode)
{
    if (!model || vidadc_chip_model_takes(model, mode)) {
        g_array_append_vals(modes, mode, 1);
    }
}

static bool collect(GArray *modes, const Choice *choice, GError **error)
{
    const VidadcChipModel *model =
        choice->chip ? vidadc_chip_model_find(choice->chip, error) : NULL;

    if (choice->chip && !model) {
        return false;
    }
    if (choice->texts) {
        return read_texts(modes, choice->texts, error);
    }
    for (const VidadcMode *mode = vidadc_modes;
         !choice->machines && mode->name[0]; mode++) {
        add_if_taken(modes, model, mode);
    }
    for (const VidadcMachineMode *machine = vidadc_machine_modes;
         (choice->machines || !model) && machine->origin; machine++) {
        add_if_taken(modes, model, &machine->mode);
    }
    return true;
}

int command_modes(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new("[MODE...]");
    g_autoptr(GArray) modes = g_array_new(false, false, sizeof(VidadcMode));
    g_autoptr(GError) error = NULL;
    Choice choice = { 0 };
    gboolean json = false;
    const GOptionEntry entries[] = {
        { "chip", 0, 0, G_OPTION_ARG_FILENAME, &choice.chip,
          "only the standard modes within this chip's range", "NAME" },
        { "machines", 0, 0, G_OPTION_ARG_NONE, &choice.machines,
          "the modes of computers and consoles instead", NULL },
        { "json", 0, 0, G_OPTION_ARG_NONE, &json, "print JSON", NULL },
        { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &choice.texts,
          NULL, NULL },
        { 0 },
    };
    bool good;

    g_option_context_set_summary(
        context, "Lists the modes that have names, or shows what each MODE "
                 "means: a name,\n"
                 "a pasted timing, or a file with one or an EDID.\n"
                 "Vertical blanking is per field, and borders count as porch.");
    g_option_context_set_description(
        context, "Example:\n  vidadc modes XGA 1080i amiga 1024x600\n");
    g_option_context_add_main_entries(context, entries, NULL);
    good = options_parse(context, &argc, &argv, &error) &&
           collect(modes, &choice, &error);
    g_free(choice.chip);
    g_strfreev(choice.texts);
    if (!good) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    (json ? print_json : print_table)(modes);
    return EXIT_OK;
}
