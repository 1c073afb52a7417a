/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "property.h"

void vidadc_class_add_properties(ObjectClass *klass,
                                 const VidadcProperty *table,
                                 ObjectPropertyAccessor *get,
                                 ObjectPropertyAccessor *set)
{
    static const char *const type_names[] = {
        [VIDADC_PROPERTY_TEXT] = "string",   [VIDADC_PROPERTY_BOOL] = "bool",
        [VIDADC_PROPERTY_INT] = "int",       [VIDADC_PROPERTY_SEED] = "uint64",
        [VIDADC_PROPERTY_CHOICE] = "string",
    };

    for (const VidadcProperty *entry = table; entry->name; entry++) {
        g_autofree char *choices =
            entry->choices ? g_strjoinv("|", (char **)entry->choices) : NULL;
        g_autofree char *help =
            g_strjoin(": ", entry->help, choices, (char *)NULL);

        object_class_property_add(klass, entry->name, type_names[entry->type],
                                  get, set, NULL, (void *)entry);
        object_class_property_set_description(klass, entry->name, help);
    }
}

char *vidadc_visit_input(Visitor *v, const char *name,
                         const VidadcProperty *property, Error **errp)
{
    Error *mismatch = NULL;
    char *text = NULL;
    uint64_t seed;
    int64_t number;
    bool flag;

    if (property->type == VIDADC_PROPERTY_BOOL &&
        visit_type_bool(v, name, &flag, &mismatch)) {
        return g_strdup(flag ? "on" : "off");
    }
    if (property->type == VIDADC_PROPERTY_INT &&
        visit_type_int64(v, name, &number, &mismatch)) {
        return g_strdup_printf("%" PRId64, number);
    }
    if (property->type == VIDADC_PROPERTY_SEED &&
        visit_type_uint64(v, name, &seed, &mismatch)) {
        return g_strdup_printf("%" PRIu64, seed);
    }
    /* Any property takes a string, so "off" works in QMP as on the command
     * line. */
    if (visit_type_str(v, name, &text, mismatch ? NULL : errp)) {
        error_free(mismatch);
    } else {
        error_propagate(errp, mismatch);
    }
    return text;
}

void vidadc_visit_output(Visitor *v, const char *name,
                         const VidadcProperty *property, char *text,
                         Error **errp)
{
    bool flag = g_str_equal(text, "on");
    int64_t number = g_ascii_strtoll(text, NULL, 10);
    uint64_t seed = g_ascii_strtoull(text, NULL, 10);

    switch (property->type) {
    case VIDADC_PROPERTY_BOOL:
        visit_type_bool(v, name, &flag, errp);
        break;
    case VIDADC_PROPERTY_INT:
        visit_type_int64(v, name, &number, errp);
        break;
    case VIDADC_PROPERTY_SEED:
        visit_type_uint64(v, name, &seed, errp);
        break;
    default:
        visit_type_str(v, name, &text, errp);
    }
}

void vidadc_propagate(Error **errp, GError *error)
{
    if (error) {
        error_setg(errp, "%s", error->message);
        g_error_free(error);
    }
}
