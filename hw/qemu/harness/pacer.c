/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-pacer: pauses the machine at a chosen virtual time. With
 * -icount that is the same instruction in every run, so whatever is done over
 * QMP during the pause is repeatable.
 *
 * With a character device it holds the processors instead, from time 0 on,
 * and writes a byte there each time. The machine then counts as running, so
 * GDB, the window and the user's monitor notice nothing. While it holds them,
 * it can mark the machine's state, and later go back to that.
 */
#include "qemu/osdep.h"
#include "chardev/char-fe.h"
#include "hw/core/cpu.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/main-loop.h"
#include "system/runstate.h"
#include "../devices.h"
#include "rewind.h"

#define TYPE_VIDADC_PACER "vidadc-pacer"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcPacer, VIDADC_PACER)

/* Other work for the processors waits this long at most. */
#define HOLD_WAIT_MS 10

struct VidadcPacer {
    DeviceState parent_obj;

    CharBackend notices;
    bool holding, hold_queued;

    QEMUTimer alarm;
    /*
     * The main loop takes a while to act on the alarm. -icount never passes a
     * pending timer, so one on a list that nobody runs holds the clock still.
     */
    QEMUTimerListGroup never_run;
    QEMUTimer barrier;

    VidadcRewind *mark;
};

static void do_nothing(CPUState *cpu, run_on_cpu_data data)
{
}

/* At the barrier the processors' thread would spin; here it sleeps. */
static void hold(CPUState *cpu, run_on_cpu_data data)
{
    VidadcPacer *s = data.host_ptr;
    CPUState *each;

    while (s->holding && !cpu->stop && runstate_is_running()) {
        /* With work in the queue, the main loop leaves the clock alone. */
        async_run_on_cpu(cpu, do_nothing, RUN_ON_CPU_NULL);
        qemu_cond_timedwait_bql(cpu->halt_cond, HOLD_WAIT_MS);
        /* A screendump, for one, waits for such work. */
        CPU_FOREACH(each)
        {
            process_queued_cpu_work(each);
        }
    }
    s->hold_queued = false;
}

static void queue_hold(VidadcPacer *s)
{
    if (s->holding && !s->hold_queued) {
        s->hold_queued = true;
        async_run_on_cpu(first_cpu, hold, RUN_ON_CPU_HOST_PTR(s));
    }
}

static void on_alarm(void *opaque)
{
    VidadcPacer *s = opaque;

    if (qemu_chr_fe_backend_connected(&s->notices)) {
        s->holding = true;
        queue_hold(s);
        qemu_chr_fe_write_all(&s->notices, (const uint8_t *)"\n", 1);
    } else {
        qemu_system_vmstop_request_prepare();
        qemu_system_vmstop_request(RUN_STATE_PAUSED);
    }
}

static void ignore_timers(void *opaque, QEMUClockType type)
{
}

static void on_state_change(void *opaque, bool running, RunState state)
{
    VidadcPacer *s = opaque;

    if (s->holding) {
        queue_hold(s);
    } else if (!running && !timer_pending(&s->alarm)) {
        timer_del(&s->barrier);
    }
}

static void run_until(VidadcPacer *s, int64_t time_ns)
{
    timer_mod(&s->barrier, time_ns);
    timer_mod(&s->alarm, time_ns);
    if (s->holding) {
        s->holding = false;
        qemu_cpu_kick(first_cpu);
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
    run_until(s, time_ns);
}

static void mark(CPUState *cpu, run_on_cpu_data data)
{
    VidadcPacer *s = data.host_ptr;

    s->mark = vidadc_rewind_mark();
}

static void rewind_to_mark(CPUState *cpu, run_on_cpu_data data)
{
    VidadcPacer *s = data.host_ptr;

    vidadc_rewind(s->mark);
    timer_mod(&s->barrier, vidadc_now_ns());
}

/*
 * A virtio GPU adds what it loads to the pictures that it has. Its reset needs
 * the main loop's thread.
 */
static int reset_virtio(Object *object, void *unused)
{
    if (object_dynamic_cast(object, "virtio-mmio")) {
        device_cold_reset(DEVICE(object));
    }
    return 0;
}

static void set_state(Object *obj, const char *word, Error **errp)
{
    VidadcPacer *s = VIDADC_PACER(obj);

    if (!s->holding || !g_str_equal(word, s->mark ? "rewind" : "mark")) {
        error_setg(errp, "state takes 'mark' once and then 'rewind', while the "
                         "processors are held");
        return;
    }
    if (s->mark) {
        object_child_foreach_recursive(qdev_get_machine(), reset_virtio, NULL);
    }
    run_on_cpu(first_cpu, s->mark ? rewind_to_mark : mark,
               RUN_ON_CPU_HOST_PTR(s));
}

static void pacer_realize(DeviceState *dev, Error **errp)
{
    VidadcPacer *s = VIDADC_PACER(dev);
    bool holds = qemu_chr_fe_backend_connected(&s->notices);

    if (holds && (!first_cpu || !icount_enabled())) {
        error_setg(errp, "chardev needs a processor, and -icount");
        return;
    }
    timer_init_ns(&s->alarm, QEMU_CLOCK_VIRTUAL, on_alarm, s);
    timerlistgroup_init(&s->never_run, ignore_timers, NULL);
    timer_init_full(&s->barrier, &s->never_run, QEMU_CLOCK_VIRTUAL, SCALE_NS, 0,
                    on_alarm, s);
    qemu_add_vm_change_state_handler(on_state_change, s);
    if (holds) {
        run_until(s, 0);
    }
}

static const Property pacer_properties[] = {
    DEFINE_PROP_CHR("chardev", VidadcPacer, notices),
};

static void pacer_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "pauses the machine at a virtual time";
    dc->realize = pacer_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, pacer_properties);
    object_class_property_add(klass, "now-ns", "int", get_now, NULL, NULL,
                              NULL);
    object_class_property_add(klass, "pause-at-ns", "int", NULL, set_pause,
                              NULL, NULL);
    object_class_property_add_str(klass, "state", NULL, set_state);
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
