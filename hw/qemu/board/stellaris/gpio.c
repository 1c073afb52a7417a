/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registers of the Stellaris's GPIO, and of the PL061 that it extends. */
#include "qemu/osdep.h"
#include "qemu/module.h"
#include "../gpio-controllers.h"

#define WORD_BYTES 4

/* Address bits 9 to 2 say which lines an access to the data is for. */
#define PL061_DATA_ALL 0x3fc
#define PL061_DIR 0x400
#define STELLARIS_ODR 0x50c

static VidadcGpioDrive pl061_drive(MemoryRegion *registers, int line)
{
    return vidadc_gpio_drive_of(
        vidadc_gpio_peek_bit(registers, PL061_DIR, line),
        vidadc_gpio_peek_bit(registers, PL061_DATA_ALL, line), false);
}

static VidadcGpioDrive stellaris_drive(MemoryRegion *registers, int line)
{
    VidadcGpioDrive drive = pl061_drive(registers, line);

    return drive == VIDADC_GPIO_HIGH &&
                   vidadc_gpio_peek_bit(registers, STELLARIS_ODR, line)
               ? VIDADC_GPIO_RELEASED
               : drive;
}

/* An output reads back what was written to it. */
static uint32_t pl061_input_bit(MemoryRegion *registers, hwaddr offset,
                                int line)
{
    return offset <= PL061_DATA_ALL &&
                   !vidadc_gpio_peek_bit(registers, PL061_DIR, line)
               ? offset / WORD_BYTES & BIT(line)
               : 0;
}

static void add_controllers(void)
{
    static const VidadcGpioController controllers[] = {
        { "pl061_luminary", 8, stellaris_drive, pl061_input_bit },
        { "pl061", 8, pl061_drive, pl061_input_bit },
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        vidadc_gpio_add_controller(&controllers[i]);
    }
}

type_init(add_controllers)
