/* SPDX-License-Identifier: MIT */
#include "picture.h"

#include <linux/videodev2.h>
#include <poll.h>
#include <string.h>
#include <sys/io.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "nodes.h"
#include "system.h"

#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE
/* For a signal that the driver keeps taking for a new one */
#define ATTEMPTS 4
#define FRAME_TIMEOUT_MS 2000

uint8_t *picture_memory;

/* The device's FUZZ_PORT_UPSETS when the mode was set, or 0 if it is not */
static uint32_t set_after;
static unsigned times_forgotten;
static struct {
    uint32_t id;
    bool has_failed;
} touched_controls[FUZZ_MAX_STEPS];
static unsigned touched_count;
static int first_input;
static FuzzFrame frame;

bool picture_prepare(void)
{
    picture_memory =
        mmap(NULL, 2 * (size_t)FUZZ_MAX_FRAME_BYTES, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    ioctl(nodes_video, VIDIOC_G_INPUT, &first_input);
    return picture_memory != MAP_FAILED;
}

void picture_forget_mode(void)
{
    set_after = 0;
    times_forgotten++;
}

void picture_note_control(uint32_t id, bool has_failed)
{
    unsigned index = touched_count++ % FUZZ_MAX_STEPS;

    touched_controls[index].id = id;
    touched_controls[index].has_failed = has_failed;
}

/* Whether the driver has found a mode, and taken it */
static bool detect(int node, bool apply)
{
    struct v4l2_dv_timings timings = { 0 };
    v4l2_std_id standard = 0;
    bool is_set = false;

    if (!ioctl(node, VIDIOC_QUERY_DV_TIMINGS, &timings) && apply) {
        is_set = !ioctl(node, VIDIOC_S_DV_TIMINGS, &timings);
    }
    if (!ioctl(node, VIDIOC_QUERYSTD, &standard) && apply) {
        is_set = !ioctl(node, VIDIOC_S_STD, &standard);
    }
    return is_set;
}

/* A refused byte does not count against a call that has reported success. */
void picture_detect(int node, bool apply)
{
    uint32_t before = inl(FUZZ_PORT_UPSETS);
    unsigned forgotten_before = times_forgotten;
    /* In a race, the other task may have set another mode meanwhile. */
    bool is_set = detect(node, apply) && times_forgotten == forgotten_before;
    uint32_t after = inl(FUZZ_PORT_UPSETS);

    if (apply) {
        set_after = is_set && before / FUZZ_UPSET_BY_SIGNAL ==
                                  after / FUZZ_UPSET_BY_SIGNAL
                        ? after
                        : 0;
    }
}

/*
 * A failure may leave the chip half set and V4L2 at the old value, which it
 * then takes for no change. So such a control is moved away first.
 */
static bool restore_control(uint32_t id, bool has_failed)
{
    struct v4l2_queryctrl query = { .id = id };
    struct v4l2_control away = { .id = id };

    if (ioctl(nodes_video, VIDIOC_QUERYCTRL, &query) ||
        query.flags & (V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY)) {
        return true;
    }
    away.value =
        query.default_value == query.minimum ? query.maximum : query.minimum;
    return !(has_failed && ioctl(nodes_video, VIDIOC_S_CTRL, &away)) &&
           !ioctl(nodes_video, VIDIOC_S_CTRL,
                  &(struct v4l2_control){ id, query.default_value });
}

/* They rightly change the picture. False if one does not go back. */
static bool restore_settings(void)
{
    int input = first_input;

    if (!ioctl(nodes_video, VIDIOC_G_INPUT, &input) && input != first_input) {
        picture_forget_mode();
        if (ioctl(nodes_video, VIDIOC_S_INPUT, &first_input)) {
            return false;
        }
    }
    for (unsigned i = 0; i < touched_count && i < FUZZ_MAX_STEPS; i++) {
        if (!restore_control(touched_controls[i].id,
                             touched_controls[i].has_failed)) {
            return false;
        }
    }
    return true;
}

static void describe_timings(void)
{
    struct v4l2_dv_timings timings = { 0 };

    ioctl(nodes_video, VIDIOC_G_DV_TIMINGS, &timings);
    frame.hsync = timings.bt.hsync;
    frame.hback = timings.bt.hbackporch;
    frame.vback = timings.bt.vbackporch;
    frame.htotal = V4L2_DV_BT_FRAME_WIDTH(&timings.bt);
}

static bool has_signal_changed(void)
{
    struct v4l2_event event;
    bool changed = false;

    while (!ioctl(nodes_video, VIDIOC_DQEVENT, &event)) {
        changed = true;
    }
    return changed;
}

/* False if the driver has reported an error, which silence is not. */
static bool capture(void)
{
    struct v4l2_format format = { .type = CAPTURE };
    struct v4l2_requestbuffers request = { .count = 1,
                                           .type = CAPTURE,
                                           .memory = V4L2_MEMORY_USERPTR };
    struct v4l2_buffer buffer = { .type = CAPTURE,
                                  .memory = V4L2_MEMORY_USERPTR,
                                  .m.userptr = (uintptr_t)picture_memory };
    const struct v4l2_pix_format *pix = &format.fmt.pix;

    format.fmt.pix.pixelformat = V4L2_PIX_FMT_XBGR32;
    if (ioctl(nodes_video, VIDIOC_S_FMT, &format) ||
        pix->sizeimage > FUZZ_MAX_FRAME_BYTES ||
        ioctl(nodes_video, VIDIOC_REQBUFS, &request) ||
        ioctl(nodes_video, VIDIOC_STREAMON, &format.type)) {
        return false;
    }
    sleep_ms(FUZZ_STEADY_MS);
    buffer.length = pix->sizeimage;
    frame = (FuzzFrame){ .address = (uintptr_t)picture_memory,
                         .width = pix->width,
                         .height = pix->height,
                         .stride = pix->bytesperline };
    describe_timings();
    if (ioctl(nodes_video, VIDIOC_QBUF, &buffer)) {
        return false;
    }
    poll(&(struct pollfd){ nodes_video, POLLIN, 0 }, 1, FRAME_TIMEOUT_MS);
    if (!ioctl(nodes_video, VIDIOC_DQBUF, &buffer)) {
        frame.bytes = pix->sizeimage;
    }
    return !(buffer.flags & V4L2_BUF_FLAG_ERROR);
}

static void stop_capture(void)
{
    struct v4l2_requestbuffers none = { .type = CAPTURE,
                                        .memory = V4L2_MEMORY_USERPTR };

    ioctl(nodes_video, VIDIOC_STREAMOFF, &none.type);
    ioctl(nodes_video, VIDIOC_REQBUFS, &none);
}

void picture_hand_over(void)
{
    struct v4l2_event_subscription changes = { .type =
                                                   V4L2_EVENT_SOURCE_CHANGE };

    if (!inl(FUZZ_PORT_JUDGE)) {
        return;
    }
    if (!inl(FUZZ_PORT_UPSETS)) {
        sleep_ms(FUZZ_STEADY_MS);
    }
    if (!nodes_start_afresh() || !restore_settings()) {
        return;
    }
    ioctl(nodes_video, VIDIOC_SUBSCRIBE_EVENT, &changes);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        bool is_set =
            !attempt && set_after && set_after == inl(FUZZ_PORT_UPSETS);

        if ((!is_set && !detect(nodes_video, true)) || !capture()) {
            return;
        }
        if (!has_signal_changed()) {
            outl((uint32_t)(uintptr_t)&frame, FUZZ_PORT_FRAME);
            return;
        }
        stop_capture();
    }
}
