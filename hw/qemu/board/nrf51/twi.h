/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The nRF51's two-wire interface, an I2C master on any two pins. Where the
 * manual is silent:
 * - After an address that nobody acknowledges, it sends no data, and holds the
 *   bus until the next STOP or start. After such a data byte it goes on.
 * - STOP also ends a suspension, waits for no read of RXD, and drops a byte
 *   that waits in TXD.
 * - A start waits for as long as a line is held low.
 */
#ifndef HW_VIDADC_NRF51_TWI_H
#define HW_VIDADC_NRF51_TWI_H

#include "../pin-master.h"
#include "fabric.h"

#define TYPE_NRF51_TWI "nrf51-twi"
OBJECT_DECLARE_SIMPLE_TYPE(Nrf51Twi, NRF51_TWI)

#define NRF51_TWI_ENABLE 0x500
#define NRF51_TWI_PSELSCL 0x508
#define NRF51_TWI_PSELSDA 0x50c
#define NRF51_TWI_FREQUENCY 0x524
#define NRF51_TWI_ADDRESS 0x588

struct Nrf51Twi {
    SysBusDevice parent_obj;

    uint8_t index;
    Nrf51Fabric *fabric;
    MemoryRegion registers;
    qemu_irq irq;
    QEMUTimer step_end;
    VidadcPinMaster master;

    Nrf51Common common;
    uint32_t shorts, errorsrc, enable, pselscl, pselsda, frequency, address;
    uint8_t rxd, txd;
    bool rxd_full, txd_full;

    uint8_t state;
    uint8_t shifter; /* the byte that is going out */
    bool reading;
    /* Tasks that wait for the end of a byte */
    bool wants_start, wants_read, wants_stop, wants_suspend;
    bool suspended;
};

#endif
