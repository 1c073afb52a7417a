/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-capture-mmio. It is on no bus, since boards refuse system bus
 * devices that they do not know, so it maps, wires and resets itself.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "system/reset.h"
#include "board/lookup.h"
#include "devices.h"
#include "display.h"

#define TYPE_VIDADC_CAPTURE_MMIO "vidadc-capture-mmio"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcCaptureMmio, VIDADC_CAPTURE_MMIO)

#define NO_BASE UINT64_MAX
#define NO_IRQ (-1)

struct VidadcCaptureMmio {
    DeviceState parent_obj;

    uint64_t base;
    int32_t irq;
    char *irq_controller;
    bool has_display;

    VidadcCaptureCore core;
    VidadcDisplay display;
};

static bool check_base(uint64_t base, Error **errp)
{
    if (base == NO_BASE) {
        error_setg(errp, "give it an address, with base=ADDR");
        return false;
    }
    if (base % VIDADC_CAP_REGION_BYTES) {
        error_setg(errp, "base must be a multiple of 0x%x",
                   VIDADC_CAP_REGION_BYTES);
        return false;
    }
    return vidadc_board_check_free(base, VIDADC_CAP_REGION_BYTES, errp);
}

static void capture_mmio_realize(DeviceState *dev, Error **errp)
{
    VidadcCaptureMmio *s = VIDADC_CAPTURE_MMIO(dev);
    qemu_irq irq = NULL;

    if (!check_base(s->base, errp)) {
        return;
    }
    if (s->irq != NO_IRQ) {
        irq = vidadc_board_irq(s->irq_controller, s->irq, errp);
        if (!irq) {
            return;
        }
    }
    vidadc_capture_core_realize(&s->core, dev, &address_space_memory, irq);
    if (s->has_display) {
        vidadc_display_realize(&s->display, dev, &address_space_memory);
        memory_region_add_subregion(&s->core.registers,
                                    VIDADC_CAP_DISPLAY_CONTROL,
                                    &s->display.registers);
    }
    memory_region_add_subregion_overlap(get_system_memory(), s->base,
                                        &s->core.registers, 1);
    qemu_register_resettable(OBJECT(dev));
}

static void capture_mmio_reset_hold(Object *obj, ResetType type)
{
    VidadcCaptureMmio *s = VIDADC_CAPTURE_MMIO(obj);

    vidadc_capture_core_reset(&s->core);
    vidadc_display_reset(&s->display);
}

static const Property capture_mmio_properties[] = {
    DEFINE_PROP_UINT64("base", VidadcCaptureMmio, base, NO_BASE),
    DEFINE_PROP_INT32("irq", VidadcCaptureMmio, irq, NO_IRQ),
    DEFINE_PROP_STRING("irq-controller", VidadcCaptureMmio, irq_controller),
    DEFINE_PROP_BOOL("display", VidadcCaptureMmio, has_display, true),
};

static VidadcCaptureCore *capture_mmio_core(Object *obj)
{
    return &VIDADC_CAPTURE_MMIO(obj)->core;
}

static const VMStateDescription capture_mmio_vmstate = {
    .name = TYPE_VIDADC_CAPTURE_MMIO,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT(core, VidadcCaptureMmio, 1,
                           vidadc_capture_core_vmstate, VidadcCaptureCore),
            VMSTATE_STRUCT(display, VidadcCaptureMmio, 1,
                           vidadc_display_vmstate, VidadcDisplay),
            VMSTATE_END_OF_LIST() },
};

static void capture_mmio_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "vidadc frame grabber and display, for boards without PCI";
    dc->realize = capture_mmio_realize;
    dc->hotpluggable = false;
    dc->vmsd = &capture_mmio_vmstate;
    vidadc_capture_class_init(klass, capture_mmio_core);
    set_bit(DEVICE_CATEGORY_INPUT, dc->categories);
    device_class_set_props(dc, capture_mmio_properties);
    RESETTABLE_CLASS(klass)->phases.hold = capture_mmio_reset_hold;
}

static const TypeInfo capture_mmio_types[] = {
    {
        .name = TYPE_VIDADC_CAPTURE_MMIO,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcCaptureMmio),
        .instance_init = vidadc_capture_instance_init,
        .instance_finalize = vidadc_capture_instance_finalize,
        .class_init = capture_mmio_class_init,
        .interfaces = (InterfaceInfo[]){ { TYPE_VIDADC_CAPTURE }, {} },
    },
};

DEFINE_TYPES(capture_mmio_types)
