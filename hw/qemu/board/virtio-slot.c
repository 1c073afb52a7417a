/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-virtio-slot: a virtio-mmio transport for a board that has
 * none, so that the Linux guest has the same screen and channels everywhere.
 * Boards refuse a virtio-mmio that they did not make themselves.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "lookup.h"

#define TYPE_VIDADC_VIRTIO_SLOT "vidadc-virtio-slot"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcVirtioSlot, VIDADC_VIRTIO_SLOT)

#define TRANSPORT_BYTES 0x200

struct VidadcVirtioSlot {
    DeviceState parent_obj;

    uint64_t base;
    int32_t irq;
};

static void slot_realize(DeviceState *dev, Error **errp)
{
    VidadcVirtioSlot *s = VIDADC_VIRTIO_SLOT(dev);
    SysBusDevice *transport;
    qemu_irq irq;

    if (!object_class_by_name("virtio-mmio")) {
        error_setg(errp, "this emulator has no virtio-mmio");
        return;
    }
    if (!vidadc_board_check_free(s->base, TRANSPORT_BYTES, errp)) {
        return;
    }
    irq = vidadc_board_irq(NULL, s->irq, errp);
    if (!irq) {
        return;
    }
    transport = SYS_BUS_DEVICE(qdev_new("virtio-mmio"));
    sysbus_realize_and_unref(transport, &error_abort);
    sysbus_mmio_map_overlap(transport, 0, s->base, 1);
    sysbus_connect_irq(transport, 0, irq);
}

static const Property slot_properties[] = {
    DEFINE_PROP_UINT64("base", VidadcVirtioSlot, base, 0),
    DEFINE_PROP_INT32("irq", VidadcVirtioSlot, irq, 0),
};

static void slot_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "a virtio-mmio transport, for a board that has none";
    dc->realize = slot_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_BRIDGE, dc->categories);
    device_class_set_props(dc, slot_properties);
}

static const TypeInfo slot_types[] = {
    {
        .name = TYPE_VIDADC_VIRTIO_SLOT,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcVirtioSlot),
        .class_init = slot_class_init,
    },
};

DEFINE_TYPES(slot_types)
