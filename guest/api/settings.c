/* SPDX-License-Identifier: MIT */
/* A driver's bus formats and controls */
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <stdint.h>
#include <string.h>

#include "api.h"
#include "digitizer-controls.h"

#define MAX_FORMATS 1024
#define DIMMING_PARTS 16

static uint32_t set_format(int chip, uint32_t code)
{
    struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

    MUST(chip, VIDIOC_SUBDEV_G_FMT, &bus);
    bus.format.code = code;
    /* A driver that has only one may leave this out. */
    ioctl(chip, VIDIOC_SUBDEV_S_FMT, &bus);
    MUST(chip, VIDIOC_SUBDEV_G_FMT, &bus);
    return bus.format.code;
}

void read_back_formats(const Nodes *nodes, const char *unused)
{
    struct v4l2_subdev_mbus_code_enum listed = {
        .which = V4L2_SUBDEV_FORMAT_ACTIVE
    };

    (void)unused;
    need_chips_node(nodes);
    for (; listed.index < MAX_FORMATS &&
           ioctl(nodes->chip, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &listed) == 0;
         listed.index++) {
        uint32_t kept = set_format(nodes->chip, listed.code);

        if (kept != listed.code) {
            errx(EXIT_FAILURE, "bus format %#x was set, but %#x reads back",
                 listed.code, kept);
        }
    }
    if (!listed.index) {
        errx(EXIT_NOT_APPLICABLE, "the driver has no enum_mbus_code");
    }
}

static void need_controls(void)
{
    if (!chip_has("controls")) {
        errx(EXIT_NOT_APPLICABLE, "the driver has no controls");
    }
}

static void set_control(int fd, const struct v4l2_queryctrl *query, int value)
{
    struct v4l2_control control = { query->id, value };

    if (ioctl(fd, VIDIOC_S_CTRL, &control) < 0) {
        err(EXIT_FAILURE, "'%s' cannot be set to %d", query->name, value);
    }
    MUST(fd, VIDIOC_G_CTRL, &control);
    if (control.value != value) {
        errx(EXIT_FAILURE, "'%s' was set to %d, but %d reads back", query->name,
             value, control.value);
    }
}

void read_back_controls(const Nodes *nodes, const char *unused)
{
    const uint32_t not_ours = V4L2_CTRL_FLAG_READ_ONLY |
                              V4L2_CTRL_FLAG_WRITE_ONLY |
                              V4L2_CTRL_FLAG_INACTIVE | V4L2_CTRL_FLAG_VOLATILE;

    (void)unused;
    need_controls();
    for (struct v4l2_queryctrl query = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };
         ioctl(nodes->video, VIDIOC_QUERYCTRL, &query) == 0;
         query.id |= V4L2_CTRL_FLAG_NEXT_CTRL) {
        if (!(query.flags & not_ours) &&
            (query.type == V4L2_CTRL_TYPE_INTEGER ||
             query.type == V4L2_CTRL_TYPE_BOOLEAN)) {
            set_control(nodes->video, &query, query.minimum);
            set_control(nodes->video, &query, query.maximum);
            set_control(nodes->video, &query, query.default_value);
        }
    }
}

/* A control that is at its lowest goes up instead. */
static int dimmed(const struct v4l2_queryctrl *query)
{
    int way = (query->maximum - query->minimum) / DIMMING_PARTS / query->step *
              query->step;

    return query->default_value +
           (query->default_value - way < query->minimum ? way : -way);
}

void dim_picture(const Nodes *nodes, const char *colour)
{
    static const struct {
        uint32_t id;
        const char *colour;
    } levels[] = {
        { V4L2_CID_BRIGHTNESS, "all" },
        { V4L2_CID_CONTRAST, "all" },
        { V4L2_CID_GAIN, "all" },
        { V4L2_CID_RED_BALANCE, "red" },
        { V4L2_CID_BLUE_BALANCE, "blue" },
        { DIGITIZER_CID_RED_GAIN, "red" },
        { DIGITIZER_CID_GREEN_GAIN, "green" },
        { DIGITIZER_CID_BLUE_GAIN, "blue" },
        { DIGITIZER_CID_RED_OFFSET, "red" },
        { DIGITIZER_CID_GREEN_OFFSET, "green" },
        { DIGITIZER_CID_BLUE_OFFSET, "blue" },
    };
    int moved = 0;

    need_controls();
    for (size_t i = 0; i < sizeof(levels) / sizeof(levels[0]); i++) {
        struct v4l2_queryctrl query = { .id = levels[i].id };

        if (strcmp(colour, levels[i].colour) == 0 &&
            ioctl(nodes->video, VIDIOC_QUERYCTRL, &query) == 0) {
            set_control(nodes->video, &query, dimmed(&query));
            moved++;
        }
    }
    if (!moved) {
        errx(EXIT_NOT_APPLICABLE, "the driver has no such controls");
    }
}
