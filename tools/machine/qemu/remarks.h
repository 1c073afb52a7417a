/* SPDX-License-Identifier: MIT */
/* What the board's devices have to say; see hw/qemu/remark.h. */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_REMARKS_H
#define VIDADC_TOOLS_MACHINE_QEMU_REMARKS_H

#include "machine/qemu/qmp.h"
#include "qemu/remark.h"

#define REMARKS_ID "vidadc-remarks"

typedef struct Remark {
    char *kind, *text;
    int64_t count;
} Remark;

/* Call before qemu_start(). */
void remarks_add_device(Qemu *qemu);
/* Each a Remark, with the latest at the end. Empty if QEMU has gone. */
GArray *remarks_fetch(Qmp *qmp);

#endif
