/* SPDX-License-Identifier: MIT */
/*
 * The rate of SCL, from the time between two bytes of a transfer. That is nine
 * clocks and any pause, so the true rate is never lower.
 */
#ifndef VIDADC_BUS_SPEED_H
#define VIDADC_BUS_SPEED_H

#include "chip/chip.h"
#include "core/archive.h"

typedef struct VidadcBusSpeed {
    bool timed; /* the host's word, which is in no snapshot */
    int64_t last_byte_ns, shortest_byte_ns; /* 0 for none */
} VidadcBusSpeed;

/*
 * Whether bytes reach the chip when they would on wires. They do not at first,
 * since many a model of a controller hands them over as fast as it gets them.
 */
void vidadc_chip_set_bus_timed(VidadcChip *chip, bool timed);

void vidadc_bus_speed_note_byte(VidadcBusSpeed *speed, int64_t now_ns);
/* The highest so far, or 0. */
int64_t vidadc_bus_speed_hz(const VidadcBusSpeed *speed);
void vidadc_bus_speed_walk(VidadcArchive *archive, VidadcBusSpeed *speed);

#endif
