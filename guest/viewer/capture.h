/* SPDX-License-Identifier: MIT */
/* A V4L2 capture device, from which frames are taken one at a time. */
#ifndef VIEWER_CAPTURE_H
#define VIEWER_CAPTURE_H

#include "timings.h"

#define CAPTURE_BUFFERS 2

typedef enum Signal {
    SIGNAL_GOOD,
    SIGNAL_ABSENT,
    SIGNAL_UNSTABLE,
    SIGNAL_OUT_OF_RANGE
} Signal;

typedef struct Capture {
    int fd;
    /* Takes TV standards, not DV timings */
    bool tv;
    /* Does what plain.h says at each detection */
    bool plain;
    Timings timings;
    /* The driver has reported a change since the last capture_detect(). */
    bool changed;
    bool streaming;
    Frame frames[CAPTURE_BUFFERS];
    uint32_t buffer_bytes;
    unsigned requests;
} Capture;

typedef struct Control {
    uint32_t id;
    int minimum, maximum, normal;
} Control;

void capture_open(Capture *capture, const char *path);
/* Has the chip's driver write all its registers again, if it can. */
void capture_rewrite(Capture *capture);
/* Does nothing unless the device has an input of this name, in any case. */
void capture_select_input(Capture *capture, const char *name);
/* Sets the device to the signal, if there is a good one. */
Signal capture_detect(Capture *capture);
void capture_await_change(Capture *capture, int timeout_ms);

/* Asks for a frame; the one collected last stays valid meanwhile. */
void capture_request(Capture *capture);
/* NULL if the signal changed, no frame came, or the frame is spoilt. */
const Frame *capture_collect(Capture *capture);
void capture_stop(Capture *capture);

/*
 * The rest is all that auto-adjust uses. tests/adjust/ has a second
 * implementation of it, on top of libvidadc.
 */

bool capture_is_rgb(Capture *capture);
struct v4l2_bt_timings_cap capture_limits(Capture *capture);
/* One of the modes that the driver knows; false after the last. */
bool capture_standard_mode(Capture *capture, unsigned index, Timings *bt);
/* False if the driver refuses them. */
bool capture_set_timings(Capture *capture, const Timings *bt);
/* A frame that began after this call, or NULL. */
const Frame *capture_fresh(Capture *capture);

bool capture_find_control(Capture *capture, uint32_t id, Control *control);
int capture_get(Capture *capture, const Control *control);
/* Limits the value to the control's range. */
void capture_set(Capture *capture, const Control *control, int value);

#endif
