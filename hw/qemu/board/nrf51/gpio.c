/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nRF51's GPIO registers, as its reference manual has them. */
#include "qemu/osdep.h"
#include "qemu/module.h"
#include "../gpio-controllers.h"

#define WORD_BYTES 4

#define NRF51_OUT 0x504
#define NRF51_IN 0x510
#define NRF51_PIN_CNF(line) (0x700 + WORD_BYTES * (line))
#define NRF51_CNF_OUTPUT 0x1
#define NRF51_CNF_INPUT_OFF 0x2
#define NRF51_CNF_DRIVE 0x600
#define NRF51_CNF_SENSE 0x30000
#define NRF51_DRIVE_NO_LOW 0x400
#define NRF51_DRIVE_NO_HIGH 0x600

static VidadcGpioDrive nrf51_drive(MemoryRegion *registers, int line)
{
    uint32_t config = vidadc_gpio_peek(registers, NRF51_PIN_CNF(line));
    bool high = vidadc_gpio_peek_bit(registers, NRF51_OUT, line);

    return vidadc_gpio_drive_of(
        config & NRF51_CNF_OUTPUT &&
            (high || (config & NRF51_CNF_DRIVE) != NRF51_DRIVE_NO_LOW),
        high, (config & NRF51_CNF_DRIVE) == NRF51_DRIVE_NO_HIGH);
}

static uint32_t nrf51_input_bit(MemoryRegion *registers, hwaddr offset,
                                int line)
{
    return offset == NRF51_IN &&
                   !(vidadc_gpio_peek(registers, NRF51_PIN_CNF(line)) &
                     NRF51_CNF_INPUT_OFF)
               ? BIT(line)
               : 0;
}

/* GPIOTE's channels follow a wire by themselves; only DETECT needs edges. */
static VidadcGpioSense nrf51_sense(MemoryRegion *registers, int line)
{
    uint32_t config = vidadc_gpio_peek(registers, NRF51_PIN_CNF(line));

    if (config & NRF51_CNF_INPUT_OFF) {
        return VIDADC_GPIO_SENSE_OFF;
    }
    return config & NRF51_CNF_SENSE ? VIDADC_GPIO_SENSE_EDGES
                                    : VIDADC_GPIO_SENSE_POLLED;
}

static void add_controller(void)
{
    static const VidadcGpioController controller = {
        "nrf51_soc.gpio", 32, nrf51_drive, nrf51_input_bit, nrf51_sense
    };

    vidadc_gpio_add_controller(&controller);
}

type_init(add_controller)
