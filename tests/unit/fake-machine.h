/* SPDX-License-Identifier: MIT */
/*
 * A bench with the capture device, memory and an interrupt line, on which the
 * device is tested against docs/reference/capture.md.
 */
#ifndef VIDADC_TEST_FAKE_MACHINE_H
#define VIDADC_TEST_FAKE_MACHINE_H

#include "bench.h"
#include "capture/capture.h"

#define RAM_BYTES (4 << 20)
#define LIST 0x1000
#define BUFFER 0x80000
#define REG(name) VIDADC_CAP_##name

typedef struct Machine {
    Bench *bench;
    VidadcCapture *capture;
    uint8_t ram[RAM_BYTES];
    bool irq;
    int guest_errors;
} Machine;

/* Settled, and set up for the whole picture as RGB24. */
Machine *machine_new(const char *chip, const char *source);
void machine_free(Machine *m);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Machine, machine_free)

void put(Machine *m, uint32_t offset, uint32_t value);
uint32_t get(Machine *m, uint32_t offset);
void run_ms(Machine *m, int milliseconds);

void set_entry(Machine *m, int index, uint64_t address, uint32_t length);
/* Captures into the list that is set up, and returns DONE_STATUS. */
uint32_t capture_list(Machine *m, uint32_t entries);
/* The same, with one entry that begins at BUFFER */
uint32_t capture(Machine *m);

#endif
