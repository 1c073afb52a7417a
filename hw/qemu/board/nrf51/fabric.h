/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The one device that holds the timers, GPIOTE and PPI. It runs them when
 * somebody looks, and else wakes only for what shows outside them. So counting
 * a pin's edges costs no QEMU timer for each.
 */
#ifndef HW_VIDADC_NRF51_FABRIC_H
#define HW_VIDADC_NRF51_FABRIC_H

#include "qemu/timer.h"
#include "logic.h"

#define TYPE_NRF51_FABRIC "nrf51-fabric"
OBJECT_DECLARE_SIMPLE_TYPE(Nrf51Fabric, NRF51_FABRIC)

/* Its regions and interrupts, in order: the timers come first. */
enum {
    NRF51_FABRIC_GPIOTE = NRF51_TIMERS,
    NRF51_FABRIC_PPI, /* which has no interrupt */
    NRF51_FABRIC_PARTS,
};

typedef struct Nrf51FabricPart {
    Nrf51Fabric *fabric;
    unsigned index;
    MemoryRegion registers;
    qemu_irq irq;
} Nrf51FabricPart;

typedef struct Nrf51FabricPin {
    Nrf51Fabric *fabric;
    int channel;
    VidadcPinFunction function;
} Nrf51FabricPin;

/* Its GPIO input is the DETECT signal of the pins. */
struct Nrf51Fabric {
    SysBusDevice parent_obj;

    Nrf51FabricPart parts[NRF51_FABRIC_PARTS];
    Nrf51FabricPin pins[NRF51_GPIOTE_CHANNELS];
    QEMUTimer alarm;
    Nrf51Logic logic;
};

/* Gives PPI an event of another device. */
void nrf51_fabric_signal(Nrf51Fabric *s, unsigned id, unsigned event);

#endif
