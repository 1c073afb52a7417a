/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-tap: hands out the snapshots of a chip and its source, taken
 * at one instant, and the chip's I2C traffic since the last time. From these
 * another process can work out pictures and waveforms while the guest runs on.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "system/runstate.h"
#include "devices.h"

#define TYPE_VIDADC_TAP "vidadc-tap"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcTap, VIDADC_TAP)

struct VidadcTap {
    DeviceState parent_obj;

    VidadcChipDevice *chip;

    uint64_t records_read;
};

/* Takes @bytes. */
static void put_base64(QDict *dict, const char *key, GBytes *bytes)
{
    g_autofree char *text =
        g_base64_encode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));

    qdict_put_str(dict, key, text);
    g_bytes_unref(bytes);
}

static GBytes *picture_path(const VidadcSource *source)
{
    char *path = vidadc_source_get(source, "picture");

    return g_bytes_new_take(path, strlen(path));
}

/* Times and texts in turn. What has left the probe's ring is lost. */
static QList *drain_records(VidadcTap *s)
{
    const VidadcProbe *probe = &s->chip->probe;
    QList *list = qlist_new();

    if (probe->record_count - s->records_read > VIDADC_PROBE_RECORDS) {
        s->records_read = probe->record_count - VIDADC_PROBE_RECORDS;
    }
    for (; s->records_read < probe->record_count; s->records_read++) {
        const VidadcProbeRecord *record =
            &probe->records[s->records_read % VIDADC_PROBE_RECORDS];
        g_autofree char *text = vidadc_probe_describe(probe, record);

        qlist_append_int(list, record->time_ns);
        qlist_append_str(list, text);
    }
    return list;
}

static void get_state(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    VidadcTap *s = VIDADC_TAP(obj);
    QDict *state = qdict_new();
    QObject *value = QOBJECT(state);

    if (DEVICE(s)->realized) {
        const VidadcSource *source = s->chip->source->source;

        qdict_put_int(state, "now-ns", vidadc_now_ns());
        qdict_put_bool(state, "paused", runstate_check(RUN_STATE_PAUSED));
        /* A path need not be UTF-8. */
        put_base64(state, "picture", picture_path(source));
        put_base64(state, "source", vidadc_source_save(source));
        put_base64(state, "chip", vidadc_chip_save(s->chip->chip));
        qdict_put(state, "i2c", drain_records(s));
    }
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static void tap_realize(DeviceState *dev, Error **errp)
{
    VidadcTap *s = VIDADC_TAP(dev);

    if (!s->chip || !s->chip->source) {
        error_setg(errp, "name a chip that has a source, with chip=ID");
    }
}

static const Property tap_properties[] = {
    DEFINE_PROP_LINK("chip", VidadcTap, chip, TYPE_VIDADC_CHIP,
                     VidadcChipDevice *),
};

static void tap_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "hands out the state of a chip and its source";
    dc->realize = tap_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, tap_properties);
    object_class_property_add(klass, "state", "any", get_state, NULL, NULL,
                              NULL);
}

static const TypeInfo tap_types[] = {
    {
        .name = TYPE_VIDADC_TAP,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcTap),
        .class_init = tap_class_init,
    },
};

DEFINE_TYPES(tap_types)
