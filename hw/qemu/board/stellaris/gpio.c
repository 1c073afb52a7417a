/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registers of the Stellaris's GPIO, and of the PL061 that it extends. */
#include "qemu/osdep.h"
#include "qemu/module.h"
#include "../../remark.h"
#include "../gpio-controllers.h"

#define WORD_BYTES 4

/* Address bits 9 to 2 say which lines an access to the data is for. */
#define PL061_DATA_ALL 0x3fc
#define PL061_DIR 0x400
#define STELLARIS_AFSEL 0x420
#define STELLARIS_ODR 0x50c
#define STELLARIS_DEN 0x51c

/* A set-up may read a port a few times before its pins are ready. */
#define HARMLESS_READS 32

static VidadcGpioDrive pl061_drive(MemoryRegion *registers, int line)
{
    return vidadc_gpio_drive_of(
        vidadc_gpio_peek_bit(registers, PL061_DIR, line),
        vidadc_gpio_peek_bit(registers, PL061_DATA_ALL, line), false);
}

/* Why the pin is cut off from the data register, or NULL if it is not. */
static const char *stellaris_obstacle(MemoryRegion *registers, int line)
{
    if (vidadc_gpio_peek_bit(registers, STELLARIS_AFSEL, line)) {
        return "set in GPIOAFSEL; clear it";
    }
    /* The LM3S811 starts with GPIODEN all set, which QEMU's does not show. */
    if (!vidadc_gpio_peek_bit(registers, STELLARIS_DEN, line) &&
        !object_dynamic_cast(qdev_get_machine(),
                             MACHINE_TYPE_NAME("lm3s811evb"))) {
        return "clear in GPIODEN; set it";
    }
    return NULL;
}

static VidadcGpioDrive stellaris_drive(MemoryRegion *registers, int line)
{
    VidadcGpioDrive drive = pl061_drive(registers, line);

    return stellaris_obstacle(registers, line) ||
                   (drive == VIDADC_GPIO_HIGH &&
                    vidadc_gpio_peek_bit(registers, STELLARIS_ODR, line))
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

static uint32_t stellaris_input_bit(MemoryRegion *registers, hwaddr offset,
                                    int line)
{
    static uint64_t blind_reads;
    uint32_t bit = pl061_input_bit(registers, offset, line);
    const char *obstacle = bit ? stellaris_obstacle(registers, line) : NULL;

    if (obstacle && ++blind_reads > HARMLESS_READS) {
        vidadc_board_remark(VIDADC_REMARK_SET_UP,
                            "GPIO at %#" HWADDR_PRIx
                            ": pin %d is read, but its bit is %s",
                            registers->addr, line, obstacle);
    }
    return obstacle ? 0 : bit;
}

/* Its raw interrupt status notes edges even while they are masked. */
static VidadcGpioSense stellaris_sense(MemoryRegion *registers, int line)
{
    return stellaris_obstacle(registers, line) ? VIDADC_GPIO_SENSE_OFF
                                               : VIDADC_GPIO_SENSE_EDGES;
}

static void add_controllers(void)
{
    static const VidadcGpioController controllers[] = {
        { "pl061_luminary", 8, stellaris_drive, stellaris_input_bit,
          stellaris_sense },
        { "pl061", 8, pl061_drive, pl061_input_bit },
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        vidadc_gpio_add_controller(&controllers[i]);
    }
}

type_init(add_controllers)
