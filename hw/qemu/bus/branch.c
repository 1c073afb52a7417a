/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-i2c-branch,id=NAME: more of the same two wires, as the bus
 * NAME.0. Many of QEMU's boards give all their I2C buses one name, so that bus=
 * cannot choose among them. This is placed as a chip is, also by controller=.
 */
#include "qemu/osdep.h"
#include "system/system.h"
#include "../board/lookup.h"
#include "../devices.h"

OBJECT_DECLARE_SIMPLE_TYPE(VidadcI2cBranch, VIDADC_I2C_BRANCH)

struct VidadcI2cBranch {
    I2CSlave parent_obj;

    uint64_t controller; /* its address, or 0 */

    VidadcWiredBus *wired;
    Notifier machine_done;
};

static bool never_match(I2CSlave *slave, uint8_t address, bool broadcast,
                        I2CNodeList *found)
{
    return false;
}

static int branch_loaded(void *opaque, int version_id)
{
    vidadc_wired_bus_loaded(VIDADC_I2C_BRANCH(opaque)->wired);
    return 0;
}

static const VMStateDescription branch_vmstate = {
    .name = TYPE_VIDADC_I2C_BRANCH,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = branch_loaded,
    .fields = (const VMStateField[]){ VMSTATE_END_OF_LIST() },
};

/* So it comes after every multiplexer in a snapshot. */
static void register_state(Notifier *notifier, void *data)
{
    vmstate_register_any(NULL, &branch_vmstate,
                         container_of(notifier, VidadcI2cBranch, machine_done));
}

static void branch_realize(DeviceState *dev, Error **errp)
{
    VidadcI2cBranch *s = VIDADC_I2C_BRANCH(dev);

    if (!vidadc_board_move_to_controller(dev, s->controller, errp)) {
        return;
    }
    s->wired = vidadc_wired_bus(qdev_get_parent_bus(dev));
    i2c_init_bus(dev, NULL);
    s->machine_done.notify = register_state;
    qemu_add_machine_init_done_notifier(&s->machine_done);
}

static const Property branch_properties[] = {
    DEFINE_PROP_UINT64("controller", VidadcI2cBranch, controller, 0),
};

static void branch_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "a name for an I2C bus, for the devices of a whole board";
    dc->realize = branch_realize;
    dc->hotpluggable = false;
    device_class_set_props(dc, branch_properties);
    I2C_SLAVE_CLASS(klass)->match_and_add = never_match;
}

static const TypeInfo branch_types[] = {
    {
        .name = TYPE_VIDADC_I2C_BRANCH,
        .parent = TYPE_I2C_SLAVE,
        .instance_size = sizeof(VidadcI2cBranch),
        .class_init = branch_class_init,
    },
};

DEFINE_TYPES(branch_types)
