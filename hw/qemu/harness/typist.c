/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-typist: types at the guest through a character device, a key
 * each millisecond of virtual time. What the host's own input brings arrives
 * at another instruction in every run; this does not.
 */
#include "qemu/osdep.h"
#include "chardev/char.h"
#include "qapi/error.h"
#include "qemu/base64.h"
#include "system/reset.h"
#include "../devices.h"

#define TYPE_VIDADC_TYPIST "vidadc-typist"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcTypist, VIDADC_TYPIST)

#define KEY_NS SCALE_MS

struct VidadcTypist {
    DeviceState parent_obj;

    char *target_id;

    Chardev *target;
    GByteArray *keys;
    guint typed; /* of those */
    uint64_t delivered;
    QEMUTimer next_key;
};

static void forget_keys(VidadcTypist *s)
{
    g_byte_array_set_size(s->keys, 0);
    s->typed = 0;
    timer_del(&s->next_key);
}

static void type_key(void *opaque)
{
    VidadcTypist *s = opaque;

    /* A full receiver loses nothing: the key waits. */
    if (qemu_chr_be_can_write(s->target) > 0) {
        qemu_chr_be_write(s->target, s->keys->data + s->typed++, 1);
        s->delivered++;
    }
    if (s->typed < s->keys->len) {
        timer_mod(&s->next_key, vidadc_now_ns() + KEY_NS);
    } else {
        forget_keys(s);
    }
}

static void add_keys(Object *obj, const char *text, Error **errp)
{
    VidadcTypist *s = VIDADC_TYPIST(obj);
    g_autofree uint8_t *keys = NULL;
    size_t count;

    if (!DEVICE(s)->realized) {
        error_setg(errp, "keys are given over QMP");
        return;
    }
    keys = qbase64_decode(text, -1, &count, errp);
    if (keys && count) {
        g_byte_array_append(s->keys, keys, count);
        timer_mod_anticipate(&s->next_key, vidadc_now_ns() + KEY_NS);
    }
}

/* A user types on while the guest resets, but not into another run. */
static void typist_reset_enter(Object *obj, ResetType type)
{
    if (type == RESET_TYPE_SNAPSHOT_LOAD) {
        forget_keys(VIDADC_TYPIST(obj));
    }
}

static void typist_realize(DeviceState *dev, Error **errp)
{
    VidadcTypist *s = VIDADC_TYPIST(dev);

    s->target = s->target_id ? qemu_chr_find(s->target_id) : NULL;
    if (!s->target) {
        error_setg(errp, "name a character device, with target=ID");
        return;
    }
    object_ref(s->target);
    s->keys = g_byte_array_new();
    timer_init_ns(&s->next_key, QEMU_CLOCK_VIRTUAL, type_key, s);
    object_property_add_uint64_ptr(OBJECT(dev), "delivered", &s->delivered,
                                   OBJ_PROP_FLAG_READ);
    qemu_register_resettable(OBJECT(dev));
}

static const Property typist_properties[] = {
    DEFINE_PROP_STRING("target", VidadcTypist, target_id),
};

static void typist_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "types at the guest in virtual time";
    dc->realize = typist_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, typist_properties);
    RESETTABLE_CLASS(klass)->phases.enter = typist_reset_enter;
    object_class_property_add_str(klass, "keys", NULL, add_keys);
    object_class_property_set_description(klass, "keys",
                                          "more bytes to type, in Base64");
}

static const TypeInfo typist_types[] = {
    {
        .name = TYPE_VIDADC_TYPIST,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcTypist),
        .class_init = typist_class_init,
    },
};

DEFINE_TYPES(typist_types)
