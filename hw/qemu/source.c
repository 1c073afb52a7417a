/* SPDX-License-Identifier: GPL-2.0-or-later */
/* -object vidadc-source */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qom/object_interfaces.h"
#include "devices.h"
#include "property.h"

static void source_get(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    g_autofree char *text = vidadc_source_get(VIDADC_SOURCE(obj)->source, name);

    vidadc_visit_output(v, name, opaque, text, errp);
}

static void report_remark(const char *mode_text)
{
    g_autofree char *remark = NULL;
    VidadcMode mode;

    if (vidadc_mode_read(mode_text, &mode, &remark, NULL) && remark) {
        info_report(TYPE_VIDADC_SOURCE ": %s", remark);
    }
}

static void source_set(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    VidadcSourceObject *s = VIDADC_SOURCE(obj);
    g_autofree char *text = vidadc_visit_input(v, name, errp);
    GError *error = NULL;

    if (text &&
        vidadc_source_set(s->source, name, text, vidadc_now_ns(), &error)) {
        if (g_str_equal(name, "mode")) {
            report_remark(text);
        }
        notifier_list_notify(&s->changed, NULL);
    }
    vidadc_propagate(errp, error);
}

static GBytes *source_save(void *opaque)
{
    return vidadc_source_save(VIDADC_SOURCE(opaque)->source);
}

static bool source_load(void *opaque, GBytes *bytes, GError **error)
{
    VidadcSourceObject *s = opaque;

    if (!vidadc_source_load(s->source, bytes, vidadc_now_ns(), error)) {
        return false;
    }
    notifier_list_notify(&s->changed, s);
    return true;
}

static const VMStateDescription source_vmstate = {
    .name = TYPE_VIDADC_SOURCE,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_VIDADC(source_save, source_load),
                                      VMSTATE_END_OF_LIST() },
};

static void source_complete(UserCreatable *uc, Error **errp)
{
    GError *error = NULL;

    if (vidadc_source_start(VIDADC_SOURCE(uc)->source, vidadc_now_ns(),
                            &error)) {
        vmstate_register_any(NULL, &source_vmstate, uc);
    }
    vidadc_propagate(errp, error);
}

static bool source_in_use(Object *obj)
{
    return !notifier_list_empty(&VIDADC_SOURCE(obj)->changed);
}

COMPAT_DELETE_HOOK(source_can_be_deleted, source_in_use)

static void source_init(Object *obj)
{
    VidadcSourceObject *s = VIDADC_SOURCE(obj);

    s->source = vidadc_source_new();
    notifier_list_init(&s->changed);
}

static void source_finalize(Object *obj)
{
    vmstate_unregister(NULL, &source_vmstate, obj);
    vidadc_source_free(VIDADC_SOURCE(obj)->source);
}

static void source_class_init(ObjectClass *klass, CompatClassData *data)
{
    UserCreatableClass *ucc = USER_CREATABLE_CLASS(klass);

    ucc->complete = source_complete;
    ucc->can_be_deleted = source_can_be_deleted;
    vidadc_class_add_properties(klass, vidadc_source_properties, source_get,
                                source_set);
}

static const TypeInfo source_types[] = {
    {
        .name = TYPE_VIDADC_SOURCE,
        .parent = TYPE_OBJECT,
        .instance_size = sizeof(VidadcSourceObject),
        .instance_init = source_init,
        .instance_finalize = source_finalize,
        .class_init = source_class_init,
        .interfaces = (InterfaceInfo[]){ { TYPE_USER_CREATABLE }, {} },
    },
};

DEFINE_TYPES(source_types)
