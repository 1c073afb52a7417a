/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The nRF51's clock control. Every oscillator is exact and starts at once. The
 * registers of POWER and the MPU, which share its place, are not modelled.
 */
#include "qemu/osdep.h"
#include "peripheral.h"
#include "soc.h"

OBJECT_DECLARE_SIMPLE_TYPE(Nrf51Clock, NRF51_CLOCK)

#define NAME "CLOCK"

#define TASKS_HFCLKSTART 0x000
#define TASKS_HFCLKSTOP 0x004
#define TASKS_LFCLKSTART 0x008
#define TASKS_LFCLKSTOP 0x00c
#define TASKS_CAL 0x010

#define EVENT_HFCLKSTARTED BIT(0)
#define EVENT_LFCLKSTARTED BIT(1)
#define EVENT_DONE BIT(3)
#define EVENTS (EVENT_HFCLKSTARTED | EVENT_LFCLKSTARTED | EVENT_DONE)

#define HFCLKRUN 0x408
#define HFCLKSTAT 0x40c
#define LFCLKRUN 0x414
#define LFCLKSTAT 0x418
#define STAT_RUNNING 0x10000
#define LFCLKSRCCOPY 0x41c
#define LFCLKSRC 0x518
#define LFCLKSRC_MASK 0x3
#define XTALFREQ 0x550
#define XTALFREQ_16_MHZ 0xff

struct Nrf51Clock {
    SysBusDevice parent_obj;

    MemoryRegion registers;
    qemu_irq irq;

    Nrf51Common common;
    bool crystal_runs, low_runs;
    uint8_t lfclksrc, lfclksrccopy, xtalfreq;
};

static uint64_t clock_read(void *opaque, hwaddr offset, unsigned size)
{
    Nrf51Clock *s = opaque;

    switch (offset) {
    case HFCLKRUN:
        return s->crystal_runs;
    case HFCLKSTAT:
        return STAT_RUNNING | s->crystal_runs;
    case LFCLKRUN:
        return s->low_runs;
    case LFCLKSTAT:
        return s->low_runs ? STAT_RUNNING | s->lfclksrccopy : 0;
    case LFCLKSRCCOPY:
        return s->lfclksrccopy;
    case LFCLKSRC:
        return s->lfclksrc;
    case XTALFREQ:
        return s->xtalfreq;
    default:
        return nrf51_common_read(&s->common, NAME, offset);
    }
}

static void trigger(Nrf51Clock *s, hwaddr task)
{
    switch (task) {
    case TASKS_HFCLKSTART:
        s->crystal_runs = true;
        s->common.events |= EVENT_HFCLKSTARTED;
        break;
    case TASKS_HFCLKSTOP:
        s->crystal_runs = false;
        break;
    case TASKS_LFCLKSTART:
        s->low_runs = true;
        s->lfclksrccopy = s->lfclksrc;
        s->common.events |= EVENT_LFCLKSTARTED;
        break;
    case TASKS_LFCLKSTOP:
        s->low_runs = false;
        break;
    case TASKS_CAL:
        s->common.events |= EVENT_DONE;
        break;
    default:
        nrf51_log_unknown(NAME, task);
    }
}

static void clock_write(void *opaque, hwaddr offset, uint64_t value,
                        unsigned size)
{
    Nrf51Clock *s = opaque;

    if (offset < NRF51_TASKS_BYTES) {
        if (value & NRF51_TRIGGER_TASK) {
            trigger(s, offset);
        }
    } else if (offset == LFCLKSRC) {
        s->lfclksrc = value & LFCLKSRC_MASK;
    } else if (offset == XTALFREQ) {
        s->xtalfreq = value;
    } else if (!nrf51_common_write(&s->common, EVENTS, offset, value)) {
        nrf51_log_unknown(NAME, offset);
    }
    s->common.off = false; /* it has no such switch */
    qemu_set_irq(s->irq, nrf51_interrupts(&s->common));
}

static const MemoryRegionOps clock_ops = {
    .read = clock_read,
    .write = clock_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl = { NRF51_WORD_BYTES, NRF51_WORD_BYTES },
};

static void clock_instance_init(Object *obj)
{
    Nrf51Clock *s = NRF51_CLOCK(obj);

    memory_region_init_io(&s->registers, obj, &clock_ops, s, "POWER_CLOCK",
                          NRF51_PERIPHERAL_SIZE);
    sysbus_init_mmio(SYS_BUS_DEVICE(s), &s->registers);
    sysbus_init_irq(SYS_BUS_DEVICE(s), &s->irq);
}

static void clock_reset_hold(Object *obj, ResetType type)
{
    Nrf51Clock *s = NRF51_CLOCK(obj);

    s->common = (Nrf51Common){ 0 };
    s->crystal_runs = s->low_runs = false;
    s->lfclksrc = s->lfclksrccopy = 0;
    s->xtalfreq = XTALFREQ_16_MHZ;
    qemu_irq_lower(s->irq);
}

static const VMStateDescription clock_vmstate = {
    .name = TYPE_NRF51_CLOCK,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_STRUCT(common, Nrf51Clock, 1,
                                                     nrf51_common_vmstate,
                                                     Nrf51Common),
                                      VMSTATE_BOOL(crystal_runs, Nrf51Clock),
                                      VMSTATE_BOOL(low_runs, Nrf51Clock),
                                      VMSTATE_UINT8(lfclksrc, Nrf51Clock),
                                      VMSTATE_UINT8(lfclksrccopy, Nrf51Clock),
                                      VMSTATE_UINT8(xtalfreq, Nrf51Clock),
                                      VMSTATE_END_OF_LIST() },
};

static void clock_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "the nRF51's clock control";
    dc->vmsd = &clock_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = clock_reset_hold;
}

static const TypeInfo clock_types[] = {
    {
        .name = TYPE_NRF51_CLOCK,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(Nrf51Clock),
        .instance_init = clock_instance_init,
        .class_init = clock_class_init,
    },
};

DEFINE_TYPES(clock_types)
