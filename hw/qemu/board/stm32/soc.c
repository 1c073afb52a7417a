/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Builds an STM32 from its family's tables. */
#include "qemu/osdep.h"
#include "hw/misc/unimp.h"
#include "qapi/error.h"
#include "system/runstate.h"
#include "soc.h"

#define PRIORITY_BITS 4
#define SYSTICK_DIVIDER 8
#define PRIVATE_BUS_BASE 0xe0000000
#define MAX_IRQS 96
#define TYPE_OR_GATE "or-irq"

typedef struct IrqLine {
    int sources, connected;
    DeviceState *or_gate;
} IrqLine;

static void add_memories(Stm32Soc *soc)
{
    uint32_t flash_bytes = soc->family->flash_bytes;
    MemoryRegion *flash = g_new(MemoryRegion, 1);
    MemoryRegion *boot = g_new(MemoryRegion, 1);

    memory_region_init_rom(flash, OBJECT(soc), "flash", flash_bytes,
                           &error_fatal);
    memory_region_add_subregion(get_system_memory(), STM32_FLASH_BASE, flash);
    memory_region_init_alias(boot, OBJECT(soc), "flash_boot_alias", flash, 0,
                             flash_bytes);
    memory_region_add_subregion(get_system_memory(), 0, boot);
    for (const Stm32Range *row = soc->family->rams; row->name; row++) {
        MemoryRegion *ram = g_new(MemoryRegion, 1);

        memory_region_init_ram(ram, OBJECT(soc), row->name, row->bytes,
                               &error_fatal);
        memory_region_add_subregion(get_system_memory(), row->base, ram);
    }
    for (const Stm32Range *row = soc->family->stubs; row->name; row++) {
        create_unimplemented_device(row->name, row->base,
                                    row->bytes ?: STM32_UNIT_BYTES);
    }
}

static void add_processor(Stm32Soc *soc)
{
    DeviceState *cpu = qdev_new(TYPE_ARMV7M);
    Clock *systick = clock_new(OBJECT(soc), "systick");

    soc->hclk = clock_new(OBJECT(soc), "hclk");
    clock_set_hz(soc->hclk, soc->family->clock_tree->hsi_hz);
    clock_set_mul_div(systick, SYSTICK_DIVIDER, 1);
    clock_set_source(systick, soc->hclk);

    object_property_add_child(OBJECT(soc), "armv7m", OBJECT(cpu));
    qdev_prop_set_uint32(cpu, "num-irq", soc->family->irq_count);
    qdev_prop_set_uint8(cpu, "num-prio-bits", PRIORITY_BITS);
    qdev_prop_set_string(cpu, "cpu-type", soc->family->cpu_type);
    qdev_prop_set_bit(cpu, "enable-bitband", true);
    qdev_connect_clock_in(cpu, "cpuclk", soc->hclk);
    qdev_connect_clock_in(cpu, "refclk", systick);
    object_property_set_link(OBJECT(cpu), "memory", OBJECT(get_system_memory()),
                             &error_abort);
    sysbus_realize_and_unref(SYS_BUS_DEVICE(cpu), &error_fatal);
    soc->cpu = ARMV7M(cpu);
}

static qemu_irq take_irq(Stm32Soc *soc, IrqLine *lines, int number)
{
    qemu_irq input = qdev_get_gpio_in(DEVICE(soc->cpu), number);
    IrqLine *line = &lines[number];

    if (line->sources == 1) {
        return input;
    }
    if (!line->or_gate) {
        line->or_gate = qdev_new(TYPE_OR_GATE);
        object_property_add_child(OBJECT(soc), "shared-irq[*]",
                                  OBJECT(line->or_gate));
        qdev_prop_set_uint16(line->or_gate, "num-lines", line->sources);
        qdev_realize_and_unref(line->or_gate, NULL, &error_fatal);
        qdev_connect_gpio_out(line->or_gate, 0, input);
    }
    return qdev_get_gpio_in(line->or_gate, line->connected++);
}

static void make_device(Stm32Gate *gate, IrqLine *lines)
{
    const Stm32Unit *unit = gate->unit;
    DeviceState *device = qdev_new(unit->type);

    object_property_add_child(OBJECT(gate->soc), unit->name, OBJECT(device));
    if (g_str_equal(unit->type, TYPE_STM32L4_GPIO)) {
        qdev_prop_set_string(device, "name", unit->name);
        qdev_prop_set_uint32(device, "mode-reset", unit->gpio_reset.mode);
        qdev_prop_set_uint32(device, "ospeed-reset", unit->gpio_reset.speed);
        qdev_prop_set_uint32(device, "pupd-reset", unit->gpio_reset.pull);
        qdev_connect_clock_in(device, "clk", gate->soc->hclk);
    } else {
        STM32_PERIPHERAL(device)->soc = gate->soc;
        STM32_PERIPHERAL(device)->unit = unit;
    }
    sysbus_realize_and_unref(SYS_BUS_DEVICE(device), &error_fatal);
    for (int i = 0; i < STM32_MAX_UNIT_IRQS && unit->irqs[i]; i++) {
        sysbus_connect_irq(SYS_BUS_DEVICE(device), i,
                           take_irq(gate->soc, lines, unit->irqs[i]));
    }
    gate->device = device;
    gate->registers = sysbus_mmio_get_region(SYS_BUS_DEVICE(device), 0);
}

static void find_device(Stm32Gate *gate)
{
    gate->registers =
        memory_region_find(get_system_memory(), gate->unit->base, 1).mr;
    gate->device = DEVICE(gate->registers->owner);
}

static Stm32Gate *gate_at(Stm32Soc *soc, uint32_t base)
{
    for (int i = 0; i < soc->gate_count; i++) {
        if (soc->gates[i].unit->base == base) {
            return &soc->gates[i];
        }
    }
    return NULL;
}

static void add_units(Stm32Soc *soc)
{
    const Stm32Unit *units = soc->family->units;
    IrqLine lines[MAX_IRQS] = { 0 };

    for (; units[soc->gate_count].name; soc->gate_count++) {
        for (int i = 0; i < STM32_MAX_UNIT_IRQS; i++) {
            lines[units[soc->gate_count].irqs[i]].sources++;
        }
    }
    soc->gates = g_new0(Stm32Gate, soc->gate_count);
    for (int i = 0; i < soc->gate_count; i++) {
        Stm32Gate *gate = &soc->gates[i];

        gate->soc = soc;
        gate->unit = &units[i];
        if (gate->unit->type) {
            make_device(gate, lines);
        } else {
            find_device(gate);
        }
        stm32_gate_init(gate, gate->unit->base < PRIVATE_BUS_BASE
                                  ? get_system_memory()
                                  : &soc->cpu->container);
    }
    soc->rcc = gate_at(soc, soc->family->rcc_base);
    soc->exti = gate_at(soc, soc->family->exti_base);
    soc->syscfg = gate_at(soc, soc->family->syscfg_base);
}

static void connect_ports_to_exti(Stm32Soc *soc)
{
    for (int port = 0; port < STM32_MAX_PORTS; port++) {
        Stm32Gate *gate =
            gate_at(soc, soc->family->gpio_base + port * STM32_UNIT_BYTES);

        for (int line = 0; gate && line < STM32_PORT_LINES; line++) {
            qdev_connect_gpio_out(
                gate->device, line,
                qdev_get_gpio_in(soc->exti->device,
                                 port * STM32_PORT_LINES + line));
        }
    }
}

/* A snapshot may be older than some of the units. */
static void on_run_state(void *opaque, bool running, RunState state)
{
    if (running) {
        stm32_follow_rcc(opaque);
    }
}

static void soc_realize(DeviceState *dev, Error **errp)
{
    Stm32Soc *soc = STM32_SOC(dev);

    soc->family = STM32_SOC_GET_CLASS(soc)->family;
    if (soc->family->cpu_type) {
        add_memories(soc);
        add_processor(soc);
    }
    add_units(soc);
    if (soc->exti->unit->type) {
        connect_ports_to_exti(soc);
    }
    qemu_add_vm_change_state_handler(on_run_state, soc);
}

static void soc_reset_exit(Object *obj, ResetType type)
{
    stm32_follow_rcc(STM32_SOC(obj));
}

static const Property soc_properties[] = {
    DEFINE_PROP_LINK("cpu", Stm32Soc, cpu, TYPE_ARMV7M, ARMv7MState *),
    DEFINE_PROP_UINT32("hse-frequency", Stm32Soc, hse_hz, 0),
};

static void soc_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = soc_realize;
    dc->user_creatable = false;
    device_class_set_props(dc, soc_properties);
    RESETTABLE_CLASS(klass)->phases.exit = soc_reset_exit;
}

void stm32_soc_family_class_init(ObjectClass *klass, CompatClassData *data)
{
    STM32_SOC_CLASS(klass)->family = data;
}

static const TypeInfo soc_types[] = {
    {
        .name = TYPE_STM32_SOC,
        .parent = TYPE_SYS_BUS_DEVICE,
        .abstract = true,
        .instance_size = sizeof(Stm32Soc),
        .class_size = sizeof(Stm32SocClass),
        .class_init = soc_class_init,
    },
};

DEFINE_TYPES(soc_types)
