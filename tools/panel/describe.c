/* SPDX-License-Identifier: MIT */
/* The lists from which the page builds its controls, all from the library. */
#include "chip/sync-pins.h"
#include "panel/controls.h"
#include "panel/session.h"
#include "source/modes/machines.h"

static JsonArray *describe_properties(void)
{
    static const char *const types[] = {
        [VIDADC_PROPERTY_TEXT] = "text",     [VIDADC_PROPERTY_BOOL] = "bool",
        [VIDADC_PROPERTY_INT] = "number",    [VIDADC_PROPERTY_SEED] = "seed",
        [VIDADC_PROPERTY_CHOICE] = "choice",
    };
    JsonArray *list = json_array_new();

    for (const VidadcProperty *entry = vidadc_source_properties; entry->name;
         entry++) {
        JsonObject *object = json_object_new();
        JsonArray *choices = json_array_new();

        for (int i = 0; entry->choices && entry->choices[i]; i++) {
            json_array_add_string_element(choices, entry->choices[i]);
        }
        json_object_set_string_member(object, "name", entry->name);
        json_object_set_string_member(object, "help", entry->help);
        json_object_set_string_member(object, "type", types[entry->type]);
        json_object_set_int_member(object, "min", entry->min);
        json_object_set_int_member(object, "max", entry->max);
        json_object_set_array_member(object, "choices", choices);
        json_array_add_object_element(list, object);
    }
    return list;
}

static void add_mode(JsonArray *list, const VidadcMode *mode, const char *group)
{
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "name", mode->name);
    json_object_set_string_member(object, "group", group);
    json_array_add_object_element(list, object);
}

static JsonArray *describe_modes(const VidadcChipModel *model)
{
    JsonArray *list = json_array_new();

    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        add_mode(list, mode,
                 vidadc_chip_model_takes(model, mode) ? "rated" : "unrated");
    }
    for (const VidadcMachineMode *entry = vidadc_machine_modes; entry->origin;
         entry++) {
        add_mode(list, &entry->mode, "machines");
    }
    return list;
}

/* NULL if it has one. */
static const char *why_no_auto(const Session *session)
{
    if (guest_has_auto(session)) {
        return NULL;
    }
    return session->machine->guest == GUEST_LINUX
               ? "Auto is a button of the Linux guest's viewer, which does not "
                 "run with --exec, --stream or --no-driver."
               : "This firmware has no capture device, so it cannot see a "
                 "picture to adjust to.";
}

bool serve_setup(void *data, Request *request, GError **error)
{
    const Session *session = data;
    const Machine *machine = session->machine;
    bool is_linux = machine->guest == GUEST_LINUX;
    JsonObject *setup = json_object_new();

    json_object_set_string_member(setup, "chip", machine->chip->name);
    json_object_set_string_member(setup, "guest",
                                  is_linux ? "Linux" : "firmware");
    json_object_set_string_member(setup, "board", machine->board.name);
    json_object_set_boolean_member(setup, "hasScreen",
                                   session_has_screen(session));
    json_object_set_string_member(setup, "whyNoAuto", why_no_auto(session));
    json_object_set_string_member(
        setup, "fieldPin",
        vidadc_sync_pin_names(machine->chip)[VIDADC_SYNC_PIN_FIELD]);
    json_object_set_int_member(setup, "maxUploadBytes", SERVER_MAX_BODY_BYTES);
    json_object_set_array_member(setup, "properties", describe_properties());
    json_object_set_array_member(setup, "modes", describe_modes(machine->chip));
    controls_describe(machine->chip, setup);
    reply_bytes(request, bytes_of_json(setup));
    return true;
}
