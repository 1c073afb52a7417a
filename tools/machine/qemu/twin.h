/* SPDX-License-Identifier: MIT */
/*
 * A second source and chip in this process, loaded from snapshots of those in
 * QEMU. The model depends on nothing but its state and the time, so the twin
 * gives the very same pixels. Looking at it cannot disturb the guest, and takes
 * none of QEMU's time.
 */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_TWIN_H
#define VIDADC_TOOLS_MACHINE_QEMU_TWIN_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

typedef struct Twin {
    const Machine *machine;
    Qmp *qmp;
    const uint32_t *screen; /* where QEMU copies the guest's screen to */
    /* If set, it gets each state of the vidadc-tap, which has the I2C events.
     */
    void (*listener)(void *data, JsonObject *state);
    void *listener_data;
    /* The caller may set this: time stands still, though QEMU is not paused. */
    bool held;

    /*
     * As of the last twin_update(). If the machine's bench still has a source,
     * it is that one, which has read the picture already.
     */
    VidadcSource *source, *own_source;
    VidadcChip *chip;
    int64_t guest_ns; /* QEMU's virtual time */
    bool paused;
    /* The time to look at. In a pause it is later, when all has settled. */
    int64_t now_ns;

    /* The snapshots that are loaded, and what has been made from them */
    char *source_state, *chip_state;
    Frame still;
    GArray *findings;
    char *diagnosed_registers;
    gint64 diagnosed_us;
    double pins_db; /* as old as the findings; NAN until it is asked for */
} Twin;

/* Call before qemu_start(). It costs nothing until the first update. */
bool twin_init(Twin *twin, const Machine *machine, Qemu *qemu, Qmp *qmp,
               const char *screen_id, GError **error);
void twin_clear(Twin *twin);

bool twin_update(Twin *twin, GError **error);
/* Only takes the time and calls the listener, which costs far less. */
bool twin_listen(Twin *twin, GError **error);

/* The frame that the pictures and the scope show: the next to begin. */
int64_t twin_frame(const Twin *twin);
Frame twin_source_picture(Twin *twin);
Frame twin_pin_picture(Twin *twin);
/* This one is no copy: it is the real guest's screen, as it is now. */
bool twin_guest_screen(Twin *twin, Frame *frame, GError **error);
/* As "vidadc run" judges them, and half a second old at most. */
const GArray *twin_findings(Twin *twin);
/* Between the source's picture and the pins, and as old as those findings */
double twin_pins_psnr_db(Twin *twin);

#endif
