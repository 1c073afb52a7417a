/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-remarks: its property "list" has every remark so far, with the
 * one that was made last at the end. No reset or snapshot changes them.
 * "digitizers" has the QOM path and the name of each in the machine.
 * With this device, equal lines in QEMU's log are counted too.
 */
#include "qemu/osdep.h"
#include "qapi/visitor.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "devices.h"
#include "log-counter.h"
#include "remark.h"

/* A guest can make any number of different ones. */
#define MAX_REMARKS_OF_A_KIND 256

typedef struct Remark {
    const char *kind;
    char *text;
    int64_t count;
} Remark;

static GQueue remarks;

/* NULL if it is new, and there is no room for it */
static Remark *take_remark(const char *kind, const char *text)
{
    int of_its_kind = 0;
    Remark *remark;

    for (GList *link = remarks.tail; link; link = link->prev) {
        remark = link->data;
        if (!g_str_equal(remark->kind, kind)) {
            continue;
        }
        if (g_str_equal(remark->text, text)) {
            g_queue_delete_link(&remarks, link);
            return remark;
        }
        of_its_kind++;
    }
    if (of_its_kind == MAX_REMARKS_OF_A_KIND) {
        return NULL;
    }
    remark = g_new(Remark, 1);
    *remark = (Remark){ kind, g_strdup(text) };
    return remark;
}

void vidadc_board_remark(const char *kind, const char *format, ...)
{
    g_autofree char *text = NULL;
    Remark *remark;
    va_list values;

    va_start(values, format);
    text = g_strdup_vprintf(format, values);
    va_end(values);
    remark = take_remark(kind, text);
    if (remark) {
        g_queue_push_tail(&remarks, remark);
        if (!remark->count++) {
            vidadc_log_unheard(text);
        }
    }
}

static void get_list(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    QList *list = qlist_new();
    QObject *value = QOBJECT(list);

    for (GList *link = remarks.head; link; link = link->next) {
        const Remark *remark = link->data;
        QDict *entry = qdict_new();

        qdict_put_str(entry, "kind", remark->kind);
        qdict_put_str(entry, "text", remark->text);
        qdict_put_int(entry, "count", remark->count);
        qlist_append(list, entry);
    }
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static int add_digitizer(Object *obj, void *list)
{
    if (object_dynamic_cast(obj, TYPE_VIDADC_CHIP)) {
        g_autofree char *path = object_get_canonical_path(obj);
        g_autofree char *name =
            DEVICE(obj)->id
                ? g_strdup(vidadc_device_name(DEVICE(obj)))
                : g_strdup_printf("the %s at %#04x", object_get_typename(obj),
                                  I2C_SLAVE(obj)->address);
        QDict *entry = qdict_new();

        qdict_put_str(entry, "path", path);
        qdict_put_str(entry, "name", name);
        qlist_append((QList *)list, entry);
    }
    return 0;
}

static void get_digitizers(Object *obj, Visitor *v, const char *name,
                           void *opaque, Error **errp)
{
    QList *list = qlist_new();
    QObject *value = QOBJECT(list);

    /* These are the containers of all that -device has added. */
    object_child_foreach(machine_get_container("peripheral"), add_digitizer,
                         list);
    object_child_foreach(machine_get_container("peripheral-anon"),
                         add_digitizer, list);
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static void remarks_realize(DeviceState *dev, Error **errp)
{
    vidadc_log_count_repeats();
}

static void remarks_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "hands out what the board's devices have to say";
    dc->realize = remarks_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    object_class_property_add(klass, "list", "any", get_list, NULL, NULL, NULL);
    object_class_property_add(klass, "digitizers", "any", get_digitizers, NULL,
                              NULL, NULL);
}

static const TypeInfo remarks_types[] = {
    {
        .name = "vidadc-remarks",
        .parent = TYPE_DEVICE,
        .class_init = remarks_class_init,
    },
};

DEFINE_TYPES(remarks_types)
