/* SPDX-License-Identifier: MIT */
/*
 * The capture device, apart from its bus; docs/reference/capture.md is the
 * manual. The host calls vidadc_capture_run() at the times that it asks for.
 */
#ifndef VIDADC_CAPTURE_H
#define VIDADC_CAPTURE_H

#include "capture/i2c-master.h"
#include "capture/measure.h"
#include "capture/pack.h"
#include "core/fault.h"

typedef struct VidadcBuffer {
    uint64_t list_address;
    uint32_t entries;
    uint32_t status, sequence; /* as in DONE_STATUS and DONE_SEQUENCE */
} VidadcBuffer;

/* All that the device remembers. */
typedef struct VidadcCaptureState {
    /* By offset / 4: the plain registers, which hold what was written. */
    uint32_t regs[VIDADC_CAP_I2C_PRESCALE_LO / 4];
    uint32_t irq_status;
    VidadcI2cMaster i2c;

    VidadcMeasurement measurement;
    bool steady; /* the last field was fit for STABLE */
    int64_t due_ns;

    /* A ring: from oldest on, first the finished buffers, then the waiting. */
    VidadcBuffer buffers[VIDADC_CAP_QUEUE_DEPTH];
    uint32_t oldest, done, waiting;
    bool half_woven; /* the first waiting buffer has its first field */
    int64_t run_start_ns;
    uint32_t sequence;
} VidadcCaptureState;

/* Set them with vidadc_faults_set(). They outlast a reset. */
typedef struct VidadcCaptureFaults {
    VidadcFault dma_error, drop_frame, lost_interrupt;
} VidadcCaptureFaults;

extern const VidadcProperty vidadc_capture_fault_properties[];

typedef struct VidadcCapture {
    VidadcCaptureState state;
    VidadcCaptureFaults faults;
    VidadcCaptureHost host;
    VidadcPins pins; /* chip is NULL while there is none */
    /* For instruments: when the last unspoilt buffer was done, or 0 */
    int64_t frame_done_ns;

    VidadcUnpacker unpacker;
    uint8_t row[VIDADC_MAX_ROW_BYTES];
    uint8_t list[VIDADC_CAP_LIST_MAX_ENTRIES][VIDADC_CAP_LIST_ENTRY_BYTES];
} VidadcCapture;

/* Reset the device before using it, and release it with g_free(). */
VidadcCapture *vidadc_capture_new(const VidadcCaptureHost *host);
void vidadc_capture_connect(VidadcCapture *capture, const VidadcPins *pins);
void vidadc_capture_reset(VidadcCapture *capture, int64_t now_ns);

/* Offsets are multiples of 4. Reading has no side effects. */
uint32_t vidadc_capture_read(const VidadcCapture *capture, uint32_t offset);
void vidadc_capture_write(VidadcCapture *capture, uint32_t offset,
                          uint32_t value, int64_t now_ns);

/* Does what is due. Returns when to call again, which may be at once. */
int64_t vidadc_capture_run(VidadcCapture *capture, int64_t now_ns);

/* A load that fails changes nothing; after one that works, run the device. */
GBytes *vidadc_capture_save(VidadcCapture *capture);
bool vidadc_capture_load(VidadcCapture *capture, GBytes *bytes, int64_t now_ns,
                         GError **error);

/* The bits that a plain register holds; 0 for any other offset. */
uint32_t vidadc_capture_plain_bits(uint32_t offset);

/*
 * Whether running now would convert a field, and then a time within it. For a
 * host that prefers to wait for vidadc_chip_prepare() than to be held up.
 */
bool vidadc_capture_needs_pixels(VidadcCapture *capture, int64_t now_ns,
                                 int64_t *time_ns);

/* Drives the interrupt line from the state. */
void vidadc_capture_update_irq(const VidadcCapture *capture);

#endif
