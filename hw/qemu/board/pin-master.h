/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The part of an I2C controller that moves SCL and SDA, through the same pins
 * as firmware that bit-bangs. Each step takes no time: the controller waits for
 * as long as it would last, and then takes it. Without a wire, a line reads as
 * if it had a pull-up resistor and nothing else.
 */
#ifndef HW_VIDADC_PIN_MASTER_H
#define HW_VIDADC_PIN_MASTER_H

#include "migration/vmstate.h"
#include "pin.h"

typedef enum VidadcI2cAnswer {
    VIDADC_I2C_ACK,
    VIDADC_I2C_NACK,
    /* SDA was low in place of a 1. The master has let go of both lines. */
    VIDADC_I2C_LOST,
} VidadcI2cAnswer;

typedef struct VidadcPinMaster VidadcPinMaster;

struct VidadcPinMaster {
    VidadcPinFunction scl, sda; /* the controller sets each one's route() */
    /* A line has changed, whoever did it; may be NULL. It must take no step. */
    void (*lines_changed)(VidadcPinMaster *master);

    bool scl_low, sda_low; /* on the wires */
    /* There has been a start, and no stop since. The controller may change it.
     */
    bool busy;
};

extern const VMStateDescription vidadc_pin_master_vmstate;

/* Once, when the controller is realized. */
void vidadc_pin_master_add(VidadcPinMaster *master);

/* For a reset of the whole machine, which resets the wires too. */
void vidadc_pin_master_reset(VidadcPinMaster *master);

/* Lets go of both lines at once, as a controller does that is turned off. */
void vidadc_pin_master_release(VidadcPinMaster *master);

/* Also a repeated one. False, with both lines let go, if one is held low. */
bool vidadc_pin_master_start(VidadcPinMaster *master);
VidadcI2cAnswer vidadc_pin_master_write(VidadcPinMaster *master, uint8_t byte);
/* Eight clocks; the ninth is vidadc_pin_master_acknowledge(). */
uint8_t vidadc_pin_master_read(VidadcPinMaster *master);
void vidadc_pin_master_acknowledge(VidadcPinMaster *master, bool ack);
/* False if a slave holds SDA low, so that there was no stop. */
bool vidadc_pin_master_stop(VidadcPinMaster *master);

#endif
