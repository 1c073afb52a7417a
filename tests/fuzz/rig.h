/* SPDX-License-Identifier: MIT */
/* A bench with a capture device and memory, all driven by a fuzzer's input. */
#ifndef VIDADC_FUZZ_RIG_H
#define VIDADC_FUZZ_RIG_H

#include "../unit/bench.h"
#include "capture/capture.h"
#include "target.h"

#define RIG_RAM_BYTES 0x10000

typedef struct Rig {
    char *chip_text;
    Bench *bench;
    VidadcCapture *capture;
    uint8_t ram[RIG_RAM_BYTES];
    int64_t dma_bytes;
    bool running; /* inside vidadc_capture_run() */
    /* A hash of all that a guest could have seen. */
    uint64_t seen;
} Rig;

/* The input picks the chip's properties. The chip starts well programmed. */
Rig *rig_new(const char *chip_name, Input *input);
Rig *rig_new_like(const Rig *other);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

void rig_see(Rig *rig, const void *data, size_t bytes);
void rig_see_number(Rig *rig, uint64_t number);
/* Sets one of @table's numbers or choices; returns NULL, or NAME and a value.
 */
const char *rig_take_setting(const VidadcProperty *table, Input *input,
                             char **value);

/* Each does one thing that a guest or a user could do. */
void rig_chip_step(Rig *rig, Input *input);
void rig_capture_step(Rig *rig, Input *input);
void rig_step(Rig *rig, Input *input);

/* rig-capture.c */
void rig_add_capture(Rig *rig);

/* rig-snapshot.c */
enum {
    RIG_SOURCE,
    RIG_CHIP,
    RIG_CAPTURE,
    RIG_PARTS
};
GBytes *rig_save(Rig *rig, int part);
bool rig_load(Rig *rig, int part, GBytes *bytes, GError **error);

/*
 * Loads @rig's state into a new rig, and requires that the two save the same,
 * and then that they behave the same for the rest of @input.
 */
void rig_check_save_then_load(Rig *rig, Input *input);

#endif
