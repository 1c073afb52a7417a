/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The list of controllers, and those that have no folder of their own. */
#include "qemu/osdep.h"
#include "qemu/module.h"
#include "gpio-controllers.h"

#define WORD_BYTES 4
#define WORD_BITS 32

#define IMX_DR 0x00
#define IMX_GDIR 0x04
#define IMX_PSR 0x08

#define BCM2835_GPFSEL(line) (WORD_BYTES * ((line) / BCM2835_FSEL_LINES))
#define BCM2835_FSEL_LINES 10
#define BCM2835_FSEL_BITS 3
#define BCM2835_FSEL_OUTPUT 1
#define BCM2835_GPLEV(line) (0x34 + WORD_BYTES * ((line) / WORD_BITS))

static GSList *kinds;

void vidadc_gpio_add_controller(const VidadcGpioController *kind)
{
    kinds = g_slist_prepend(kinds, (void *)kind);
}

const VidadcGpioController *vidadc_gpio_find_controller(Object *device)
{
    for (GSList *item = kinds; device && item; item = item->next) {
        const VidadcGpioController *kind = item->data;

        if (g_str_equal(object_get_typename(device), kind->type)) {
            return kind;
        }
    }
    return NULL;
}

uint32_t vidadc_gpio_peek(MemoryRegion *registers, hwaddr offset)
{
    uint64_t value = 0;

    memory_region_dispatch_read(registers, offset, &value, MO_LEUL,
                                MEMTXATTRS_UNSPECIFIED);
    return value;
}

/* QEMU lacks the pad controller, so every output is taken for open drain. */
static VidadcGpioDrive imx_drive(MemoryRegion *registers, int line)
{
    return vidadc_gpio_drive_of(vidadc_gpio_peek_bit(registers, IMX_GDIR, line),
                                vidadc_gpio_peek_bit(registers, IMX_DR, line),
                                true);
}

static uint32_t imx_input_bit(MemoryRegion *registers, hwaddr offset, int line)
{
    return offset == IMX_PSR ||
                   (offset == IMX_DR &&
                    !vidadc_gpio_peek_bit(registers, IMX_GDIR, line))
               ? BIT(line)
               : 0;
}

/* QEMU's GPLEV is the output latch, which the chip itself does not show. */
static VidadcGpioDrive bcm2835_drive(MemoryRegion *registers, int line)
{
    uint32_t function = extract32(
        vidadc_gpio_peek(registers, BCM2835_GPFSEL(line)),
        line % BCM2835_FSEL_LINES * BCM2835_FSEL_BITS, BCM2835_FSEL_BITS);

    return vidadc_gpio_drive_of(
        function == BCM2835_FSEL_OUTPUT,
        vidadc_gpio_peek_bit(registers, BCM2835_GPLEV(line), line), false);
}

static uint32_t bcm2835_input_bit(MemoryRegion *registers, hwaddr offset,
                                  int line)
{
    return offset == BCM2835_GPLEV(line) ? BIT(line % WORD_BITS) : 0;
}

static void add_controllers(void)
{
    static const VidadcGpioController controllers[] = {
        { "imx.gpio", 32, imx_drive, imx_input_bit },
        { "bcm2835_gpio", 54, bcm2835_drive, bcm2835_input_bit },
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        vidadc_gpio_add_controller(&controllers[i]);
    }
}

type_init(add_controllers)
