/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shows a framebuffer in guest RAM; see docs/reference/capture.md. */
#ifndef HW_VIDADC_DISPLAY_H
#define HW_VIDADC_DISPLAY_H

#include "migration/vmstate.h"
#include "ui/console.h"
#include "capture/capture-regs.h"
#include "compat.h"

#define VIDADC_DISPLAY_WORDS \
    ((VIDADC_CAP_DISPLAY_STRIDE - VIDADC_CAP_DISPLAY_CONTROL) / 4 + 1)

typedef struct VidadcDisplay {
    uint32_t regs[VIDADC_DISPLAY_WORDS];
    MemoryRegion registers;
    AddressSpace *dma;
    QemuConsole *console;
} VidadcDisplay;

extern const VMStateDescription vidadc_display_vmstate;

/* The surface of any console, made anew unless it has this size. */
DisplaySurface *vidadc_console_surface(QemuConsole *console, int width,
                                       int height);

void vidadc_display_realize(VidadcDisplay *display, DeviceState *owner,
                            AddressSpace *dma);
void vidadc_display_reset(VidadcDisplay *display);

#endif
