/* SPDX-License-Identifier: MIT */
/* The modes of particular computers and consoles, which no guest of ours knows.
 */
#ifndef VIDADC_MODES_MACHINES_H
#define VIDADC_MODES_MACHINES_H

#include "source/mode.h"

typedef struct VidadcMachineMode {
    /* One whose name is a size and a rate is also found by its size. */
    VidadcMode mode;
    const char *aliases; /* further names, with spaces between them */
    const char *origin;  /* whose mode it is, and where the figures come from */
} VidadcMachineMode;

/* The last entry has no origin. */
extern const VidadcMachineMode vidadc_machine_modes[];

#endif
