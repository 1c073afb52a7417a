/* SPDX-License-Identifier: MIT */
/*
 * Frames of a still picture, taken at eight phases and interleaved, are one
 * frame with eight times the samples. That shows where in the line the signal
 * changes, much finer than a pixel, whatever the divider is.
 */
#ifndef VIEWER_SCAN_H
#define VIEWER_SCAN_H

#include "capture.h"
#include "edges.h"

#define SCAN_PHASES 8

typedef enum ScanRows {
    SCAN_ALL_ROWS,
    SCAN_LOWER_ROWS
} ScanRows;

typedef struct Scan {
    int clocks;
    /* Most rows changed meanwhile, so edges are only as fine as a clock. */
    bool moving;
    /* By phase: how much neighbouring samples differ */
    double sharpness[SCAN_PHASES];
    /* By phase: how much the samples differ from those at the next phase */
    int64_t change[SCAN_PHASES];
    /* The picture shows each of its rows so many times. */
    int row_repeat;
    Edges edges;
} Scan;

static inline int scan_phase_value(const Control *phase, int index)
{
    return phase->minimum +
           index * (phase->maximum - phase->minimum + 1) / SCAN_PHASES;
}

/* With the timings in force. False if the signal went away. */
bool scan_take(Scan *scan, Capture *capture, const Control *phase,
               ScanRows rows);

#endif
