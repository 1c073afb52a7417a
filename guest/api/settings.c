/* SPDX-License-Identifier: MIT */
/* A driver's bus formats and controls */
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <stdint.h>
#include <string.h>

#include "api.h"
#include "digitizer-controls.h"

#define MAX_FORMATS 1024
/* Of the way from the default to the minimum */
#define DIMMING_PARTS 4

/* Returns the format that is active afterwards. */
static uint32_t set_format(int chip, uint32_t which, uint32_t code)
{
    struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

    MUST(chip, VIDIOC_SUBDEV_G_FMT, &bus);
    bus.which = which;
    bus.format.code = code;
    /* A driver that has only one may leave this out. */
    ioctl(chip, VIDIOC_SUBDEV_S_FMT, &bus);
    bus.which = V4L2_SUBDEV_FORMAT_ACTIVE;
    MUST(chip, VIDIOC_SUBDEV_G_FMT, &bus);
    return bus.format.code;
}

void read_back_formats(const Nodes *nodes, const char *unused)
{
    struct v4l2_subdev_mbus_code_enum listed = {
        .which = V4L2_SUBDEV_FORMAT_ACTIVE
    };
    uint32_t kept = 0;

    (void)unused;
    need_chips_node(nodes);
    for (; listed.index < MAX_FORMATS &&
           ioctl(nodes->chip, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &listed) == 0;
         listed.index++) {
        if (kept && set_format(nodes->chip, V4L2_SUBDEV_FORMAT_TRY,
                               listed.code) != kept) {
            errx(EXIT_FAILURE, "bus format %#x was only tried, but is active",
                 listed.code);
        }
        kept = set_format(nodes->chip, V4L2_SUBDEV_FORMAT_ACTIVE, listed.code);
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

static const struct {
    const char *name;
    uint32_t id;
} levels[] = {
    { "brightness", V4L2_CID_BRIGHTNESS },
    { "contrast", V4L2_CID_CONTRAST },
    { "gain", V4L2_CID_GAIN },
    { "red-balance", V4L2_CID_RED_BALANCE },
    { "blue-balance", V4L2_CID_BLUE_BALANCE },
    { "red-gain", DIGITIZER_CID_RED_GAIN },
    { "green-gain", DIGITIZER_CID_GREEN_GAIN },
    { "blue-gain", DIGITIZER_CID_BLUE_GAIN },
    { "red-offset", DIGITIZER_CID_RED_OFFSET },
    { "green-offset", DIGITIZER_CID_GREEN_OFFSET },
    { "blue-offset", DIGITIZER_CID_BLUE_OFFSET },
};

typedef int (*Target)(const struct v4l2_queryctrl *query);

static int somewhat_lower(const struct v4l2_queryctrl *query)
{
    return query->default_value - (query->default_value - query->minimum) /
                                      DIMMING_PARTS / query->step * query->step;
}

static int lowest(const struct v4l2_queryctrl *query)
{
    return query->minimum;
}

static int highest(const struct v4l2_queryctrl *query)
{
    return query->maximum;
}

static bool move(int fd, uint32_t id, Target target)
{
    struct v4l2_queryctrl query = { .id = id };

    if (ioctl(fd, VIDIOC_QUERYCTRL, &query) < 0 || query.step <= 0 ||
        target(&query) == query.default_value) {
        return false;
    }
    set_control(fd, &query, target(&query));
    return true;
}

static void move_levels(const Nodes *nodes, const char *which, Target target)
{
    const size_t count = sizeof(levels) / sizeof(levels[0]);
    bool backwards = strcmp(which, "backwards") == 0, moved = false;

    need_controls();
    for (size_t i = 0; i < count; i++) {
        size_t index = backwards ? count - 1 - i : i;

        if (backwards || strcmp(which, "forwards") == 0 ||
            strcmp(which, levels[index].name) == 0) {
            moved |= move(nodes->video, levels[index].id, target);
        }
    }
    if (!moved) {
        errx(EXIT_NOT_APPLICABLE, "the driver has no such control to move");
    }
}

void dim_picture(const Nodes *nodes, const char *which)
{
    move_levels(nodes, which, somewhat_lower);
}

void set_lowest(const Nodes *nodes, const char *which)
{
    move_levels(nodes, which, lowest);
}

void set_highest(const Nodes *nodes, const char *which)
{
    move_levels(nodes, which, highest);
}
