/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-pacer: pauses the machine at a chosen virtual time. With
 * -icount that is the same instruction in every run, so whatever is done over
 * QMP during the pause is repeatable.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "system/runstate.h"
#include "devices.h"

#define TYPE_VIDADC_PACER "vidadc-pacer"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcPacer, VIDADC_PACER)

struct VidadcPacer {
    DeviceState parent_obj;

    QEMUTimer alarm;
    /*
     * The main loop takes a while to act on the alarm. -icount never passes a
     * pending timer, so one on a list that nobody runs holds the clock still.
     */
    QEMUTimerListGroup never_run;
    QEMUTimer barrier;
};

static void request_pause(void *opaque)
{
    qemu_system_vmstop_request_prepare();
    qemu_system_vmstop_request(RUN_STATE_PAUSED);
}

static void ignore_timers(void *opaque, QEMUClockType type)
{
}

static void lift_barrier(void *opaque, bool running, RunState state)
{
    VidadcPacer *s = opaque;

    if (!running && !timer_pending(&s->alarm)) {
        timer_del(&s->barrier);
    }
}

static void get_now(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    int64_t now_ns = vidadc_now_ns();

    visit_type_int64(v, name, &now_ns, errp);
}

static void set_pause(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    VidadcPacer *s = VIDADC_PACER(obj);
    int64_t time_ns;

    if (!visit_type_int64(v, name, &time_ns, errp)) {
        return;
    }
    if (!DEVICE(s)->realized || time_ns < 0) {
        error_setg(errp, "%s takes a time from 0 on, over QMP", name);
        return;
    }
    timer_mod(&s->barrier, time_ns);
    timer_mod(&s->alarm, time_ns);
}

static void pacer_realize(DeviceState *dev, Error **errp)
{
    VidadcPacer *s = VIDADC_PACER(dev);

    timer_init_ns(&s->alarm, QEMU_CLOCK_VIRTUAL, request_pause, s);
    timerlistgroup_init(&s->never_run, ignore_timers, NULL);
    timer_init_full(&s->barrier, &s->never_run, QEMU_CLOCK_VIRTUAL, SCALE_NS, 0,
                    request_pause, s);
    qemu_add_vm_change_state_handler(lift_barrier, s);
}

static void pacer_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "pauses the machine at a virtual time";
    dc->realize = pacer_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    object_class_property_add(klass, "now-ns", "int", get_now, NULL, NULL,
                              NULL);
    object_class_property_add(klass, "pause-at-ns", "int", NULL, set_pause,
                              NULL, NULL);
}

static const TypeInfo pacer_types[] = {
    {
        .name = TYPE_VIDADC_PACER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcPacer),
        .class_init = pacer_class_init,
    },
};

DEFINE_TYPES(pacer_types)
