/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A chip's sync pins. Each is a named GPIO output, for board code, and a
 * property that wires it to a GPIO pin of the board. Only a pin whose edges
 * can raise an interrupt has a timer for each of them.
 *
 * A counter asks afterwards what the wire did, and by then the chip may have
 * changed. So a wire that a peripheral has notes its next levels in advance.
 */
#ifndef HW_VIDADC_SYNC_WIRES_H
#define HW_VIDADC_SYNC_WIRES_H

#include "qemu/timer.h"
#include "chip/sync-pins.h"
#include "pin.h"

#define VIDADC_FORESEEN_LEVELS 256

typedef struct VidadcSyncWire {
    VidadcGpioPin pin;
    qemu_irq output;

    VidadcChip *chip;
    int index;
    QEMUTimer timer;
    VidadcGpioSense sense;
    bool has_function;
    VidadcPinLevel foreseen[VIDADC_FORESEEN_LEVELS];
    int foreseen_count;
} VidadcSyncWire;

typedef struct VidadcSyncWires {
    VidadcSyncWire wires[VIDADC_MAX_SYNC_PINS];
    int count;
} VidadcSyncWires;

void vidadc_sync_wires_init(VidadcSyncWires *sync, DeviceState *owner,
                            VidadcChip *chip);
bool vidadc_sync_wires_connect(VidadcSyncWires *sync, Error **errp);
/* Call after every change to the chip or its input. */
void vidadc_sync_wires_update(VidadcSyncWires *sync);
void vidadc_sync_wires_finalize(VidadcSyncWires *sync);

#endif
