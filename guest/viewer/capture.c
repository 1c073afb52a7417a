/* SPDX-License-Identifier: MIT */
#include "capture.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "digitizer-controls.h"
#include "must.h"
#include "plain.h"

#define FRAME_TIMEOUT_MS 5000

static struct v4l2_input current_input(Capture *capture)
{
    struct v4l2_input input = { 0 };

    MUST(capture->fd, VIDIOC_G_INPUT, &input.index);
    MUST(capture->fd, VIDIOC_ENUMINPUT, &input);
    return input;
}

void capture_open(Capture *capture, const char *path)
{
    struct v4l2_event_subscription changes = { .type =
                                                   V4L2_EVENT_SOURCE_CHANGE };

    *capture = (Capture){ .fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC) };
    if (capture->fd < 0) {
        err(EXIT_FAILURE, "%s", path);
    }
    capture->tv = current_input(capture).capabilities & V4L2_IN_CAP_STD;
    MUST(capture->fd, VIDIOC_SUBSCRIBE_EVENT, &changes);
}

static void press(Capture *capture, uint32_t id)
{
    Control button;

    if (capture_find_control(capture, id, &button)) {
        capture_set(capture, &button, 0);
    }
}

void capture_rewrite(Capture *capture)
{
    if (!capture->plain) {
        press(capture, DIGITIZER_CID_REWRITE);
    }
}

void capture_select_input(Capture *capture, const char *name)
{
    capture_stop(capture);
    for (struct v4l2_input input = { 0 };
         ioctl(capture->fd, VIDIOC_ENUMINPUT, &input) == 0; input.index++) {
        if (strcasecmp((const char *)input.name, name) == 0) {
            MUST(capture->fd, VIDIOC_S_INPUT, &input.index);
        }
    }
}

bool capture_is_rgb(Capture *capture)
{
    struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };

    MUST(capture->fd, VIDIOC_G_FMT, &format);
    return format.fmt.pix.colorspace == V4L2_COLORSPACE_SRGB;
}

/* Returns whether one of @events is ready and the signal is still the same. */
static bool await(Capture *capture, short events, int timeout_ms)
{
    struct pollfd ready = { capture->fd, (short)(events | POLLPRI), 0 };
    struct v4l2_event event;

    if (capture->changed || poll(&ready, 1, timeout_ms) <= 0) {
        return false;
    }
    if (ready.revents & POLLHUP) {
        errx(EXIT_FAILURE, "the capture device is gone");
    }
    while ((ready.revents & POLLPRI) &&
           ioctl(capture->fd, VIDIOC_DQEVENT, &event) == 0) {
        capture->changed = true;
    }
    return !capture->changed && (ready.revents & events);
}

void capture_await_change(Capture *capture, int timeout_ms)
{
    await(capture, 0, timeout_ms);
}

struct v4l2_bt_timings_cap capture_limits(Capture *capture)
{
    struct v4l2_dv_timings_cap limits = { 0 };

    MUST(capture->fd, VIDIOC_DV_TIMINGS_CAP, &limits);
    return limits.bt;
}

bool capture_standard_mode(Capture *capture, unsigned index, Timings *bt)
{
    struct v4l2_enum_dv_timings mode = { .index = index };
    bool exists = ioctl(capture->fd, VIDIOC_ENUM_DV_TIMINGS, &mode) == 0;

    *bt = mode.timings.bt;
    return exists;
}

bool capture_set_timings(Capture *capture, const Timings *bt)
{
    struct v4l2_dv_timings timings = { .type = V4L2_DV_BT_656_1120, .bt = *bt };

    capture_stop(capture);
    if (ioctl(capture->fd, VIDIOC_S_DV_TIMINGS, &timings) == 0) {
        capture->timings = timings.bt;
        return true;
    }
    if (errno != ERANGE && errno != EINVAL) {
        err(EXIT_FAILURE, "VIDIOC_S_DV_TIMINGS");
    }
    return false;
}

static Signal detect_timings(Capture *capture)
{
    struct v4l2_dv_timings timings = { 0 };
    int cause;

    /* Adjustment starts from what sync says, not from its last result. */
    press(capture, VIDADC_CID_FORGET_TIMINGS);
    if (ioctl(capture->fd, VIDIOC_QUERY_DV_TIMINGS, &timings) == 0) {
        if (capture->plain) {
            plain_report_timings(&timings.bt);
            plain_prefer(&timings.bt);
        }
        return capture_set_timings(capture, &timings.bt) ? SIGNAL_GOOD
                                                         : SIGNAL_OUT_OF_RANGE;
    }
    cause = errno;
    if (capture->plain) {
        plain_report_error(cause);
    }
    switch (cause) {
    case ENOLINK:
        return SIGNAL_ABSENT;
    case ENOLCK:
        return SIGNAL_UNSTABLE;
    case ERANGE:
        return SIGNAL_OUT_OF_RANGE;
    default:
        errx(EXIT_FAILURE, "VIDIOC_QUERY_DV_TIMINGS: %s", strerror(cause));
    }
}

static Signal detect_standard(Capture *capture)
{
    bool absent = current_input(capture).status & V4L2_IN_ST_NO_SIGNAL;
    v4l2_std_id std = absent ? V4L2_STD_UNKNOWN : V4L2_STD_ALL;

    if (!absent) {
        MUST(capture->fd, VIDIOC_QUERYSTD, &std);
    }
    if (capture->plain) {
        plain_report_standard(std);
    }
    if (std == V4L2_STD_UNKNOWN) {
        return absent ? SIGNAL_ABSENT : SIGNAL_UNSTABLE;
    }
    MUST(capture->fd, VIDIOC_S_STD, &std);
    return SIGNAL_GOOD;
}

Signal capture_detect(Capture *capture)
{
    capture_stop(capture);
    capture->changed = false;
    capture_await_change(capture, 0);
    capture->changed = false;
    return capture->tv ? detect_standard(capture) : detect_timings(capture);
}

static struct v4l2_buffer buffer_at(unsigned index)
{
    return (struct v4l2_buffer){ .index = index,
                                 .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                 .memory = V4L2_MEMORY_MMAP };
}

static void start(Capture *capture)
{
    struct v4l2_create_buffers create = {
        .count = CAPTURE_BUFFERS,
        .memory = V4L2_MEMORY_MMAP,
        .format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
    };
    struct v4l2_pix_format *pix = &create.format.fmt.pix;

    pix->pixelformat = V4L2_PIX_FMT_XBGR32;
    MUST(capture->fd, VIDIOC_S_FMT, &create.format);
    MUST(capture->fd, VIDIOC_CREATE_BUFS, &create);
    for (unsigned i = 0; i < CAPTURE_BUFFERS; i++) {
        struct v4l2_buffer buffer = buffer_at(i);
        void *pixels;

        MUST(capture->fd, VIDIOC_QUERYBUF, &buffer);
        pixels = mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, capture->fd,
                      buffer.m.offset);
        if (pixels == MAP_FAILED) {
            err(EXIT_FAILURE, "cannot map a capture buffer");
        }
        capture->buffer_bytes = buffer.length;
        capture->frames[i] = (Frame){ (int)pix->width, (int)pix->height,
                                      (int)pix->bytesperline, pixels };
    }
    MUST(capture->fd, VIDIOC_STREAMON, &create.format.type);
    capture->streaming = true;
}

void capture_stop(Capture *capture)
{
    struct v4l2_requestbuffers none = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                        .memory = V4L2_MEMORY_MMAP };

    if (!capture->streaming) {
        return;
    }
    MUST(capture->fd, VIDIOC_STREAMOFF, &none.type);
    for (int i = 0; i < CAPTURE_BUFFERS; i++) {
        munmap(capture->frames[i].pixels, capture->buffer_bytes);
    }
    MUST(capture->fd, VIDIOC_REQBUFS, &none);
    capture->streaming = false;
}

void capture_request(Capture *capture)
{
    struct v4l2_buffer buffer =
        buffer_at(capture->requests++ % CAPTURE_BUFFERS);

    if (!capture->streaming) {
        start(capture);
    }
    MUST(capture->fd, VIDIOC_QBUF, &buffer);
}

const Frame *capture_collect(Capture *capture)
{
    struct v4l2_buffer buffer = buffer_at(0);

    if (!await(capture, POLLIN, FRAME_TIMEOUT_MS)) {
        /* Takes the request back. */
        capture_stop(capture);
        return NULL;
    }
    MUST(capture->fd, VIDIOC_DQBUF, &buffer);
    return buffer.flags & V4L2_BUF_FLAG_ERROR ? NULL
                                              : &capture->frames[buffer.index];
}

const Frame *capture_fresh(Capture *capture)
{
    /* A stream's first frame is fresh; any later one may be under way. */
    if (capture->streaming) {
        capture_request(capture);
        if (!capture_collect(capture)) {
            return NULL;
        }
    }
    capture_request(capture);
    return capture_collect(capture);
}

bool capture_find_control(Capture *capture, uint32_t id, Control *control)
{
    struct v4l2_queryctrl query = { .id = id };

    if (ioctl(capture->fd, VIDIOC_QUERYCTRL, &query) < 0) {
        return false;
    }
    *control =
        (Control){ id, query.minimum, query.maximum, query.default_value };
    return true;
}

int capture_get(Capture *capture, const Control *control)
{
    struct v4l2_control setting = { .id = control->id };

    MUST(capture->fd, VIDIOC_G_CTRL, &setting);
    return setting.value;
}

void capture_set(Capture *capture, const Control *control, int value)
{
    struct v4l2_control setting = {
        control->id, MIN(MAX(value, control->minimum), control->maximum)
    };

    MUST(capture->fd, VIDIOC_S_CTRL, &setting);
}
