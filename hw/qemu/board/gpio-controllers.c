/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each controller's registers, as its reference manual has them. */
#include "qemu/osdep.h"
#include "gpio-controllers.h"

#define WORD_BYTES 4
#define WORD_BITS 32

#define STM32_MODER 0x00
#define STM32_MODER_BITS 2
#define STM32_MODE_OUTPUT 1
#define STM32_MODE_ANALOG 3
#define STM32_OTYPER 0x04
#define STM32_IDR 0x10
#define STM32_ODR 0x14

#define NRF51_OUT 0x504
#define NRF51_IN 0x510
#define NRF51_PIN_CNF(line) (0x700 + WORD_BYTES * (line))
#define NRF51_CNF_OUTPUT 0x1
#define NRF51_CNF_INPUT_OFF 0x2
#define NRF51_CNF_DRIVE 0x600
#define NRF51_DRIVE_NO_LOW 0x400
#define NRF51_DRIVE_NO_HIGH 0x600

/* Address bits 9 to 2 say which lines an access to the data is for. */
#define PL061_DATA_ALL 0x3fc
#define PL061_DIR 0x400
#define STELLARIS_ODR 0x50c

#define IMX_DR 0x00
#define IMX_GDIR 0x04
#define IMX_PSR 0x08

#define BCM2835_GPFSEL(line) (WORD_BYTES * ((line) / BCM2835_FSEL_LINES))
#define BCM2835_FSEL_LINES 10
#define BCM2835_FSEL_BITS 3
#define BCM2835_FSEL_OUTPUT 1
#define BCM2835_GPLEV(line) (0x34 + WORD_BYTES * ((line) / WORD_BITS))

static uint32_t peek(MemoryRegion *registers, hwaddr offset)
{
    uint64_t value = 0;

    memory_region_dispatch_read(registers, offset, &value, MO_LEUL,
                                MEMTXATTRS_UNSPECIFIED);
    return value;
}

static bool peek_bit(MemoryRegion *registers, hwaddr offset, int line)
{
    return extract32(peek(registers, offset), line % WORD_BITS, 1);
}

static VidadcGpioDrive drive_of(bool output, bool high, bool open_drain)
{
    if (!output || (high && open_drain)) {
        return VIDADC_GPIO_RELEASED;
    }
    return high ? VIDADC_GPIO_HIGH : VIDADC_GPIO_LOW;
}

static uint32_t stm32_mode(MemoryRegion *registers, int line)
{
    return extract32(peek(registers, STM32_MODER), line * STM32_MODER_BITS,
                     STM32_MODER_BITS);
}

static VidadcGpioDrive stm32_drive(MemoryRegion *registers, int line)
{
    return drive_of(stm32_mode(registers, line) == STM32_MODE_OUTPUT,
                    peek_bit(registers, STM32_ODR, line),
                    peek_bit(registers, STM32_OTYPER, line));
}

static uint32_t stm32_input_bit(MemoryRegion *registers, hwaddr offset,
                                int line)
{
    return offset == STM32_IDR &&
                   stm32_mode(registers, line) != STM32_MODE_ANALOG
               ? BIT(line)
               : 0;
}

static VidadcGpioDrive nrf51_drive(MemoryRegion *registers, int line)
{
    uint32_t config = peek(registers, NRF51_PIN_CNF(line));
    bool high = peek_bit(registers, NRF51_OUT, line);

    return drive_of(
        config & NRF51_CNF_OUTPUT &&
            (high || (config & NRF51_CNF_DRIVE) != NRF51_DRIVE_NO_LOW),
        high, (config & NRF51_CNF_DRIVE) == NRF51_DRIVE_NO_HIGH);
}

static uint32_t nrf51_input_bit(MemoryRegion *registers, hwaddr offset,
                                int line)
{
    return offset == NRF51_IN &&
                   !(peek(registers, NRF51_PIN_CNF(line)) & NRF51_CNF_INPUT_OFF)
               ? BIT(line)
               : 0;
}

static VidadcGpioDrive pl061_drive(MemoryRegion *registers, int line)
{
    return drive_of(peek_bit(registers, PL061_DIR, line),
                    peek_bit(registers, PL061_DATA_ALL, line), false);
}

static VidadcGpioDrive stellaris_drive(MemoryRegion *registers, int line)
{
    VidadcGpioDrive drive = pl061_drive(registers, line);

    return drive == VIDADC_GPIO_HIGH && peek_bit(registers, STELLARIS_ODR, line)
               ? VIDADC_GPIO_RELEASED
               : drive;
}

/* An output reads back what was written to it. */
static uint32_t pl061_input_bit(MemoryRegion *registers, hwaddr offset,
                                int line)
{
    return offset <= PL061_DATA_ALL && !peek_bit(registers, PL061_DIR, line)
               ? offset / WORD_BYTES & BIT(line)
               : 0;
}

/* QEMU lacks the pad controller, so every output is taken for open drain. */
static VidadcGpioDrive imx_drive(MemoryRegion *registers, int line)
{
    return drive_of(peek_bit(registers, IMX_GDIR, line),
                    peek_bit(registers, IMX_DR, line), true);
}

static uint32_t imx_input_bit(MemoryRegion *registers, hwaddr offset, int line)
{
    return offset == IMX_PSR ||
                   (offset == IMX_DR && !peek_bit(registers, IMX_GDIR, line))
               ? BIT(line)
               : 0;
}

/* QEMU's GPLEV is the output latch, which the chip itself does not show. */
static VidadcGpioDrive bcm2835_drive(MemoryRegion *registers, int line)
{
    uint32_t function = extract32(peek(registers, BCM2835_GPFSEL(line)),
                                  line % BCM2835_FSEL_LINES * BCM2835_FSEL_BITS,
                                  BCM2835_FSEL_BITS);

    return drive_of(function == BCM2835_FSEL_OUTPUT,
                    peek_bit(registers, BCM2835_GPLEV(line), line), false);
}

static uint32_t bcm2835_input_bit(MemoryRegion *registers, hwaddr offset,
                                  int line)
{
    return offset == BCM2835_GPLEV(line) ? BIT(line % WORD_BITS) : 0;
}

const VidadcGpioController *vidadc_gpio_find_controller(Object *device)
{
    /* A type comes before its parent. */
    static const VidadcGpioController controllers[] = {
        { "stm32l4x5-gpio", 16, stm32_drive, stm32_input_bit },
        { "nrf51_soc.gpio", 32, nrf51_drive, nrf51_input_bit },
        { "pl061_luminary", 8, stellaris_drive, pl061_input_bit },
        { "pl061", 8, pl061_drive, pl061_input_bit },
        { "imx.gpio", 32, imx_drive, imx_input_bit },
        { "bcm2835_gpio", 54, bcm2835_drive, bcm2835_input_bit },
    };

    for (size_t i = 0; i < ARRAY_SIZE(controllers); i++) {
        if (object_dynamic_cast(device, controllers[i].type)) {
            return &controllers[i];
        }
    }
    return NULL;
}
