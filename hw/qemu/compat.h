/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What differs between QEMU 10.0 and 11.1. The devices use 10.0's names, and
 * include this in place of the headers that have moved.
 */
#ifndef HW_VIDADC_COMPAT_H
#define HW_VIDADC_COMPAT_H

#if QEMU_VERSION_MAJOR == 10

#include "exec/address-spaces.h"
#include "exec/memory.h"
#include "hw/boards.h"
#include "hw/irq.h"
#include "hw/nmi.h"
#include "hw/qdev-properties-system.h"
#include "hw/qdev-properties.h"
#include "hw/sysbus.h"
#include "system/cpu-timers.h"

/* What a class_init function's second parameter points to */
typedef void CompatClassData;

/* What a gfx_update function returns once it has drawn */
typedef void CompatDrawn;
#define COMPAT_RETURN_DRAWN

#define compat_save_device_state(file) qemu_save_device_state(file)
#define compat_load_device_state(file) qemu_load_device_state(file)
/* A magic number and a version, which saving writes and loading does not read
 */
#define COMPAT_DEVICE_STATE_HEADER_BYTES 8

#else /* This branch has not yet been compiled; see docs/building.md. */

#include "exec/icount.h"
#include "hw/core/boards.h"
#include "hw/core/irq.h"
#include "hw/core/nmi.h"
#include "hw/core/qdev-properties-system.h"
#include "hw/core/qdev-properties.h"
#include "hw/core/sysbus.h"
#include "qapi/error.h"
#include "system/address-spaces.h"
#include "system/memory.h"

typedef const void CompatClassData;

typedef bool CompatDrawn;
#define COMPAT_RETURN_DRAWN return true

#define compat_save_device_state(file) \
    qemu_save_device_state(file, &error_fatal)
#define compat_load_device_state(file) \
    qemu_load_device_state(file, &error_fatal)
#define COMPAT_DEVICE_STATE_HEADER_BYTES 0

#define CharBackend CharFrontend
#define dpy_gfx_replace_surface qemu_console_set_surface
#define dpy_gfx_update_full qemu_console_update_full
#define graphic_console_init qemu_graphic_console_create
#define graphic_hw_update qemu_console_hw_update

#endif

#endif
