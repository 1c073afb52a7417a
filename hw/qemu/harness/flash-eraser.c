/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-flash-eraser,address=ADDR: fills the flash there with ones,
 * before any image is loaded into it. QEMU's flash starts with zeros. RAM that
 * stands in for flash, as on the MPS2, is left alone.
 */
#include "qemu/osdep.h"
#include "../compat.h"

#define TYPE_VIDADC_FLASH_ERASER "vidadc-flash-eraser"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcFlashEraser, VIDADC_FLASH_ERASER)

#define ERASED 0xff

struct VidadcFlashEraser {
    DeviceState parent_obj;

    uint64_t address;
};

static void eraser_realize(DeviceState *dev, Error **errp)
{
    MemoryRegionSection found = memory_region_find(
        get_system_memory(), VIDADC_FLASH_ERASER(dev)->address, 1);
    MemoryRegion *flash = found.mr;

    if (flash &&
        (memory_region_is_rom(flash) || memory_region_is_romd(flash))) {
        memset(memory_region_get_ram_ptr(flash), ERASED,
               memory_region_size(flash));
    }
    memory_region_unref(flash);
}

static const Property eraser_properties[] = {
    DEFINE_PROP_UINT64("address", VidadcFlashEraser, address, 0),
};

static void eraser_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "erases a board's flash before the firmware is loaded";
    dc->realize = eraser_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, eraser_properties);
}

static const TypeInfo eraser_types[] = {
    {
        .name = TYPE_VIDADC_FLASH_ERASER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcFlashEraser),
        .class_init = eraser_class_init,
    },
};

DEFINE_TYPES(eraser_types)
