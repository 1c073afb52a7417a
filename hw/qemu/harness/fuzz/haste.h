/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The fuzzing guest is slow: its checks make an unbind take half a second, in
 * which a driver's last work falls due and does no harm. For a while, haste
 * gives it the speed of a real processor.
 */
#ifndef HW_VIDADC_HASTE_H
#define HW_VIDADC_HASTE_H

#include "qemu/timer.h"

typedef struct VidadcHaste {
    int usual_shift;
    QEMUTimer limit;
} VidadcHaste;

/* For -icount with a fixed shift. Call the second in the processor's thread. */
void vidadc_haste_init(VidadcHaste *haste);
void vidadc_haste_set(VidadcHaste *haste, bool on);

#endif
