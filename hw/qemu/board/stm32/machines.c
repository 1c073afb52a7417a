/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Two boards under the names that QEMU gives them. Its own have no clock tree,
 * GPIO or I2C, so they are left out of a build that has these.
 */
#include "qemu/osdep.h"
#include "hw/arm/boot.h"
#include "qapi/error.h"
#include "soc.h"

static void add_mcu(MachineState *machine, const char *type,
                    uint32_t crystal_hz)
{
    Stm32Soc *soc = STM32_SOC(qdev_new(type));

    object_property_add_child(OBJECT(machine), "soc", OBJECT(soc));
    /* Unless -global has chosen another */
    soc->hse_hz = soc->hse_hz ?: crystal_hz;
    sysbus_realize_and_unref(SYS_BUS_DEVICE(soc), &error_fatal);
    armv7m_load_kernel(soc->cpu->cpu, machine->kernel_filename, 0,
                       (int)soc->family->flash_bytes);
}

static void netduino_init(MachineState *machine)
{
    add_mcu(machine, TYPE_STM32F405_MCU, 25000000);
}

static void netduino_class_init(MachineClass *mc)
{
    mc->desc = "Netduino Plus 2 (STM32F405, Cortex-M4)";
    mc->init = netduino_init;
    mc->default_ram_size = 0;
}

COMPAT_DEFINE_ARM_MACHINE("netduinoplus2", netduino_class_init)

static void discovery_init(MachineState *machine)
{
    add_mcu(machine, TYPE_STM32F100_MCU, 8000000);
}

static void discovery_class_init(MachineClass *mc)
{
    mc->desc = "ST STM32VLDISCOVERY (STM32F100, Cortex-M3)";
    mc->init = discovery_init;
    mc->default_ram_size = 0;
}

COMPAT_DEFINE_ARM_MACHINE("stm32vldiscovery", discovery_class_init)
