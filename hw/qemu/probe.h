/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a chip's bus traffic goes: the trace point, a log and a VCD file. */
#ifndef HW_VIDADC_PROBE_H
#define HW_VIDADC_PROBE_H

#include "qemu/notify.h"
#include "qemu/timer.h"
#include "debug/vcd.h"

typedef struct VidadcProbe {
    char *log_path, *vcd_path; /* properties; NULL for none */

    VidadcChip *chip;
    FILE *log, *vcd_file;
    VidadcVcd *vcd;
    QEMUTimer vcd_timer;
    Notifier exit;
} VidadcProbe;

/* The files are complete once QEMU has exited. */
bool vidadc_probe_start(VidadcProbe *probe, VidadcChip *chip, Error **errp);
void vidadc_probe_event(VidadcProbe *probe, const char *chip_name,
                        const VidadcBusEvent *event);

#endif
