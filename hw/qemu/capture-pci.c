/* SPDX-License-Identifier: GPL-2.0-or-later */
/* -device vidadc-capture-pci */
#include "qemu/osdep.h"
#include "hw/pci/pci_device.h"
#include "devices.h"

#define TYPE_VIDADC_CAPTURE_PCI "vidadc-capture-pci"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcCapturePci, VIDADC_CAPTURE_PCI)

#define INTERRUPT_PIN_A 1

struct VidadcCapturePci {
    PCIDevice parent_obj;

    VidadcCaptureCore core;
};

static bool capture_pci_may_master(DeviceState *dev)
{
    return pci_get_word(PCI_DEVICE(dev)->config + PCI_COMMAND) &
           PCI_COMMAND_MASTER;
}

static void capture_pci_realize(PCIDevice *pci, Error **errp)
{
    VidadcCaptureCore *core = &VIDADC_CAPTURE_PCI(pci)->core;

    pci_config_set_interrupt_pin(pci->config, INTERRUPT_PIN_A);
    vidadc_capture_core_realize(core, DEVICE(pci), pci_get_address_space(pci),
                                pci_allocate_irq(pci));
    core->may_master = capture_pci_may_master;
    pci_register_bar(pci, 0, PCI_BASE_ADDRESS_SPACE_MEMORY, &core->registers);
}

static void capture_pci_reset_hold(Object *obj, ResetType type)
{
    vidadc_capture_core_reset(&VIDADC_CAPTURE_PCI(obj)->core);
}

static VidadcCaptureCore *capture_pci_core(Object *obj)
{
    return &VIDADC_CAPTURE_PCI(obj)->core;
}

static const VMStateDescription capture_pci_vmstate = {
    .name = TYPE_VIDADC_CAPTURE_PCI,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_PCI_DEVICE(parent_obj, VidadcCapturePci),
            VMSTATE_STRUCT(core, VidadcCapturePci, 1,
                           vidadc_capture_core_vmstate, VidadcCaptureCore),
            VMSTATE_END_OF_LIST() },
};

static void capture_pci_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    PCIDeviceClass *pc = PCI_DEVICE_CLASS(klass);

    dc->desc = "vidadc frame grabber";
    /* Its chip could not come or go with it: I2C has no hot-plug. */
    dc->hotpluggable = false;
    dc->vmsd = &capture_pci_vmstate;
    vidadc_capture_class_init(klass, capture_pci_core);
    set_bit(DEVICE_CATEGORY_INPUT, dc->categories);
    RESETTABLE_CLASS(klass)->phases.hold = capture_pci_reset_hold;
    pc->realize = capture_pci_realize;
    pc->vendor_id = VIDADC_CAP_PCI_VENDOR;
    pc->device_id = VIDADC_CAP_PCI_DEVICE;
    pc->class_id = PCI_CLASS_MULTIMEDIA_VIDEO;
}

static const TypeInfo capture_pci_types[] = {
    {
        .name = TYPE_VIDADC_CAPTURE_PCI,
        .parent = TYPE_PCI_DEVICE,
        .instance_size = sizeof(VidadcCapturePci),
        .instance_init = vidadc_capture_instance_init,
        .instance_finalize = vidadc_capture_instance_finalize,
        .class_init = capture_pci_class_init,
        .interfaces = (InterfaceInfo[]){ { INTERFACE_CONVENTIONAL_PCI_DEVICE },
                                         { TYPE_VIDADC_CAPTURE },
                                         {} },
    },
};

DEFINE_TYPES(capture_pci_types)
