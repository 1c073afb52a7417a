/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What differs between QEMU 10.0 and 11.1. The devices use 10.0's names, and
 * include this in place of the headers that have moved.
 */
#ifndef HW_VIDADC_COMPAT_H
#define HW_VIDADC_COMPAT_H

#if QEMU_VERSION_MAJOR == 10

#include "exec/address-spaces.h"
#include "exec/cputlb.h"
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
/* A magic number and a version, which are saved but not loaded */
#define COMPAT_DEVICE_STATE_HEADER_BYTES 8

/* QEMU declares it only to code that is built for one target. */
extern const VMStateDescription vmstate_cpu_common;

/* Defines @hook for can_be_deleted, which refuses while @in_use(object). */
#define COMPAT_DELETE_HOOK(hook, in_use) \
    static bool hook(UserCreatable *uc)  \
    {                                    \
        return !in_use(OBJECT(uc));      \
    }

#else

#include "accel/tcg/cpu-loop.h"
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
#include "system/ramblock.h"
#include "system/ramlist.h"

/* Its header is only for code that is built for one target. */
void tlb_flush(CPUState *cpu);

typedef const void CompatClassData;

typedef bool CompatDrawn;
#define COMPAT_RETURN_DRAWN return true

#define compat_save_device_state(file) \
    qemu_save_device_state(file, &error_fatal)
#define compat_load_device_state(file) \
    qemu_load_device_state(file, &error_fatal)
#define COMPAT_DEVICE_STATE_HEADER_BYTES 0

#define COMPAT_DELETE_HOOK(hook, in_use)                                  \
    static bool hook(UserCreatable *uc, Error **errp)                     \
    {                                                                     \
        if (in_use(OBJECT(uc))) {                                         \
            error_setg(errp, "object '%s' is in use, can not be deleted", \
                       object_get_canonical_path_component(OBJECT(uc)));  \
            return false;                                                 \
        }                                                                 \
        return true;                                                      \
    }

#define CharBackend CharFrontend
#define can_be_deleted prepare_delete
#define dpy_gfx_replace_surface qemu_console_set_surface
#define dpy_gfx_update_full qemu_console_update_full
#define graphic_console_init qemu_graphic_console_create
#define graphic_hw_update qemu_console_hw_update

#endif

#endif
