/* SPDX-License-Identifier: MIT */
/*
 * A second source and chip in this process, loaded from snapshots of those in
 * QEMU. The model depends on nothing but its state and the time, so the twin
 * gives the very same pixels. Looking at it cannot disturb the guest, and takes
 * none of QEMU's time.
 */
#ifndef VIDADC_TOOLS_PANEL_TWIN_H
#define VIDADC_TOOLS_PANEL_TWIN_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"
#include "panel/traffic.h"

typedef struct Twin {
    const Machine *machine;
    Qmp *qmp;
    const uint32_t *screen; /* where QEMU copies the guest's screen to */

    /*
     * As of the last twin_update(). The source is the machine's bench's, which
     * has read the picture already, and which the run has no more use for.
     */
    VidadcSource *source;
    VidadcChip *chip;
    int64_t guest_ns; /* QEMU's virtual time */
    bool paused;
    /* The time to look at. In a pause it is later, when all has settled. */
    int64_t now_ns;
    Traffic *traffic;

    /* The snapshots that are loaded, and what has been made from them */
    char *source_state, *chip_state;
    Frame still;
    GArray *findings;
    char *diagnosed_registers;
    gint64 diagnosed_us;
} Twin;

/* Call before qemu_start(). It costs nothing until the first update. */
bool twin_init(Twin *twin, const Machine *machine, Qemu *qemu, Qmp *qmp,
               const char *screen_id, GError **error);
void twin_clear(Twin *twin);

bool twin_update(Twin *twin, GError **error);

/* The frame that the pictures and the scope show: the next to begin. */
int64_t twin_frame(const Twin *twin);
Frame twin_source_picture(Twin *twin);
Frame twin_pin_picture(Twin *twin);
/* This one is no copy: it is the real guest's screen, as it is now. */
bool twin_guest_screen(Twin *twin, Frame *frame, GError **error);
/* As "vidadc run" judges them, and half a second old at most. */
const GArray *twin_findings(Twin *twin);

#endif
