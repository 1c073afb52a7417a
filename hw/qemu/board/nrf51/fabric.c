/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "../lookup.h"
#include "fabric.h"

/* A write throws away what was foreseen, and often another one follows. */
#define STEPS_AFTER_WRITE 16
#define STEPS_AT_LEISURE 1024
#define FORESIGHT_NS NANOSECONDS_PER_SECOND
/* Only on the host's clock can we fall so far behind, and never catch up. */
#define STEPS_BEHIND_AT_MOST 65536

static bool awaits_cycle(const Nrf51Logic *logic)
{
    return logic->ppi.signalled || logic->gpiote.detect_rose;
}

static int64_t next_step_ns(const Nrf51Logic *logic)
{
    int64_t next_ns =
        awaits_cycle(logic)
            ? nrf51_cycle_start_ns(nrf51_cycle_at(logic->now_ns) + 1)
            : NRF51_NEVER;

    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        next_ns = MIN(next_ns, logic->timers[i].due_ns);
    }
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        next_ns = MIN(next_ns, logic->gpiote.due_ns[i]);
    }
    return next_ns;
}

static void step(Nrf51Logic *logic, int64_t time_ns)
{
    uint32_t channels = 0;

    if (awaits_cycle(logic) &&
        nrf51_cycle_at(time_ns) > nrf51_cycle_at(logic->now_ns)) {
        channels = logic->ppi.signalled;
        logic->ppi.signalled = 0;
        nrf51_gpiote_sample_detect(logic);
    }
    logic->now_ns = time_ns;
    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        if (logic->timers[i].due_ns <= time_ns) {
            nrf51_timer_run(logic, i, 0);
        }
    }
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        if (logic->gpiote.due_ns[i] <= time_ns) {
            nrf51_gpiote_sample(logic, i);
        }
    }
    if (channels) {
        nrf51_ppi_trigger(logic, channels);
    }
}

/* Goes on from the present, as if no time had passed. */
static void resume(Nrf51Logic *logic)
{
    logic->now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        nrf51_timer_resume(logic, i);
    }
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        logic->gpiote.due_ns[i] = logic->now_ns;
    }
}

static void catch_up(Nrf51Logic *logic)
{
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    for (int steps = 0; steps < STEPS_BEHIND_AT_MOST; steps++) {
        int64_t next_ns = next_step_ns(logic);

        if (next_ns > now_ns) {
            logic->now_ns = now_ns;
            return;
        }
        step(logic, next_ns);
    }
    resume(logic);
}

/* A bit for each part */
static uint32_t interrupts(const Nrf51Logic *logic)
{
    uint32_t parts = nrf51_interrupts(&logic->gpiote.common)
                     << NRF51_FABRIC_GPIOTE;

    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        parts |= nrf51_interrupts(&logic->timers[i].common) << i;
    }
    return parts;
}

static bool drives_late(const Nrf51Logic *logic, int channel)
{
    const VidadcPinFunction *output = logic->gpiote.pins[channel];

    return output->routed_as == VIDADC_ROUTE_PUSH_PULL &&
           output->low == extract8(logic->gpiote.high, channel, 1);
}

static bool has_work_outside(const Nrf51Logic *logic)
{
    bool work = logic->ppi.outgoing;

    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        work |= drives_late(logic, i);
    }
    return work;
}

/* By then the alarm rings, or a wire tells us to follow, in any case. */
static int64_t next_call_ns(Nrf51Fabric *s)
{
    int64_t call_ns = timer_pending(&s->alarm)
                          ? (int64_t)timer_expire_time_ns(&s->alarm)
                          : NRF51_NEVER;

    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        if (s->pins[i].function.pin) {
            call_ns = MIN(call_ns, s->pins[i].function.pin->foreseen_ns);
        }
    }
    return call_ns;
}

/* Sets the alarm for the next thing that shows, or as far as @steps reach. */
static void look_ahead(Nrf51Fabric *s, int steps)
{
    int64_t call_ns = next_call_ns(s);
    uint32_t raised = interrupts(&s->logic);
    Nrf51Logic future = s->logic;

    while (steps-- && interrupts(&future) == raised &&
           !has_work_outside(&future) &&
           future.now_ns - s->logic.now_ns < FORESIGHT_NS) {
        int64_t next_ns = next_step_ns(&future);

        if (next_ns >= call_ns) {
            return;
        }
        step(&future, next_ns);
    }
    timer_mod_anticipate(&s->alarm, future.now_ns);
}

static void show_interrupts(Nrf51Fabric *s)
{
    uint32_t raised = interrupts(&s->logic);

    for (int i = 0; i < NRF51_FABRIC_PPI; i++) {
        qemu_set_irq(s->parts[i].irq, (int)extract32(raised, i, 1));
    }
}

static void settle(Nrf51Fabric *s, int steps)
{
    show_interrupts(s);
    look_ahead(s, steps);
}

static void drive_pins(Nrf51Fabric *s)
{
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        if (drives_late(&s->logic, i)) {
            vidadc_pin_function_drive(&s->pins[i].function,
                                      s->pins[i].function.low);
        }
    }
}

/* So that an output has its first level as soon as it has the pin */
static void preset_pins(Nrf51Fabric *s)
{
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        s->pins[i].function.low = !extract8(s->logic.gpiote.high, i, 1);
    }
}

static void trigger_other_device(uint32_t task)
{
    MemoryRegion *registers =
        nrf51_is_task(task)
            ? vidadc_board_registers(nrf51_base(nrf51_id_at(task)))
            : NULL;

    if (registers && memory_region_size(registers) >= NRF51_TASKS_BYTES) {
        memory_region_dispatch_write(registers, task % NRF51_PERIPHERAL_SIZE,
                                     NRF51_TRIGGER_TASK, MO_LEUL,
                                     MEMTXATTRS_UNSPECIFIED);
    }
}

/* Only here is no other device in the middle of an access. */
static void on_alarm(void *opaque)
{
    Nrf51Fabric *s = opaque;
    uint32_t channels;

    catch_up(&s->logic);
    channels = s->logic.ppi.outgoing;
    s->logic.ppi.outgoing = 0;
    drive_pins(s);
    for (; channels; channels &= channels - 1) {
        trigger_other_device(s->logic.ppi.tep[ctz32(channels)]);
    }
    settle(s, STEPS_AT_LEISURE);
}

void nrf51_fabric_signal(Nrf51Fabric *s, unsigned id, unsigned event)
{
    catch_up(&s->logic);
    nrf51_ppi_signal(&s->logic, id, event);
    settle(s, STEPS_AFTER_WRITE);
}

/*
 * The clock samples DETECT. That also hides the pulse which comes when SENSE is
 * set for a pin whose level QEMU's GPIO is only just being told.
 */
static void set_detect(void *opaque, int line, int level)
{
    Nrf51Fabric *s = opaque;

    if (s->logic.gpiote.detect != !!level) {
        catch_up(&s->logic);
        s->logic.gpiote.detect = level;
        s->logic.gpiote.detect_rose = level;
        settle(s, STEPS_AFTER_WRITE);
    }
}

static VidadcRoute route_pin(VidadcPinFunction *function,
                             const VidadcGpioPin *pin)
{
    Nrf51FabricPin *own = container_of(function, Nrf51FabricPin, function);

    return nrf51_gpiote_route(&own->fabric->logic, own->channel, pin->line);
}

static void follow_pin(VidadcPinFunction *function)
{
    Nrf51FabricPin *own = container_of(function, Nrf51FabricPin, function);

    catch_up(&own->fabric->logic);
    nrf51_gpiote_sample(&own->fabric->logic, own->channel);
    settle(own->fabric, STEPS_AT_LEISURE);
}

static uint64_t part_read(void *opaque, hwaddr offset, unsigned size)
{
    Nrf51FabricPart *part = opaque;
    Nrf51Logic *logic = &part->fabric->logic;

    catch_up(logic);
    switch (part->index) {
    case NRF51_FABRIC_GPIOTE:
        return nrf51_gpiote_read(logic, offset);
    case NRF51_FABRIC_PPI:
        return nrf51_ppi_read(logic, offset);
    default:
        return nrf51_timer_read(logic, part->index, offset);
    }
}

static void part_write(void *opaque, hwaddr offset, uint64_t value,
                       unsigned size)
{
    Nrf51FabricPart *part = opaque;
    Nrf51Fabric *s = part->fabric;

    catch_up(&s->logic);
    switch (part->index) {
    case NRF51_FABRIC_GPIOTE:
        if (nrf51_gpiote_write(&s->logic, offset, value)) {
            preset_pins(s);
            vidadc_pins_reroute();
        }
        drive_pins(s);
        break;
    case NRF51_FABRIC_PPI:
        nrf51_ppi_write(&s->logic, offset, value);
        break;
    default:
        nrf51_timer_write(&s->logic, part->index, offset, value);
    }
    settle(s, STEPS_AFTER_WRITE);
}

static const MemoryRegionOps part_ops = {
    .read = part_read,
    .write = part_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl = { NRF51_WORD_BYTES, NRF51_WORD_BYTES },
};

static void fabric_realize(DeviceState *dev, Error **errp)
{
    Nrf51Fabric *s = NRF51_FABRIC(dev);

    for (unsigned i = 0; i < NRF51_FABRIC_PARTS; i++) {
        Nrf51FabricPart *part = &s->parts[i];
        const char *name = i == NRF51_FABRIC_PPI      ? "PPI"
                           : i == NRF51_FABRIC_GPIOTE ? "GPIOTE"
                                                      : nrf51_timer_name(i);

        part->fabric = s;
        part->index = i;
        memory_region_init_io(&part->registers, OBJECT(s), &part_ops, part,
                              name, NRF51_PERIPHERAL_SIZE);
        sysbus_init_mmio(SYS_BUS_DEVICE(s), &part->registers);
        if (i != NRF51_FABRIC_PPI) {
            sysbus_init_irq(SYS_BUS_DEVICE(s), &part->irq);
        }
    }
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        s->pins[i] = (Nrf51FabricPin){ s, i, { route_pin, follow_pin } };
        s->logic.gpiote.pins[i] = &s->pins[i].function;
        vidadc_pin_function_add(&s->pins[i].function);
    }
    qdev_init_gpio_in(dev, set_detect, 1);
    timer_init_ns(&s->alarm, QEMU_CLOCK_VIRTUAL, on_alarm, s);
    resume(&s->logic);
}

static void fabric_reset_hold(Object *obj, ResetType type)
{
    Nrf51Fabric *s = NRF51_FABRIC(obj);

    timer_del(&s->alarm);
    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        nrf51_timer_reset(&s->logic, i);
    }
    nrf51_gpiote_reset(&s->logic);
    s->logic.gpiote.detect = false;
    s->logic.ppi = (Nrf51Ppi){ 0 };
    resume(&s->logic);
    show_interrupts(s);
}

static void fabric_reset_exit(Object *obj, ResetType type)
{
    vidadc_pins_reroute();
}

/* A snapshot holds no time, so none can be wrong. */
static int fabric_pre_save(void *opaque)
{
    Nrf51Fabric *s = opaque;

    catch_up(&s->logic);
    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        nrf51_timer_run(&s->logic, i, 0);
    }
    return 0;
}

/* The alarm is set when the machine goes on, and the pins tell us to follow. */
static int fabric_post_load(void *opaque, int version_id)
{
    Nrf51Fabric *s = opaque;

    timer_del(&s->alarm);
    resume(&s->logic);
    preset_pins(s);
    return 0;
}

static const VMStateDescription fabric_vmstate = {
    .name = TYPE_NRF51_FABRIC,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = fabric_pre_save,
    .post_load = fabric_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT_ARRAY(logic.timers, Nrf51Fabric, NRF51_TIMERS, 1,
                                 nrf51_timer_vmstate, Nrf51Timer),
            VMSTATE_STRUCT(logic.gpiote, Nrf51Fabric, 1, nrf51_gpiote_vmstate,
                           Nrf51Gpiote),
            VMSTATE_STRUCT(logic.ppi, Nrf51Fabric, 1, nrf51_ppi_vmstate,
                           Nrf51Ppi),
            VMSTATE_END_OF_LIST() },
};

static void fabric_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "the nRF51's timers, GPIOTE and PPI";
    dc->realize = fabric_realize;
    dc->vmsd = &fabric_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = fabric_reset_hold;
    RESETTABLE_CLASS(klass)->phases.exit = fabric_reset_exit;
}

static const TypeInfo fabric_types[] = {
    {
        .name = TYPE_NRF51_FABRIC,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(Nrf51Fabric),
        .class_init = fabric_class_init,
    },
};

DEFINE_TYPES(fabric_types)
