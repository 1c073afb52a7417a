/* SPDX-License-Identifier: MIT */
#include "steps.h"

#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <stddef.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "drivers.h"
#include "fuzz/choices.h"
#include "graph.h"
#include "nodes.h"
#include "picture.h"
#include "system.h"
#include "waits.h"

#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE
#define MAX_CONTROLS 64
#define TWO_FIELDS_MS 45

#define REQUEST(name) VIDIOC_##name,

_Static_assert(offsetof(struct v4l2_bt_timings, reserved) / 4 ==
                   FUZZ_TIMINGS_WORDS,
               "the format counts the words of v4l2_bt_timings");

static struct v4l2_queryctrl controls[MAX_CONTROLS];
static unsigned control_count;
static enum v4l2_memory memory = V4L2_MEMORY_MMAP;

void steps_prepare(void)
{
    struct v4l2_queryctrl control = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };

    while (control_count < MAX_CONTROLS &&
           !ioctl(nodes_video, VIDIOC_QUERYCTRL, &control)) {
        controls[control_count++] = control;
        control.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
    }
}

/* Up to 4 s, for autosuspend, but mostly short. */
static void step_sleep(const FuzzStep *step)
{
    sleep_ms(1 + step->a * step->b / FUZZ_SLEEP_DIVISOR);
}

/* The sub-device's node takes these calls under the same numbers. */
static int node_for(const FuzzStep *step)
{
    return fuzz_step_is_on_chip_node(step) ? nodes_chip() : nodes_video;
}

static void step_detect(const FuzzStep *step)
{
    picture_detect(node_for(step), step->a & 1);
}

/* The driver's timings number a, or the present ones, with word b replaced. */
static void step_timings(const FuzzStep *step)
{
    struct v4l2_enum_dv_timings listed = { .index = step->a };
    uint32_t number = fuzz_step_number(step);
    size_t word = step->b % FUZZ_TIMINGS_CHOICES;

    if (ioctl(node_for(step), VIDIOC_ENUM_DV_TIMINGS, &listed)) {
        ioctl(node_for(step), VIDIOC_G_DV_TIMINGS, &listed.timings);
    }
    if (word < FUZZ_TIMINGS_WORDS) {
        memcpy((char *)&listed.timings.bt + 4 * word, &number, 4);
    }
    ioctl(node_for(step), VIDIOC_S_DV_TIMINGS, &listed.timings);
}

static void step_standard(const FuzzStep *step)
{
    v4l2_std_id standard = fuzz_step_number(step);

    ioctl(node_for(step), VIDIOC_S_STD, &standard);
}

static void step_input(const FuzzStep *step)
{
    struct v4l2_input input = { .index = step->a % FUZZ_INPUTS };

    if (step->b & 1) {
        ioctl(nodes_video, VIDIOC_S_INPUT, &input.index);
    }
    ioctl(nodes_video, VIDIOC_ENUMINPUT, &input);
}

static void step_format(const FuzzStep *step)
{
    struct v4l2_fmtdesc listed = { .index = step->a % FUZZ_FORMATS,
                                   .type = CAPTURE };
    struct v4l2_format format = { .type = CAPTURE };

    ioctl(nodes_video, VIDIOC_ENUM_FMT, &listed);
    format.fmt.pix = (struct v4l2_pix_format){
        .pixelformat = listed.pixelformat,
        .field = step->b % FUZZ_FIELD_ORDERS,
        .width = fuzz_step_number(step),
        .height = fuzz_step_number(step),
        .bytesperline = fuzz_step_number(step),
    };
    ioctl(nodes_video, VIDIOC_S_FMT, &format);
}

static void step_control(const FuzzStep *step)
{
    const struct v4l2_queryctrl *known =
        &controls[control_count ? step->a % control_count : 0];
    const int32_t values[] = {
        known->minimum,
        known->maximum,
        (int32_t)((uint32_t)known->minimum + fuzz_step_number(step)),
    };
    struct v4l2_control control = { known->id, FUZZ_PICK(values, step->b) };

    picture_note_control(known->id,
                         ioctl(node_for(step), VIDIOC_S_CTRL, &control) != 0);
    ioctl(node_for(step), VIDIOC_G_CTRL, &control);
}

/* The first word of each of these structures is an index or a type. */
static void step_ask(const FuzzStep *step)
{
    static const unsigned long requests[] = { FUZZ_QUESTIONS(REQUEST) };
    uint32_t argument[MAX_IOCTL_BYTES / 4] = { step->b % 4 };

    ioctl(nodes_video, FUZZ_PICK(requests, step->a), argument);
}

static void step_log_status(const FuzzStep *step)
{
    ioctl(node_for(step), VIDIOC_LOG_STATUS);
}

static void step_events(const FuzzStep *step)
{
    struct v4l2_event_subscription wanted = {
        .type = V4L2_EVENT_SOURCE_CHANGE,
        .flags = V4L2_EVENT_SUB_FL_SEND_INITIAL,
    };
    struct v4l2_event event;

    if ((step->a & 1) && control_count) {
        wanted.type = V4L2_EVENT_CTRL;
        wanted.id = controls[step->b % control_count].id;
    }
    ioctl(node_for(step),
          step->a & 2 ? VIDIOC_UNSUBSCRIBE_EVENT : VIDIOC_SUBSCRIBE_EVENT,
          &wanted);
    ioctl(node_for(step), VIDIOC_DQEVENT, &event);
}

/* 0 if frames are too large to try. */
static uint32_t frame_bytes(void)
{
    struct v4l2_format format = { .type = CAPTURE };

    ioctl(nodes_video, VIDIOC_G_FMT, &format);
    return format.fmt.pix.sizeimage <= FUZZ_MAX_FRAME_BYTES
               ? format.fmt.pix.sizeimage
               : 0;
}

static void queue_buffer(unsigned index, unsigned offset)
{
    struct v4l2_buffer buffer = { .index = index,
                                  .type = CAPTURE,
                                  .memory = memory };

    if (memory == V4L2_MEMORY_USERPTR) {
        buffer.m.userptr = (uintptr_t)picture_memory + offset;
        buffer.length = frame_bytes();
    }
    ioctl(nodes_video, VIDIOC_QBUF, &buffer);
}

/* Asks for a buffers, or frees them; queues b; bit 0 of c starts the stream. */
static void step_buffers(const FuzzStep *step)
{
    struct v4l2_requestbuffers request = {
        .count = frame_bytes() ? step->a % (FUZZ_MAX_BUFFERS + 1) : 0,
        .type = CAPTURE,
        .memory = step->c & 2 ? V4L2_MEMORY_USERPTR : V4L2_MEMORY_MMAP,
    };

    if (ioctl(nodes_video, VIDIOC_REQBUFS, &request)) {
        return;
    }
    memory = request.memory;
    for (unsigned i = 0; i < step->b % (FUZZ_MAX_BUFFERS + 1u); i++) {
        queue_buffer(i, step->value[0]);
    }
    if (step->c & 1) {
        ioctl(nodes_video, VIDIOC_STREAMON, &request.type);
    }
}

static void step_stream(const FuzzStep *step)
{
    struct v4l2_buffer buffer = { .type = CAPTURE, .memory = memory };

    switch (step->a % FUZZ_STREAM_KINDS) {
    case FUZZ_STREAM_ON:
        ioctl(nodes_video, VIDIOC_STREAMON, &buffer.type);
        break;
    case FUZZ_STREAM_OFF:
        ioctl(nodes_video, VIDIOC_STREAMOFF, &buffer.type);
        break;
    case FUZZ_STREAM_QUEUE:
        queue_buffer(step->b % FUZZ_MAX_BUFFERS, step->value[0]);
        break;
    case FUZZ_STREAM_AWAIT_FRAME:
        sleep_ms(TWO_FIELDS_MS);
        ioctl(nodes_video, VIDIOC_DQBUF, &buffer);
        break;
    default:
        if (frame_bytes() && read(nodes_video, picture_memory, step->b) < 0) {
            sleep_ms(TWO_FIELDS_MS);
        }
    }
}

static void step_wait(const FuzzStep *step)
{
    struct v4l2_buffer buffer = { .type = CAPTURE, .memory = memory };
    struct pollfd node = { .fd = nodes_video, .events = POLLIN };
    struct v4l2_event event;

    /* read() and poll() allocate buffers. */
    if (!frame_bytes()) {
        return;
    }
    waits_limit();
    fcntl(node.fd, F_SETFL, 0);
    switch (step->a % FUZZ_WAIT_KINDS) {
    case FUZZ_WAIT_READ:
        (void)!read(node.fd, picture_memory, 1 + step->b);
        break;
    case FUZZ_WAIT_BUFFER:
        ioctl(node.fd, VIDIOC_DQBUF, &buffer);
        break;
    case FUZZ_WAIT_EVENT:
        ioctl(node.fd, VIDIOC_DQEVENT, &event);
        break;
    default:
        poll(&node, 1, -1);
    }
    fcntl(node.fd, F_SETFL, O_NONBLOCK);
}

void steps_take(const FuzzStep *step)
{
    static void (*const takers[FUZZ_ACTIONS])(const FuzzStep *) = {
        [FUZZ_SLEEP] = step_sleep,
        [FUZZ_REOPEN] = nodes_step_reopen,
        [FUZZ_REPLUG] = drivers_step_replug,
        [FUZZ_DETECT] = step_detect,
        [FUZZ_TIMINGS] = step_timings,
        [FUZZ_STANDARD] = step_standard,
        [FUZZ_INPUT] = step_input,
        [FUZZ_FORMAT] = step_format,
        [FUZZ_CONTROL] = step_control,
        [FUZZ_ASK] = step_ask,
        [FUZZ_LOG_STATUS] = step_log_status,
        [FUZZ_EVENTS] = step_events,
        [FUZZ_BUFFERS] = step_buffers,
        [FUZZ_STREAM] = step_stream,
        [FUZZ_WAIT] = step_wait,
        [FUZZ_UNLOAD] = drivers_step_unload,
        [FUZZ_NODE] = nodes_step_node,
        [FUZZ_CHIP_PAD] = graph_step_pad,
        [FUZZ_CHIP_DETECT] = step_detect,
        [FUZZ_CHIP_TIMINGS] = step_timings,
        [FUZZ_CHIP_STANDARD] = step_standard,
        [FUZZ_CHIP_CONTROL] = step_control,
        [FUZZ_CHIP_LOG_STATUS] = step_log_status,
        [FUZZ_CHIP_EVENTS] = step_events,
        [FUZZ_MEDIA] = graph_step_media,
    };
    FuzzAction action = fuzz_step_action(step);

    if (takers[action]) {
        takers[action](step);
    }
    /* Afterwards, since the other task may have set one meanwhile */
    if (action == FUZZ_TIMINGS || action == FUZZ_STANDARD ||
        action == FUZZ_REPLUG || action == FUZZ_UNLOAD ||
        (action == FUZZ_INPUT && step->b & 1)) {
        picture_forget_mode();
    }
}
