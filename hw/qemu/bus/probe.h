/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the traffic on a chip's bus goes: the trace point, a log and a VCD
 * file. */
#ifndef HW_VIDADC_PROBE_H
#define HW_VIDADC_PROBE_H

#include "qemu/notify.h"
#include "qemu/timer.h"
#include "debug/vcd.h"

#define VIDADC_PROBE_RECORDS 1024

typedef struct VidadcProbeRecord {
    int64_t time_ns;
    VidadcBusEvent event;
    bool poked;             /* a write that was not on the bus */
    const VidadcChip *chip; /* a digitizer that took part, or NULL */
    const char *device;     /* the names of all that did; it lasts; or NULL */
    bool is_clash;          /* they are several */
} VidadcProbeRecord;

typedef struct VidadcProbe {
    char *log_path, *vcd_path; /* properties; NULL for none */

    VidadcChip *chip;
    FILE *log, *vcd_file;
    VidadcVcd *vcd;
    QEMUTimer vcd_timer;
    Notifier exit;

    /* The latest records, in a ring, and how many there have ever been */
    VidadcProbeRecord records[VIDADC_PROBE_RECORDS];
    uint64_t record_count;
    uint64_t transfers; /* that have addressed the chip; a property */
} VidadcProbe;

/* The files are complete once QEMU has exited. */
bool vidadc_probe_start(VidadcProbe *probe, VidadcChip *chip, Error **errp);
/* Gives @record the time, and hands it to each of these VidadcProbe. */
void vidadc_probes_add(const GPtrArray *probes, VidadcProbeRecord record);
/* As in the log, without the time */
char *vidadc_probe_describe(const VidadcProbe *probe,
                            const VidadcProbeRecord *record);

#endif
