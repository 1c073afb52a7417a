/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the devices in this folder have in common. */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "soc.h"

uint32_t stm32_lacks_register(const Stm32Peripheral *peripheral, hwaddr offset)
{
    qemu_log_mask(LOG_UNIMP,
                  "%s: the register at 0x%" HWADDR_PRIx " is not modelled\n",
                  peripheral->unit->name, offset);
    return 0;
}

void stm32_lacks(const Stm32Peripheral *peripheral, const char *feature)
{
    qemu_log_mask(LOG_UNIMP, "%s: %s is not modelled\n", peripheral->unit->name,
                  feature);
}

static uint64_t peripheral_read(void *opaque, hwaddr offset, unsigned size)
{
    return STM32_PERIPHERAL_GET_CLASS(opaque)->read(opaque, offset);
}

static void peripheral_write(void *opaque, hwaddr offset, uint64_t value,
                             unsigned size)
{
    STM32_PERIPHERAL_GET_CLASS(opaque)->write(opaque, offset, value);
}

static const MemoryRegionOps peripheral_ops = {
    .read = peripheral_read,
    .write = peripheral_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

static void on_clock(void *opaque, ClockEvent event)
{
    Stm32PeripheralClass *klass = STM32_PERIPHERAL_GET_CLASS(opaque);

    if (klass->clock_changes) {
        klass->clock_changes(opaque, event);
    }
}

static void peripheral_init(Object *obj)
{
    Stm32Peripheral *s = STM32_PERIPHERAL(obj);

    s->clock = qdev_init_clock_in(DEVICE(s), "clk", on_clock, s,
                                  ClockPreUpdate | ClockUpdate);
    s->clock_source = clock_new(obj, "gated");
    clock_set_source(s->clock, s->clock_source);
    for (int i = 0; i < STM32_MAX_UNIT_IRQS; i++) {
        sysbus_init_irq(SYS_BUS_DEVICE(s), &s->irqs[i]);
    }
}

static void peripheral_realize(DeviceState *dev, Error **errp)
{
    Stm32Peripheral *s = STM32_PERIPHERAL(dev);
    Stm32PeripheralClass *klass = STM32_PERIPHERAL_GET_CLASS(s);

    memory_region_init_io(&s->registers, OBJECT(s), &peripheral_ops, s,
                          s->unit->name, STM32_UNIT_BYTES);
    sysbus_init_mmio(SYS_BUS_DEVICE(s), &s->registers);
    if (klass->realize) {
        klass->realize(s);
    }
}

static void peripheral_class_init(ObjectClass *klass, CompatClassData *data)
{
    DEVICE_CLASS(klass)->realize = peripheral_realize;
    DEVICE_CLASS(klass)->user_creatable = false;
}

static const TypeInfo peripheral_types[] = {
    {
        .name = TYPE_STM32_PERIPHERAL,
        .parent = TYPE_SYS_BUS_DEVICE,
        .abstract = true,
        .instance_size = sizeof(Stm32Peripheral),
        .instance_init = peripheral_init,
        .class_size = sizeof(Stm32PeripheralClass),
        .class_init = peripheral_class_init,
    },
};

DEFINE_TYPES(peripheral_types)
