/* SPDX-License-Identifier: MIT */
/*
 * The guest's side of an input. Any call may fail, and that is no bug: only
 * what the kernel reports is. The tables here are part of the input format.
 */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/videodev2.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "agent.h"

#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE
#define MAX_CONTROLS 64
#define MAX_BUFFERS 4
/* 1080p fits; more would only run the guest out of memory. */
#define MAX_FRAME_BYTES (9 << 20)
#define MAX_IOCTL_BYTES 256
#define SLEEP_DIVISOR 16
#define TWO_FIELDS_MS 45

/* A device and its driver, in sysfs */
typedef struct Binding {
    char device[NAME_MAX], bind[PATH_MAX], unbind[PATH_MAX];
} Binding;

static Binding chip, card;
/* Calls go to the first; the second only holds the node open. */
static int video = -1, spare = -1;
static struct v4l2_queryctrl controls[MAX_CONTROLS];
static unsigned control_count;
static enum v4l2_memory memory = V4L2_MEMORY_MMAP;
static uint8_t *user_frame;

/* A node that is still open keeps its number, so the next one gets another. */
static int open_node(void)
{
    static const char *const nodes[] = { "/dev/video0", "/dev/video1",
                                         "/dev/video2" };
    int fd = -1;

    for (size_t i = 0; i < COUNT(nodes) && fd < 0; i++) {
        fd = open(nodes[i], O_RDWR | O_NONBLOCK);
    }
    return fd;
}

static bool find_binding(Binding *binding, const char *pattern)
{
    glob_t found;
    char *path, *slash;

    if (glob(pattern, 0, NULL, &found)) {
        return false;
    }
    path = found.gl_pathv[0];
    slash = strrchr(path, '/');
    *slash = '\0';
    (void)snprintf(binding->device, NAME_MAX, "%s", slash + 1);
    (void)snprintf(binding->bind, PATH_MAX, "%s/bind", path);
    (void)snprintf(binding->unbind, PATH_MAX, "%s/unbind", path);
    globfree(&found);
    return true;
}

bool steps_prepare(void)
{
    struct v4l2_queryctrl control = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };

    user_frame = mmap(NULL, 2 * (size_t)MAX_FRAME_BYTES, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    video = open_node();
    while (control_count < MAX_CONTROLS &&
           !ioctl(video, VIDIOC_QUERYCTRL, &control)) {
        controls[control_count++] = control;
        control.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
    }
    return video >= 0 && user_frame != MAP_FAILED &&
           find_binding(&chip, "/sys/bus/i2c/drivers/*/[0-9]*-00*") &&
           find_binding(&card, "/sys/bus/pci/drivers/*/0000:*");
}

/* Up to 4 s, for autosuspend, but mostly short. */
static void step_sleep(const FuzzStep *step)
{
    sleep_ms(1 + step->a * step->b / SLEEP_DIVISOR);
}

/* Bit 0 of a: only close. Bit 1: first exchange the two handles. */
static void step_reopen(const FuzzStep *step)
{
    if (step->a & 2) {
        int other = spare;

        spare = video;
        video = other;
    }
    close(video);
    video = step->a & 1 ? -1 : open_node();
}

/* Bits 1:0 of a: unbind, bind, both, or both and open the new node. */
static void step_replug(const FuzzStep *step)
{
    enum {
        UNBIND,
        BIND,
        BOTH,
        BOTH_AND_OPEN,
        KINDS
    };
    const Binding *binding = step->b % 8 == 7 ? &card : &chip;
    int kind = step->a % KINDS;

    if (kind != BIND) {
        write_text(binding->unbind, binding->device);
    }
    if (kind != UNBIND) {
        write_text(binding->bind, binding->device);
    }
    if (kind == BOTH_AND_OPEN) {
        close(video);
        video = open_node();
    }
}

static void step_detect(const FuzzStep *step)
{
    struct v4l2_dv_timings timings = { 0 };
    v4l2_std_id standard = 0;
    bool apply = step->a & 1;

    if (!ioctl(video, VIDIOC_QUERY_DV_TIMINGS, &timings) && apply) {
        ioctl(video, VIDIOC_S_DV_TIMINGS, &timings);
    }
    if (!ioctl(video, VIDIOC_QUERYSTD, &standard) && apply) {
        ioctl(video, VIDIOC_S_STD, &standard);
    }
}

/* The driver's timings number a, or the present ones, with word b replaced. */
static void step_timings(const FuzzStep *step)
{
    const size_t words = offsetof(struct v4l2_bt_timings, reserved) / 4;
    struct v4l2_enum_dv_timings listed = { .index = step->a };
    uint32_t number = fuzz_step_number(step);
    size_t word = step->b % (words + words / 2);

    if (ioctl(video, VIDIOC_ENUM_DV_TIMINGS, &listed)) {
        ioctl(video, VIDIOC_G_DV_TIMINGS, &listed.timings);
    }
    if (word < words) {
        memcpy((char *)&listed.timings.bt + 4 * word, &number, 4);
    }
    ioctl(video, VIDIOC_S_DV_TIMINGS, &listed.timings);
}

static void step_standard(const FuzzStep *step)
{
    v4l2_std_id standard = fuzz_step_number(step);

    ioctl(video, VIDIOC_S_STD, &standard);
}

static void step_input(const FuzzStep *step)
{
    struct v4l2_input input = { .index = step->a % 3 };

    if (step->b & 1) {
        ioctl(video, VIDIOC_S_INPUT, &input.index);
    }
    ioctl(video, VIDIOC_ENUMINPUT, &input);
}

static void step_format(const FuzzStep *step)
{
    struct v4l2_fmtdesc listed = { .index = step->a % 8, .type = CAPTURE };
    struct v4l2_format format = { .type = CAPTURE };

    ioctl(video, VIDIOC_ENUM_FMT, &listed);
    format.fmt.pix = (struct v4l2_pix_format){
        .pixelformat = listed.pixelformat,
        .field = step->b % (V4L2_FIELD_INTERLACED_BT + 1),
        .width = fuzz_step_number(step),
        .height = fuzz_step_number(step),
        .bytesperline = fuzz_step_number(step),
    };
    ioctl(video, VIDIOC_S_FMT, &format);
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
    struct v4l2_control control = { known->id, PICK(values, step->b) };

    ioctl(video, VIDIOC_S_CTRL, &control);
    ioctl(video, VIDIOC_G_CTRL, &control);
}

/* The first word of each of these structures is an index or a type. */
static void step_ask(const FuzzStep *step)
{
    static const unsigned long requests[] = {
        VIDIOC_QUERYCAP,       VIDIOC_G_INPUT, VIDIOC_G_DV_TIMINGS,
        VIDIOC_DV_TIMINGS_CAP, VIDIOC_G_STD,   VIDIOC_ENUMSTD,
        VIDIOC_G_FMT,          VIDIOC_TRY_FMT, VIDIOC_G_PARM,
    };
    uint32_t argument[MAX_IOCTL_BYTES / 4] = { step->b % 4 };

    ioctl(video, PICK(requests, step->a), argument);
}

static void step_log_status(const FuzzStep *step)
{
    (void)step;
    ioctl(video, VIDIOC_LOG_STATUS);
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
    ioctl(video,
          step->a & 2 ? VIDIOC_UNSUBSCRIBE_EVENT : VIDIOC_SUBSCRIBE_EVENT,
          &wanted);
    ioctl(video, VIDIOC_DQEVENT, &event);
}

/* 0 if frames are too large to try. */
static uint32_t frame_bytes(void)
{
    struct v4l2_format format = { .type = CAPTURE };

    ioctl(video, VIDIOC_G_FMT, &format);
    return format.fmt.pix.sizeimage <= MAX_FRAME_BYTES
               ? format.fmt.pix.sizeimage
               : 0;
}

static void queue_buffer(unsigned index, unsigned offset)
{
    struct v4l2_buffer buffer = { .index = index,
                                  .type = CAPTURE,
                                  .memory = memory };

    if (memory == V4L2_MEMORY_USERPTR) {
        buffer.m.userptr = (uintptr_t)user_frame + offset;
        buffer.length = frame_bytes();
    }
    ioctl(video, VIDIOC_QBUF, &buffer);
}

/* Asks for a buffers, or frees them; queues b; bit 0 of c starts the stream. */
static void step_buffers(const FuzzStep *step)
{
    struct v4l2_requestbuffers request = {
        .count = frame_bytes() ? step->a % (MAX_BUFFERS + 1) : 0,
        .type = CAPTURE,
        .memory = step->c & 2 ? V4L2_MEMORY_USERPTR : V4L2_MEMORY_MMAP,
    };

    if (ioctl(video, VIDIOC_REQBUFS, &request)) {
        return;
    }
    memory = request.memory;
    for (unsigned i = 0; i < step->b % (MAX_BUFFERS + 1u); i++) {
        queue_buffer(i, step->value[0]);
    }
    if (step->c & 1) {
        ioctl(video, VIDIOC_STREAMON, &request.type);
    }
}

static void step_stream(const FuzzStep *step)
{
    enum {
        ON,
        OFF,
        QUEUE,
        AWAIT_FRAME,
        READ,
        KINDS
    };
    struct v4l2_buffer buffer = { .type = CAPTURE, .memory = memory };

    switch (step->a % KINDS) {
    case ON:
        ioctl(video, VIDIOC_STREAMON, &buffer.type);
        break;
    case OFF:
        ioctl(video, VIDIOC_STREAMOFF, &buffer.type);
        break;
    case QUEUE:
        queue_buffer(step->b % MAX_BUFFERS, step->value[0]);
        break;
    case AWAIT_FRAME:
        sleep_ms(TWO_FIELDS_MS);
        ioctl(video, VIDIOC_DQBUF, &buffer);
        break;
    default:
        if (frame_bytes() && read(video, user_frame, step->b) < 0) {
            sleep_ms(TWO_FIELDS_MS);
        }
    }
}

void steps_take(const FuzzStep *step)
{
    static void (*const takers[FUZZ_ACTIONS])(const FuzzStep *) = {
        [FUZZ_SLEEP] = step_sleep,           [FUZZ_REOPEN] = step_reopen,
        [FUZZ_REPLUG] = step_replug,         [FUZZ_DETECT] = step_detect,
        [FUZZ_TIMINGS] = step_timings,       [FUZZ_STANDARD] = step_standard,
        [FUZZ_INPUT] = step_input,           [FUZZ_FORMAT] = step_format,
        [FUZZ_CONTROL] = step_control,       [FUZZ_ASK] = step_ask,
        [FUZZ_LOG_STATUS] = step_log_status, [FUZZ_EVENTS] = step_events,
        [FUZZ_BUFFERS] = step_buffers,       [FUZZ_STREAM] = step_stream,
    };

    if (fuzz_step_action(step) >= FUZZ_FIRST_GUEST_ACTION) {
        takers[fuzz_step_action(step)](step);
    }
}
