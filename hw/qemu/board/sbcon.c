/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * QEMU 10.0 neither resets the MPS2 boards' I2C ports nor puts them into
 * snapshots, which goes wrong in mid-transfer. So a chip does both for its
 * port.
 */
#include "qemu/osdep.h"
#include "hw/i2c/arm_sbcon_i2c.h"
#include "migration/vmstate.h"
#include "sbcon.h"

static bool is_level(int value)
{
    return value == 0 || value == 1;
}

static int check_loaded(void *opaque, int version_id)
{
    ArmSbconI2CState *port = opaque;
    bitbang_i2c_interface *bits = &port->bitbang;

    if ((uint32_t)bits->state <= SENT_NACK && is_level(bits->last_data) &&
        is_level(bits->last_clock) && is_level(bits->device_out) &&
        is_level(port->in) && is_level(port->out >> 1) &&
        bits->current_addr >= -1 && bits->current_addr <= UINT8_MAX) {
        return 0;
    }
    *bits = (bitbang_i2c_interface){ .bus = bits->bus };
    port->in = port->out = 0;
    return -EINVAL;
}

static const VMStateDescription sbcon_vmstate = {
    .name = "vidadc-sbcon",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = check_loaded,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(bitbang.state, ArmSbconI2CState),
            VMSTATE_INT32(bitbang.last_data, ArmSbconI2CState),
            VMSTATE_INT32(bitbang.last_clock, ArmSbconI2CState),
            VMSTATE_INT32(bitbang.device_out, ArmSbconI2CState),
            VMSTATE_UINT8(bitbang.buffer, ArmSbconI2CState),
            VMSTATE_INT32(bitbang.current_addr, ArmSbconI2CState),
            VMSTATE_INT32(out, ArmSbconI2CState),
            VMSTATE_INT32(in, ArmSbconI2CState),
            VMSTATE_END_OF_LIST(),
        },
};

void vidadc_migrate_sbcon(DeviceState *controller)
{
    if (object_dynamic_cast(OBJECT(controller), TYPE_ARM_SBCON_I2C)) {
        /* Once, though two chips share the port. */
        vmstate_unregister(NULL, &sbcon_vmstate, controller);
        vmstate_register_any(NULL, &sbcon_vmstate, controller);
    }
}

void vidadc_reset_sbcon(DeviceState *controller)
{
    if (object_dynamic_cast(OBJECT(controller), TYPE_ARM_SBCON_I2C)) {
        bitbang_i2c_interface *bits = &ARM_SBCON_I2C(controller)->bitbang;

        bits->state = STOPPED;
        bits->current_addr = -1;
        bits->device_out = 1;
    }
}
