/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An I2C bus that behaves as wires do, in place of QEMU's core. Every device
 * that has the address answers, also through open multiplexers, and any of them
 * can pull SDA low. The probe of each digitizer on it sees all the traffic.
 */
#ifndef HW_VIDADC_WIRED_BUS_H
#define HW_VIDADC_WIRED_BUS_H

#include "hw/i2c/i2c.h"
#include "core/fault.h"

#define TYPE_VIDADC_I2C_BRANCH "vidadc-i2c-branch"

typedef struct VidadcWiredBus {
    I2CBus *bus;       /* the master's */
    GPtrArray *probes; /* of VidadcProbe */

    /* For a sweep. Both count the transfers that have found a device. */
    uint64_t transfers;
    VidadcFault nack;
} VidadcWiredBus;

/* Of the master's bus that @bus is or hangs on; it is made at the first call.
 */
VidadcWiredBus *vidadc_wired_bus(BusState *bus);

/* A match_and_add() for a device that ignores the general call */
bool vidadc_i2c_match_own_address(I2CSlave *slave, uint8_t address,
                                  bool broadcast, I2CNodeList *found);

/*
 * Finds the devices of a snapshot's transfer. QEMU finds only those on the
 * master's bus, and adds them to those that were addressed before.
 */
void vidadc_wired_bus_loaded(VidadcWiredBus *wired);

#endif
