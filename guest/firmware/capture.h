/* SPDX-License-Identifier: MIT */
/* The capture device and its display. Pictures are three bytes a pixel. */
#ifndef FIRMWARE_CAPTURE_H
#define FIRMWARE_CAPTURE_H

#include "digitizer.h"

#define CAPTURE_PIXEL_BYTES 3

typedef enum CaptureResult {
    CAPTURE_DONE,
    CAPTURE_DONE_UNANNOUNCED, /* the picture is good, but no interrupt came */
    CAPTURE_DMA_ERROR,
    CAPTURE_NO_FRAME,
} CaptureResult;

/* False unless the syncs are steady. Leaves the polarities alone. */
bool capture_measure(SyncTiming *timing);
/* Whether the syncs have come, gone or changed since the last call. */
bool capture_signal_changed(void);

/* From the next field on: frames of the picture, in RGB. */
void capture_start(const Mode *mode, const DigitizerOutput *output);
/* Or single fields of the chip's codes, with so many columns of blanking. */
void capture_start_raw(const Mode *mode, const DigitizerOutput *output,
                       uint32_t left, uint32_t right);
void capture_stop(void);

/* One buffer at a time: queue it, then wait for it. */
void capture_queue(uint8_t *pixels, uint32_t bytes);
CaptureResult capture_wait(uint32_t *field_number);

void display_show(const uint8_t *pixels, const Mode *mode);
void display_blank(void);

#endif
