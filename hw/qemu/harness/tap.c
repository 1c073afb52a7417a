/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-tap: hands out the snapshots of a chip and its source, taken
 * at one instant, and the I2C traffic since the last time. From these
 * another process can work out pictures and waveforms while the guest runs on.
 *
 * It also copies the guest's screen into memory that it shares with that
 * process. A screendump would hold up the guest several times as long.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "system/runstate.h"
#include "ui/console.h"
#include "../devices.h"

#define TYPE_VIDADC_TAP "vidadc-tap"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcTap, VIDADC_TAP)

struct VidadcTap {
    DeviceState parent_obj;

    VidadcChipDevice *chip;
    char *display_id;  /* NULL for the first display */
    int32_t screen_fd; /* a file for the screen's pixels, or -1 */

    uint64_t records_read;
    uint32_t *pixels;
    size_t pixel_room;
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

static QDict *describe_record(const VidadcProbe *probe,
                              const VidadcProbeRecord *record)
{
    QDict *dict = qdict_new();

    qdict_put_int(dict, "time-ns", record->time_ns);
    qdict_put_int(dict, "kind", record->event.kind);
    qdict_put_int(dict, "byte", record->event.byte);
    qdict_put_bool(dict, "nacked", record->event.nacked);
    qdict_put_int(dict, "target", record->event.target);
    qdict_put_bool(dict, "poked", record->poked);
    if (record->chip != probe->chip) {
        qdict_put_str(dict, "device", record->device ?: "");
    }
    if (record->event.fault) {
        qdict_put_str(dict, "fault", record->event.fault);
    }
    return dict;
}

/*
 * "i2c-events" has the members of each VidadcBusEvent, and a "device" if it is
 * not for the chip. "i2c" has its time and its text in turn. What has left the
 * probe's ring is lost, and "i2c-lost" says so.
 */
static void drain_records(VidadcTap *s, QDict *state)
{
    const VidadcProbe *probe = &s->chip->probe;
    QList *events = qlist_new(), *texts = qlist_new();
    bool lost = probe->record_count - s->records_read > VIDADC_PROBE_RECORDS;

    qdict_put_bool(state, "i2c-lost", lost);
    if (lost) {
        s->records_read = probe->record_count - VIDADC_PROBE_RECORDS;
    }
    for (; s->records_read < probe->record_count; s->records_read++) {
        const VidadcProbeRecord *record =
            &probe->records[s->records_read % VIDADC_PROBE_RECORDS];
        g_autofree char *text = vidadc_probe_describe(probe, record);

        qlist_append(events, describe_record(probe, record));
        qlist_append_int(texts, record->time_ns);
        qlist_append_str(texts, text);
    }
    qdict_put(state, "i2c-events", events);
    qdict_put(state, "i2c", texts);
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
        drain_records(s, state);
    }
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

/* Copies it as rows of XR24 in the host's byte order, and gives its size. */
static void get_screen(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    VidadcTap *s = VIDADC_TAP(obj);
    QemuConsole *console =
        s->display_id
            ? qemu_console_lookup_by_device_name(s->display_id, 0, NULL)
            : qemu_console_lookup_by_index(0);
    g_autoptr(pixman_image_t) copy = NULL;
    DisplaySurface *surface = NULL;
    int width, height;
    QObject *value;
    QDict *size;

    if (console) {
        graphic_hw_update(console);
        surface = qemu_console_surface(console);
    }
    if (!surface) {
        error_setg(errp, "the guest has no screen");
        return;
    }
    width = surface_width(surface);
    height = surface_height(surface);
    if ((size_t)width * height > s->pixel_room) {
        error_setg(errp, "there is no room for a screen of %dx%d", width,
                   height);
        return;
    }
    copy = pixman_image_create_bits_no_clear(PIXMAN_x8r8g8b8, width, height,
                                             s->pixels,
                                             width * (int)sizeof(*s->pixels));
    pixman_image_composite32(PIXMAN_OP_SRC, surface->image, NULL, copy, 0, 0, 0,
                             0, 0, 0, width, height);
    size = qdict_new();
    qdict_put_int(size, "width", width);
    qdict_put_int(size, "height", height);
    value = QOBJECT(size);
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static void tap_realize(DeviceState *dev, Error **errp)
{
    VidadcTap *s = VIDADC_TAP(dev);
    off_t bytes;

    if (!s->chip || !s->chip->source) {
        error_setg(errp, "name a chip that has a source, with chip=ID");
        return;
    }
    if (s->screen_fd < 0) {
        return;
    }
    bytes = lseek(s->screen_fd, 0, SEEK_END);
    s->pixels =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, s->screen_fd, 0);
    if (s->pixels == MAP_FAILED) {
        error_setg_errno(errp, errno, "cannot map screen-fd");
        return;
    }
    s->pixel_room = bytes / sizeof(*s->pixels);
}

static const Property tap_properties[] = {
    DEFINE_PROP_LINK("chip", VidadcTap, chip, TYPE_VIDADC_CHIP,
                     VidadcChipDevice *),
    DEFINE_PROP_STRING("display", VidadcTap, display_id),
    DEFINE_PROP_INT32("screen-fd", VidadcTap, screen_fd, -1),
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
    object_class_property_add(klass, "screen", "any", get_screen, NULL, NULL,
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
