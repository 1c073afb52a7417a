/* SPDX-License-Identifier: MIT */
#include "panel/controls.h"

#include "chip/description.h"

static JsonObject *describe_register(const VidadcRegisterName *row)
{
    JsonObject *object = json_object_new();
    JsonArray *fields = json_array_new();

    for (int i = 0; i < VIDADC_MAX_REGISTER_FIELDS && row->fields[i].name;
         i++) {
        JsonObject *field = json_object_new();

        json_object_set_string_member(field, "name", row->fields[i].name);
        json_object_set_int_member(field, "mask", row->fields[i].mask);
        json_array_add_object_element(fields, field);
    }
    json_object_set_int_member(object, "address", row->address);
    json_object_set_boolean_member(object, "isStatus",
                                   row->address == VIDADC_STATUS_BYTE);
    json_object_set_string_member(object, "name", row->name);
    json_object_set_boolean_member(object, "writable",
                                   row->read_only != UINT8_MAX);
    json_object_set_array_member(object, "fields", fields);
    return object;
}

static JsonObject *describe_slider(const VidadcChipModel *model,
                                   const VidadcSlider *slider)
{
    JsonObject *object = json_object_new();
    JsonArray *fields = json_array_new();

    for (const VidadcBits *bits = slider->fields; bits->mask; bits++) {
        g_autofree char *name = vidadc_bits_name(model, *bits);

        json_array_add_string_element(fields, name);
    }
    json_object_set_string_member(object, "label", slider->label);
    json_object_set_array_member(object, "fields", fields);
    json_object_set_string_member(object, "tint",
                                  slider->tint ? slider->tint : "");
    json_object_set_boolean_member(object, "movesSamples",
                                   slider->moves_samples);
    return object;
}

static JsonObject *describe_mistake(const VidadcMistake *mistake)
{
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "name", mistake->name);
    json_object_set_string_member(object, "cause", mistake->cause);
    return object;
}

void controls_describe(const VidadcChipModel *model, JsonObject *setup)
{
    const VidadcChipDescription *details = model->details;
    JsonArray *registers = json_array_new(), *sliders = json_array_new();
    JsonArray *mistakes = json_array_new();

    /* Only the first status byte can be had without changing it. */
    for (int address = 0; address <= VIDADC_STATUS_BYTE; address++) {
        const VidadcRegisterName *row = vidadc_register_find(model, address);

        if (row && row->name) {
            json_array_add_object_element(registers, describe_register(row));
        }
    }
    for (const VidadcSlider *slider = details->sliders; slider->label;
         slider++) {
        json_array_add_object_element(sliders, describe_slider(model, slider));
    }
    for (const VidadcMistake *mistake = details->mistakes; mistake->name;
         mistake++) {
        json_array_add_object_element(mistakes, describe_mistake(mistake));
    }
    json_object_set_array_member(setup, "registers", registers);
    json_object_set_array_member(setup, "sliders", sliders);
    json_object_set_array_member(setup, "mistakes", mistakes);
}

static JsonArray *describe_range(const VidadcSlider *slider,
                                 const VidadcBothEnds *ends)
{
    VidadcRange range = vidadc_slider_range(slider, ends);
    JsonArray *limits = json_array_new();

    json_array_add_int_element(limits, range.min);
    json_array_add_int_element(limits, range.max);
    return limits;
}

void controls_describe_state(const Twin *twin, JsonObject *state)
{
    const VidadcChipDescription *details = twin->machine->chip->details;
    const VidadcBothEnds ends = { twin->source, twin->chip, twin->now_ns };
    g_autofree char *registers =
        vidadc_registers_json(twin->chip, twin->now_ns);
    JsonArray *ranges = json_array_new();

    for (const VidadcSlider *slider = details->sliders; slider->label;
         slider++) {
        json_array_add_array_element(ranges, describe_range(slider, &ends));
    }
    json_object_set_member(state, "registers",
                           json_from_string(registers, NULL));
    json_object_set_array_member(state, "ranges", ranges);
}
