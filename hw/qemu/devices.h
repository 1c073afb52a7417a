/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The QOM types, as far as they need to know each other. */
#ifndef HW_VIDADC_DEVICES_H
#define HW_VIDADC_DEVICES_H

#include "hw/i2c/i2c.h"
#include "qemu/notify.h"
#include "qemu/timer.h"
#include "capture/capture.h"
#include "chip/chip.h"
#include "compat.h"
#include "board/sync-wires.h"
#include "bus/i2c-port.h"
#include "bus/probe.h"
#include "bus/wired-bus.h"
#include "snapshot.h"

#define TYPE_VIDADC_SOURCE "vidadc-source"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcSourceObject, VIDADC_SOURCE)

struct VidadcSourceObject {
    Object parent_obj;

    VidadcSource *source;
    /* The data is NULL, or the source itself if a snapshot changed it. */
    NotifierList changed;
};

/* The abstract parent of ad9883a, mst9883 and so on. */
#define TYPE_VIDADC_CHIP "vidadc-chip"
OBJECT_DECLARE_TYPE(VidadcChipDevice, VidadcChipClass, VIDADC_CHIP)

struct VidadcChipClass {
    I2CSlaveClass parent_class;

    const VidadcChipModel *model;
};

#define VIDADC_CHIP_MAX_INPUTS 4
#define VIDADC_CHIP_MAX_OUTPUTS 3

/* Each named line has the number 0, so its handler tells them apart by this. */
typedef struct VidadcChipInput {
    VidadcChipDevice *device;
} VidadcChipInput;

struct VidadcChipDevice {
    I2CSlave parent_obj;

    VidadcSourceObject *source;
    DeviceState *capture; /* as the user named it */
    uint64_t controller;  /* the address of its I2C controller, or 0 */
    bool display;
    char *name; /* for messages, in place of its id; or NULL */

    VidadcChip *chip;
    bool wired; /* to a capture device */
    Notifier source_changed;
    VidadcChipInput inputs[VIDADC_CHIP_MAX_INPUTS];
    qemu_irq outputs[VIDADC_CHIP_MAX_OUTPUTS];
    QEMUTimer *outputs_timer;
    VidadcSyncWires sync;
    QemuConsole *console;
    QEMUTimer *findings_timer;
    char *logged_findings;
    VidadcWiredBus *bus;
    VidadcBusEvent latest_event; /* for the bus, which reports it */
    VidadcProbe probe;
};

/* Of any device, for messages. It lasts. */
const char *vidadc_device_name(DeviceState *device);

void vidadc_pin_display_realize(VidadcChipDevice *chip);

/* An interface that marks the capture devices, whatever their bus. */
#define TYPE_VIDADC_CAPTURE "vidadc-capture"

/* What the capture devices share. */
typedef struct VidadcCaptureCore {
    VidadcI2cPort i2c; /* first, since its callbacks are given the core */
    DeviceState *owner;
    AddressSpace *dma;
    /* NULL on a bus where the guest need not allow DMA first */
    bool (*may_master)(DeviceState *owner);
    qemu_irq irq;

    VidadcCapture *capture;
    MemoryRegion registers;
    QEMUTimer *timer;
    bool waiting_for_pixels;
    Notifier machine_done;
} VidadcCaptureCore;

typedef struct VidadcCaptureClass {
    InterfaceClass parent_class;

    VidadcCaptureCore *(*core)(Object *owner);
} VidadcCaptureClass;
DECLARE_CLASS_CHECKERS(VidadcCaptureClass, VIDADC_CAPTURE, TYPE_VIDADC_CAPTURE)

extern const VMStateDescription vidadc_capture_core_vmstate;

void vidadc_capture_class_init(ObjectClass *klass,
                               VidadcCaptureCore *(*core)(Object *owner));
void vidadc_capture_instance_init(Object *owner);
void vidadc_capture_instance_finalize(Object *owner);
void vidadc_capture_core_realize(VidadcCaptureCore *core, DeviceState *owner,
                                 AddressSpace *dma, qemu_irq irq);
void vidadc_capture_core_reset(VidadcCaptureCore *core);

static inline int64_t vidadc_now_ns(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

#endif
