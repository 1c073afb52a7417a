/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "pin-master.h"

static bool is_low(const VidadcPinFunction *line)
{
    return line->pin ? !vidadc_pin_function_level(
                            line, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL))
                            .high
                     : line->low;
}

static void watch_lines(VidadcPinMaster *master)
{
    bool scl_low = is_low(&master->scl), sda_low = is_low(&master->sda);

    if (scl_low == master->scl_low && sda_low == master->sda_low) {
        return;
    }
    if (!scl_low && !master->scl_low) {
        master->busy = sda_low;
    }
    master->scl_low = scl_low;
    master->sda_low = sda_low;
    if (master->lines_changed) {
        master->lines_changed(master);
    }
}

static void follow_scl(VidadcPinFunction *function)
{
    watch_lines(container_of(function, VidadcPinMaster, scl));
}

static void follow_sda(VidadcPinFunction *function)
{
    watch_lines(container_of(function, VidadcPinMaster, sda));
}

void vidadc_pin_master_add(VidadcPinMaster *master)
{
    master->scl.follow = follow_scl;
    master->sda.follow = follow_sda;
    vidadc_pin_function_add(&master->scl);
    vidadc_pin_function_add(&master->sda);
}

void vidadc_pin_master_reset(VidadcPinMaster *master)
{
    master->scl.low = master->sda.low = false;
    master->scl_low = master->sda_low = master->busy = false;
}

static void set_scl(VidadcPinMaster *master, bool high)
{
    vidadc_pin_function_drive(&master->scl, high);
    watch_lines(master);
}

static void set_sda(VidadcPinMaster *master, bool high)
{
    vidadc_pin_function_drive(&master->sda, high);
    watch_lines(master);
}

void vidadc_pin_master_release(VidadcPinMaster *master)
{
    set_sda(master, true);
    set_scl(master, true);
}

bool vidadc_pin_master_start(VidadcPinMaster *master)
{
    vidadc_pin_master_release(master);
    if (master->scl_low || master->sda_low) {
        return false;
    }
    set_sda(master, false);
    set_scl(master, false);
    return true;
}

/* Returns SDA's level; send a 1 to listen. */
static bool clock_bit(VidadcPinMaster *master, bool bit)
{
    bool level;

    set_sda(master, bit);
    set_scl(master, true);
    level = !master->sda_low;
    set_scl(master, false);
    return level;
}

VidadcI2cAnswer vidadc_pin_master_write(VidadcPinMaster *master, uint8_t byte)
{
    for (int index = BITS_PER_BYTE - 1; index >= 0; index--) {
        bool bit = extract8(byte, index, 1);

        set_sda(master, bit);
        set_scl(master, true);
        if (bit && master->sda_low) {
            return VIDADC_I2C_LOST;
        }
        set_scl(master, false);
    }
    return clock_bit(master, true) ? VIDADC_I2C_NACK : VIDADC_I2C_ACK;
}

uint8_t vidadc_pin_master_read(VidadcPinMaster *master)
{
    uint8_t byte = 0;

    for (int index = 0; index < BITS_PER_BYTE; index++) {
        byte = (uint8_t)(byte << 1 | clock_bit(master, true));
    }
    return byte;
}

void vidadc_pin_master_acknowledge(VidadcPinMaster *master, bool ack)
{
    clock_bit(master, !ack);
}

bool vidadc_pin_master_stop(VidadcPinMaster *master)
{
    set_sda(master, false);
    set_scl(master, true);
    set_sda(master, true);
    return !master->sda_low;
}

const VMStateDescription vidadc_pin_master_vmstate = {
    .name = "vidadc-pin-master",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_BOOL(scl.low, VidadcPinMaster),
                                      VMSTATE_BOOL(sda.low, VidadcPinMaster),
                                      VMSTATE_BOOL(scl_low, VidadcPinMaster),
                                      VMSTATE_BOOL(sda_low, VidadcPinMaster),
                                      VMSTATE_BOOL(busy, VidadcPinMaster),
                                      VMSTATE_END_OF_LIST() },
};
