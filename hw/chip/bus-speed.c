/* SPDX-License-Identifier: MIT */
#include "chip/chip-impl.h"

#define CLOCKS_PER_BYTE 9
#define FIRST_SNAPSHOT_VERSION 4

void vidadc_chip_set_bus_timed(VidadcChip *chip, bool timed)
{
    chip->bus_speed.timed = timed;
}

void vidadc_bus_speed_note_byte(VidadcBusSpeed *speed, int64_t now_ns)
{
    int64_t byte_ns = now_ns - speed->last_byte_ns;

    /* A master that lets no time pass at all does not mean to have a speed. */
    if (speed->timed && speed->last_byte_ns && byte_ns > 0 &&
        (!speed->shortest_byte_ns || byte_ns < speed->shortest_byte_ns)) {
        speed->shortest_byte_ns = byte_ns;
    }
    speed->last_byte_ns = now_ns;
}

int64_t vidadc_bus_speed_hz(const VidadcBusSpeed *speed)
{
    return speed->shortest_byte_ns
               ? CLOCKS_PER_BYTE * VIDADC_NS_PER_S / speed->shortest_byte_ns
               : 0;
}

void vidadc_bus_speed_walk(VidadcArchive *archive, VidadcBusSpeed *speed)
{
    if (archive->version < FIRST_SNAPSHOT_VERSION) {
        *speed = (VidadcBusSpeed){ .timed = speed->timed };
        return;
    }
    VIDADC_ARCHIVE(archive, speed->last_byte_ns, 0, VIDADC_MAX_TIME_NS);
    VIDADC_ARCHIVE(archive, speed->shortest_byte_ns, 0, VIDADC_MAX_TIME_NS);
}
