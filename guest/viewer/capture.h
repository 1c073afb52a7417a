/* SPDX-License-Identifier: MIT */
/* A V4L2 capture device, from which frames are taken one at a time. */
#ifndef VIEWER_CAPTURE_H
#define VIEWER_CAPTURE_H

#include <linux/videodev2.h>
#include <stdbool.h>
#include <stdint.h>

#define CAPTURE_BUFFERS 2
#define PIXEL_BYTES 4

/* In the order of their bytes in a pixel */
typedef enum Channel {
    BLUE,
    GREEN,
    RED,
    CHANNELS
} Channel;

typedef struct Frame {
    int width, height, stride_bytes;
    uint8_t *pixels;
} Frame;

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
    struct v4l2_bt_timings timings;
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

static inline const uint8_t *frame_row(const Frame *frame, int y)
{
    return frame->pixels + (long)y * frame->stride_bytes;
}

void capture_open(Capture *capture, const char *path);
/* Sets the device to the signal, if there is a good one. */
Signal capture_detect(Capture *capture);
/* False if the driver refuses them. */
bool capture_set_timings(Capture *capture, const struct v4l2_bt_timings *bt);
void capture_await_change(Capture *capture, int timeout_ms);
bool capture_is_rgb(Capture *capture);

/* Asks for a frame; the one collected last stays valid meanwhile. */
void capture_request(Capture *capture);
/* NULL if the signal changed, no frame came, or the frame is spoilt. */
const Frame *capture_collect(Capture *capture);
/* A frame that began after this call, or NULL. */
const Frame *capture_fresh(Capture *capture);
void capture_stop(Capture *capture);

bool capture_find_control(Capture *capture, uint32_t id, Control *control);
int capture_get(Capture *capture, const Control *control);
/* Limits the value to the control's range. */
void capture_set(Capture *capture, const Control *control, int value);

#endif
