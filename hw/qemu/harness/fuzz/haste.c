/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "qemu/seqlock.h"
#include "system/cpu-timers-internal.h"
#include "../../devices.h"
#include "haste.h"

/* 4 ns an instruction */
#define HASTE_SHIFT 2
/* Or a driver that spins would take minutes to reach the watchdog. */
#define LIMIT_NS (200 * SCALE_MS)

/* As QEMU does it for shift=auto */
static void set_shift(int shift)
{
    int64_t now_ns = vidadc_now_ns();

    if (shift == timers_state.icount_time_shift) {
        return;
    }
    seqlock_write_lock(&timers_state.vm_clock_seqlock,
                       &timers_state.vm_clock_lock);
    timers_state.icount_time_shift = (int16_t)shift;
    timers_state.qemu_icount_bias =
        now_ns - (timers_state.qemu_icount << shift);
    seqlock_write_unlock(&timers_state.vm_clock_seqlock,
                         &timers_state.vm_clock_lock);
    /* The instructions until the next timer must be counted anew. */
    cpu_exit(first_cpu);
}

static void limit_reached(void *opaque)
{
    vidadc_haste_set(opaque, false);
}

void vidadc_haste_init(VidadcHaste *haste)
{
    haste->usual_shift = timers_state.icount_time_shift;
    timer_init_ns(&haste->limit, QEMU_CLOCK_VIRTUAL, limit_reached, haste);
}

void vidadc_haste_set(VidadcHaste *haste, bool on)
{
    set_shift(on ? HASTE_SHIFT : haste->usual_shift);
    if (on) {
        timer_mod(&haste->limit, vidadc_now_ns() + LIMIT_NS);
    } else {
        timer_del(&haste->limit);
    }
}
