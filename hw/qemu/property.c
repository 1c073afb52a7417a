/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor-impl.h"
#include "qobject/qbool.h"
#include "qobject/qnum.h"
#include "qobject/qstring.h"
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

/*
 * Any property takes a string, so "off" works in QMP as on the command line.
 * There is no trying one type after another: a failed visit uses up its key.
 */
char *vidadc_visit_input(Visitor *v, const char *name, Error **errp)
{
    QObject *value;
    char *text = NULL;

    /* The visitors that lack type_any hold nothing but text. */
    if (!v->type_any) {
        visit_type_str(v, name, &text, errp);
        return text;
    }
    if (!visit_type_any(v, name, &value, errp)) {
        return NULL;
    }
    switch (qobject_type(value)) {
    case QTYPE_QSTRING:
        text = g_strdup(qstring_get_str(qobject_to(QString, value)));
        break;
    case QTYPE_QNUM:
        text = qnum_to_string(qobject_to(QNum, value));
        break;
    case QTYPE_QBOOL:
        text =
            g_strdup(qbool_get_bool(qobject_to(QBool, value)) ? "on" : "off");
        break;
    default:
        error_setg(errp, "%s must be a string, a number or a boolean", name);
    }
    qobject_unref(value);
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
