/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which pin a peripheral's signal is on, by the GPIO's and AFIO's registers. */
#ifndef HW_VIDADC_STM32_PINS_H
#define HW_VIDADC_STM32_PINS_H

#include "../pin.h"
#include "soc.h"

typedef enum Stm32PinMode {
    STM32_PIN_INPUT,
    STM32_PIN_OUTPUT,
    STM32_PIN_ALTERNATE,
    STM32_PIN_ANALOG,
} Stm32PinMode;

/* The F1's GPIO. Each line has four bits in CRL or CRH. */
REG32(F1_CRL, 0x00)
REG32(F1_CRH, 0x04)
#define STM32F1_CONFIG_BITS 4
FIELD(F1_CONFIG, SPEED, 0, 2) /* 0 for an input */
FIELD(F1_CONFIG, OPEN_DRAIN, 2, 1)
FIELD(F1_CONFIG, ALTERNATE, 3, 1)
FIELD(F1_CONFIG, PULLED, 3, 1)
REG32(F1_IDR, 0x08)
REG32(F1_ODR, 0x0c)

Stm32PinMode stm32f1_pin_mode(uint32_t config);

VidadcRoute stm32_route(const Stm32Peripheral *peripheral, Stm32SignalId signal,
                        const VidadcGpioPin *pin);

/*
 * Tells the user why @signal, which is in use, reaches nothing. @wire is where
 * it should lead, or NULL for any wire.
 */
void stm32_explain_no_route(const Stm32Peripheral *peripheral,
                            Stm32SignalId signal, const VidadcGpioPin *wire);

#endif
