/* SPDX-License-Identifier: MIT */
#include "graph.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <sys/ioctl.h>

#include "fuzz/choices.h"
#include "nodes.h"

#define PAD_REQUEST(name) VIDIOC_SUBDEV_##name,
#define MEDIA_REQUEST(name) MEDIA_IOC_##name,
#define ENTITIES 4

/* Bit 0 of b: the active state, not the one to try. The rest is an index. */
void graph_step_pad(const FuzzStep *step)
{
    static const unsigned long requests[] = { FUZZ_PAD_CALLS(PAD_REQUEST) };
    unsigned long request = FUZZ_PICK(requests, step->a);
    uint32_t which = step->b & 1, index = step->b / 2 % FUZZ_FORMATS;
    uint32_t n = fuzz_step_number(step);
    struct v4l2_subdev_mbus_code_enum code = { .index = index, .which = which };
    union {
        uint8_t zeros[MAX_IOCTL_BYTES];
        struct v4l2_subdev_format format;
        struct v4l2_subdev_frame_size_enum size;
        struct v4l2_subdev_selection selection;
    } argument = { 0 };

    ioctl(nodes_chip(), VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code);
    switch (request) {
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
        return;
    case VIDIOC_SUBDEV_G_FMT:
    case VIDIOC_SUBDEV_S_FMT:
        argument.format = (struct v4l2_subdev_format){
            .which = which,
            .format = { .width = n, .height = n, .code = code.code },
        };
        break;
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
        argument.size = (struct v4l2_subdev_frame_size_enum){ .index = n,
                                                              .code = code.code,
                                                              .which = which };
        break;
    case VIDIOC_SUBDEV_G_SELECTION:
    case VIDIOC_SUBDEV_S_SELECTION:
        argument.selection = (struct v4l2_subdev_selection){
            .which = which, .target = index, .r = { .width = n, .height = n }
        };
        break;
    default:
        break;
    }
    ioctl(nodes_chip(), request, &argument);
}

/* Where the first word is an entity, b picks it. No lists are asked for. */
void graph_step_media(const FuzzStep *step)
{
    static const unsigned long requests[] = { FUZZ_MEDIA_CALLS(MEDIA_REQUEST) };
    uint32_t argument[MAX_IOCTL_BYTES / 4] = { step->b % ENTITIES };

    ioctl(nodes_media(), FUZZ_PICK(requests, step->a), argument);
}
