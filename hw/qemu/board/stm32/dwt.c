/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The cycle counter of the Cortex-M's DWT, and the bit in DEMCR that it needs.
 * It counts HCLK, also while the processor sleeps.
 */
#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "soc.h"

REG32(CTRL, 0x00)
FIELD(CTRL, CYCCNTENA, 0, 1)
FIELD(CTRL, NUMCOMP, 28, 4)
REG32(CYCCNT, 0x04)
#define DEMCR_ADDRESS 0xe000edfc
FIELD(DEMCR, TRCENA, 24, 1)

OBJECT_DECLARE_SIMPLE_TYPE(Stm32Dwt, STM32_DWT)

struct Stm32Dwt {
    Stm32Peripheral parent_obj;

    MemoryRegion demcr_region;
    bool traces, counts;
    uint32_t cycles;
    int64_t counted_ns;
};

static void catch_up(Stm32Dwt *s)
{
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    Clock *clock = s->parent_obj.clock;

    if (s->traces && s->counts) {
        s->cycles += clock_ns_to_ticks(clock, now_ns) -
                     clock_ns_to_ticks(clock, s->counted_ns);
    }
    s->counted_ns = now_ns;
}

static uint32_t dwt_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32Dwt *s = STM32_DWT(peripheral);

    catch_up(s);
    switch (offset) {
    case A_CTRL:
        return s->counts;
    case A_CYCCNT:
        return s->cycles;
    default:
        return stm32_lacks_register(peripheral, offset);
    }
}

static void dwt_write(Stm32Peripheral *peripheral, hwaddr offset,
                      uint32_t value)
{
    Stm32Dwt *s = STM32_DWT(peripheral);

    catch_up(s);
    switch (offset) {
    case A_CTRL:
        s->counts = FIELD_EX32(value, CTRL, CYCCNTENA);
        if (value & ~(R_CTRL_CYCCNTENA_MASK | R_CTRL_NUMCOMP_MASK)) {
            stm32_lacks(peripheral, "tracing");
        }
        break;
    case A_CYCCNT:
        s->cycles = value;
        break;
    default:
        stm32_lacks_register(peripheral, offset);
    }
}

static uint64_t demcr_read(void *opaque, hwaddr offset, unsigned size)
{
    return STM32_DWT(opaque)->traces ? R_DEMCR_TRCENA_MASK : 0;
}

static void demcr_write(void *opaque, hwaddr offset, uint64_t value,
                        unsigned size)
{
    Stm32Dwt *s = opaque;

    catch_up(s);
    s->traces = FIELD_EX32(value, DEMCR, TRCENA);
    if (value & ~R_DEMCR_TRCENA_MASK) {
        stm32_lacks(&s->parent_obj, "the debug monitor");
    }
}

static const MemoryRegionOps demcr_ops = {
    .read = demcr_read,
    .write = demcr_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

static void dwt_realize(Stm32Peripheral *peripheral)
{
    Stm32Dwt *s = STM32_DWT(peripheral);

    memory_region_init_io(&s->demcr_region, OBJECT(s), &demcr_ops, s, "DEMCR",
                          sizeof(uint32_t));
    memory_region_add_subregion_overlap(&peripheral->soc->cpu->container,
                                        DEMCR_ADDRESS, &s->demcr_region, 1);
}

static void dwt_clock_changes(Stm32Peripheral *peripheral, ClockEvent event)
{
    catch_up(STM32_DWT(peripheral));
}

static void dwt_reset_hold(Object *obj, ResetType type)
{
    Stm32Dwt *s = STM32_DWT(obj);

    s->traces = s->counts = false;
    s->cycles = 0;
}

static int dwt_pre_save(void *opaque)
{
    catch_up(opaque);
    return 0;
}

static int dwt_post_load(void *opaque, int version_id)
{
    STM32_DWT(opaque)->counted_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    return 0;
}

static const VMStateDescription dwt_vmstate = {
    .name = TYPE_STM32_DWT,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = dwt_pre_save,
    .post_load = dwt_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_CLOCK(parent_obj.clock, Stm32Dwt),
            VMSTATE_BOOL(traces, Stm32Dwt),
            VMSTATE_BOOL(counts, Stm32Dwt),
            VMSTATE_UINT32(cycles, Stm32Dwt),
            VMSTATE_END_OF_LIST(),
        },
};

static void dwt_class_init(ObjectClass *klass, CompatClassData *data)
{
    Stm32PeripheralClass *pc = STM32_PERIPHERAL_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &dwt_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = dwt_reset_hold;
    pc->read = dwt_read;
    pc->write = dwt_write;
    pc->realize = dwt_realize;
    pc->clock_changes = dwt_clock_changes;
}

static const TypeInfo dwt_types[] = {
    {
        .name = TYPE_STM32_DWT,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32Dwt),
        .class_init = dwt_class_init,
    },
};

DEFINE_TYPES(dwt_types)
