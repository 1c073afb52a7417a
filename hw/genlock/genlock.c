/* SPDX-License-Identifier: MIT */
/* The state: its reset, its delays, its snapshot and its serial port. */
#include "genlock/genlock.h"

#define TWELVE_BITS 0xfff

void genlock_reset(Genlock *genlock, const GenlockDesign *design)
{
    GenlockState *state = &genlock->state;

    genlock->design = design;
    /* The pins belong to the capture device, which has its own reset. */
    *state = (GenlockState){ .timing_pins = state->timing_pins };
    vidadc_registers_reset(genlock->chip.model, state->regs);
    state->divider = (uint16_t)genlock_written_divider(genlock);
}

GenlockReference genlock_reference(const Genlock *genlock)
{
    return (GenlockReference){ genlock->pll.lock, genlock->pll.clocks,
                               genlock->sync.timing.line_fs,
                               genlock->sync.timing.origin_fs };
}

void genlock_start_delays(Genlock *genlock, const GenlockReference *old,
                          int64_t now_ns)
{
    GenlockReference fresh = genlock_reference(genlock);

    genlock_detectors_update(genlock, now_ns);
    if (!old || fresh.lock != old->lock || fresh.clocks != old->clocks ||
        fresh.line_fs != old->line_fs || fresh.origin_fs != old->origin_fs) {
        genlock->state.pll_start_ns =
            MAX(now_ns, genlock_sync_found_ns(genlock));
    }
}

static void walk_pin(VidadcArchive *archive, VidadcTimingPin *pin, int max)
{
    VIDADC_ARCHIVE(archive, pin->driven, 0, 1);
    VIDADC_ARCHIVE(archive, pin->active_low, 0, 1);
    VIDADC_ARCHIVE(archive, pin->first, 0, max);
    VIDADC_ARCHIVE(archive, pin->second, 0, max);
}

/* The order is part of the format. */
void genlock_walk_state(VidadcArchive *archive, Genlock *genlock,
                        int last_pointer)
{
    GenlockState *state = &genlock->state;
    int last = genlock->chip.model->details->last_register;

    vidadc_archive_bytes(archive, state->regs, (size_t)last + 1);
    for (int address = 0; address <= last; address++) {
        VIDADC_ARCHIVE(archive, state->written[address], 0, 1);
    }
    VIDADC_ARCHIVE(archive, state->bus, 0, GENLOCK_BUS_READING);
    VIDADC_ARCHIVE(archive, state->pointer, 0, last_pointer);
    VIDADC_ARCHIVE(archive, state->divider, 0, TWELVE_BITS);
    walk_pin(archive, &state->timing_pins.clamp, TWELVE_BITS);
    walk_pin(archive, &state->timing_pins.coast, UINT8_MAX);
    for (int i = 0; i < GENLOCK_DETECTORS; i++) {
        VIDADC_ARCHIVE(archive, state->detectors[i].before, 0, 1);
        VIDADC_ARCHIVE(archive, state->detectors[i].after, 0, 1);
        VIDADC_ARCHIVE_DUE(archive, state->detectors[i].change_ns);
    }
    VIDADC_ARCHIVE_DUE(archive, state->pll_start_ns);
}

bool genlock_i2c_start(VidadcChip *chip, bool reading, int64_t now_ns)
{
    ((Genlock *)chip)->state.bus =
        reading ? GENLOCK_BUS_READING : GENLOCK_BUS_BASE;
    return true;
}

void genlock_i2c_stop(VidadcChip *chip)
{
    ((Genlock *)chip)->state.bus = GENLOCK_BUS_IDLE;
}

int genlock_i2c_target(const VidadcChip *chip)
{
    const GenlockState *state = &((const Genlock *)chip)->state;

    return state->bus == GENLOCK_BUS_WRITING ||
                   state->bus == GENLOCK_BUS_READING
               ? state->pointer
               : VIDADC_NO_REGISTER;
}
