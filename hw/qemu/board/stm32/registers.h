/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A unit whose registers only hold what is written, as its table says. */
#ifndef HW_VIDADC_STM32_REGISTERS_H
#define HW_VIDADC_STM32_REGISTERS_H

#include "soc.h"

#define STM32_WORD(offset) ((offset) / sizeof(uint32_t))

OBJECT_DECLARE_SIMPLE_TYPE(Stm32Registers, STM32_REGISTERS)

struct Stm32Registers {
    Stm32Peripheral parent_obj;

    uint32_t words[STM32_WORD(STM32_UNIT_BYTES)];
};

void stm32_registers_write(Stm32Peripheral *peripheral, hwaddr offset,
                           uint32_t value);

#endif
