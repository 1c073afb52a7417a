/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "registers.h"

static const Stm32Register *find_register(const Stm32Peripheral *peripheral,
                                          hwaddr offset)
{
    const Stm32Unit *unit = peripheral->unit;

    for (size_t i = 0; i < unit->register_count; i++) {
        if (unit->registers[i].offset == offset) {
            return &unit->registers[i];
        }
    }
    stm32_lacks_register(peripheral, offset);
    return NULL;
}

static uint32_t registers_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    return find_register(peripheral, offset)
               ? STM32_REGISTERS(peripheral)->words[STM32_WORD(offset)]
               : 0;
}

void stm32_registers_write(Stm32Peripheral *peripheral, hwaddr offset,
                           uint32_t value)
{
    const Stm32Register *row = find_register(peripheral, offset);
    uint32_t *word = &STM32_REGISTERS(peripheral)->words[STM32_WORD(offset)];

    if (!row) {
        return;
    }
    if (value & row->unmodelled) {
        qemu_log_mask(LOG_UNIMP,
                      "%s: the bits 0x%x of the register at 0x%x have no "
                      "effect in this model\n",
                      peripheral->unit->name, value & row->unmodelled,
                      row->offset);
    }
    *word = (*word & ~row->writable) | (value & row->writable);
}

static void registers_reset_hold(Object *obj, ResetType type)
{
    Stm32Registers *s = STM32_REGISTERS(obj);
    const Stm32Unit *unit = s->parent_obj.unit;

    for (size_t i = 0; i < unit->register_count; i++) {
        s->words[STM32_WORD(unit->registers[i].offset)] =
            unit->registers[i].reset;
    }
}

static const VMStateDescription registers_vmstate = {
    .name = TYPE_STM32_REGISTERS,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32_ARRAY(words, Stm32Registers,
                                 STM32_WORD(STM32_UNIT_BYTES)),
            VMSTATE_END_OF_LIST(),
        },
};

static void registers_class_init(ObjectClass *klass, CompatClassData *data)
{
    DEVICE_CLASS(klass)->vmsd = &registers_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = registers_reset_hold;
    STM32_PERIPHERAL_CLASS(klass)->read = registers_read;
    STM32_PERIPHERAL_CLASS(klass)->write = stm32_registers_write;
}

static const TypeInfo registers_types[] = {
    {
        .name = TYPE_STM32_REGISTERS,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32Registers),
        .class_init = registers_class_init,
    },
};

DEFINE_TYPES(registers_types)
