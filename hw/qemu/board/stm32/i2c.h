/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What ST's two I2C controllers share: as the bus's only master, each goes
 * through steps that last some periods of SCL. Between two steps it holds SCL
 * low, for as long as it waits for the firmware.
 */
#ifndef HW_VIDADC_STM32_I2C_H
#define HW_VIDADC_STM32_I2C_H

#include "qemu/timer.h"
#include "../pin-master.h"
#include "soc.h"

typedef enum Stm32I2cStep {
    STM32_I2C_WAIT,
    STM32_I2C_START,
    STM32_I2C_ADDRESS,
    STM32_I2C_WRITE,
    STM32_I2C_READ,
    STM32_I2C_ACKNOWLEDGE,
    STM32_I2C_STOP,
} Stm32I2cStep;

#define STM32_I2C_READ_BIT 0x01

#define TYPE_STM32_I2C "stm32-i2c"
OBJECT_DECLARE_TYPE(Stm32I2c, Stm32I2cClass, STM32_I2C)

struct Stm32I2c {
    Stm32Peripheral parent_obj;

    VidadcPinMaster master;
    QEMUTimer timer;
    uint8_t step;
    uint8_t shifter; /* the byte that goes out or has come in */
    bool owns_bus;
};

struct Stm32I2cClass {
    Stm32PeripheralClass parent_class;

    /* Ticks of its clock in a period of SCL */
    uint32_t (*scl_ticks)(Stm32I2c *i2c);
    /* Whether to acknowledge the byte that has come in */
    bool (*acknowledges)(Stm32I2c *i2c);
    /* After VIDADC_I2C_LOST, which any step may give, the bus is not its own.
     */
    void (*step_done)(Stm32I2c *i2c, Stm32I2cStep step, VidadcI2cAnswer answer);
    /* Begins a step if it waits and can, and updates the interrupts. */
    void (*go_on)(Stm32I2c *i2c);
    /* A line is low; may be NULL. */
    void (*sees_low)(Stm32I2c *i2c);
};

extern const VMStateDescription stm32_i2c_vmstate;

void stm32_i2c_begin(Stm32I2c *s, Stm32I2cStep step);
/* Breaks off, lets go of the lines, and takes the bus for free. */
void stm32_i2c_abandon(Stm32I2c *s);
void stm32_i2c_set_irqs(Stm32I2c *s, bool event, bool error);

#endif
