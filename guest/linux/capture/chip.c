// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks a chip's driver for its bus formats, its limits and its first mode. */

#include <linux/v4l2-dv-timings.h>

#include "vidadc.h"

/* A driver may never end its list. */
#define VIDADC_MAX_ENUMERATED	1024
#define VIDADC_444_10_BITS	(VIDADC_CAP_INPUT_444 | VIDADC_CAP_INPUT_10_BITS)

/* For each kind of signal, the better bus format comes first. */
static const struct vidadc_input vidadc_inputs[] = {
	{ "RGB", MEDIA_BUS_FMT_RGB888_1X24, VIDADC_CAP_INPUT_444, false },
	{ "RGB", MEDIA_BUS_FMT_RGB101010_1X30, VIDADC_444_10_BITS, false },
	{ "YPbPr", MEDIA_BUS_FMT_YUV8_1X24, VIDADC_CAP_INPUT_444, true },
	{ "YPbPr", MEDIA_BUS_FMT_YUV10_1X30, VIDADC_444_10_BITS, true },
	{ "YPbPr", MEDIA_BUS_FMT_YUYV8_1X16, VIDADC_CAP_INPUT_422, true },
	{ "YPbPr", MEDIA_BUS_FMT_YUYV10_1X20,
	  VIDADC_CAP_INPUT_422 | VIDADC_CAP_INPUT_10_BITS |
	  VIDADC_CAP_INPUT_CHROMA_ON_LANE_2, true,
	  .limited_range = true, .embeds_syncs = true },
	{ "YPbPr", MEDIA_BUS_FMT_UYVY8_2X8, VIDADC_CAP_INPUT_656, true },
};

/* The card's own. A driver that states none refuses what it cannot do. */
static const struct v4l2_dv_timings_cap vidadc_card_cap = {
	.type = V4L2_DV_BT_656_1120,
	V4L2_INIT_BT_TIMINGS(160, 4096, 120, 2048, 12000000, 400000000,
			     V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT |
			     V4L2_DV_BT_STD_CVT | V4L2_DV_BT_STD_GTF,
			     V4L2_DV_BT_CAP_PROGRESSIVE |
			     V4L2_DV_BT_CAP_INTERLACED |
			     V4L2_DV_BT_CAP_REDUCED_BLANKING |
			     V4L2_DV_BT_CAP_CUSTOM)
};

/* Returns 0 after the last. A driver without a list has its present format. */
static u32 vidadc_offered_code(struct v4l2_subdev *sd, u32 index)
{
	struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	struct v4l2_subdev_mbus_code_enum offer = {
		.index = index,
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
	};

	if (index < VIDADC_MAX_ENUMERATED &&
	    !v4l2_subdev_call(sd, pad, enum_mbus_code, NULL, &offer))
		return offer.code;
	if (index || v4l2_subdev_call(sd, pad, get_fmt, NULL, &bus))
		return 0;
	return bus.format.code;
}

static bool vidadc_chip_offers(struct v4l2_subdev *sd, u32 wanted)
{
	u32 code, index = 0;

	do
		code = vidadc_offered_code(sd, index++);
	while (code && code != wanted);
	return code;
}

static int vidadc_find_inputs(struct vidadc_video *video)
{
	const struct vidadc_input *input, *last = NULL;
	struct v4l2_subdev *sd = video->sd;
	u32 code;

	for (input = vidadc_inputs;
	     input < vidadc_inputs + ARRAY_SIZE(vidadc_inputs); input++) {
		if ((!last || last->ycbcr != input->ycbcr) &&
		    vidadc_chip_offers(sd, input->code)) {
			video->inputs[video->input_count++] = input;
			last = input;
		}
	}
	if (last)
		return 0;

	code = vidadc_offered_code(sd, 0);
	if (code)
		return dev_err_probe(video->card->dev, -EINVAL,
				     "%s has bus format 0x%04x, which the card cannot take\n",
				     sd->name, code);
	dev_notice(video->card->dev, "%s names no bus format, so it is taken for RGB\n",
		   sd->name);
	video->inputs[video->input_count++] = vidadc_inputs;
	return 0;
}

/* The narrowest limits that hold all the modes which the driver lists */
static bool vidadc_enclose_modes(struct v4l2_subdev *sd,
				 struct v4l2_bt_timings_cap *cap)
{
	struct v4l2_enum_dv_timings mode = {};
	const struct v4l2_bt_timings *bt = &mode.timings.bt;

	for (; mode.index < VIDADC_MAX_ENUMERATED; mode.index++) {
		if (v4l2_subdev_call(sd, pad, enum_dv_timings, &mode))
			break;
		cap->min_width = min_not_zero(cap->min_width, bt->width);
		cap->max_width = max(cap->max_width, bt->width);
		cap->min_height = min_not_zero(cap->min_height, bt->height);
		cap->max_height = max(cap->max_height, bt->height);
		cap->min_pixelclock = min_not_zero(cap->min_pixelclock,
						   bt->pixelclock);
		cap->max_pixelclock = max(cap->max_pixelclock, bt->pixelclock);
		cap->standards |= bt->standards;
		cap->capabilities |= bt->interlaced ? V4L2_DV_BT_CAP_INTERLACED :
						      V4L2_DV_BT_CAP_PROGRESSIVE;
	}
	return mode.index;
}

static void vidadc_find_limits(struct vidadc_video *video)
{
	if (!v4l2_subdev_call(video->sd, pad, dv_timings_cap, &video->cap))
		return;
	video->cap = (struct v4l2_dv_timings_cap) { .type = V4L2_DV_BT_656_1120 };
	video->chip_lists_modes = vidadc_enclose_modes(video->sd, &video->cap.bt);
	if (!video->chip_lists_modes)
		video->cap = vidadc_card_cap;
}

/* What the driver has, or else the first mode that it takes */
static int vidadc_set_first_timings(struct vidadc_video *video)
{
	struct v4l2_enum_dv_timings mode = {};
	int err = compat_timings_call(video->sd, g_dv_timings, &mode.timings);

	if (!err && !vidadc_set_timings(video, &mode.timings))
		return 0;
	mode.timings = (struct v4l2_dv_timings)V4L2_DV_BT_DMT_640X480P60;
	while ((err = vidadc_set_timings(video, &mode.timings))) {
		if ((err != -EINVAL && err != -ERANGE) ||
		    mode.index == VIDADC_MAX_ENUMERATED ||
		    vidadc_enum_timings(video, &mode))
			break;
		mode.index++;
	}
	return err;
}

/* Learns what the chip can do, and puts it and the node in one known state. */
int vidadc_meet_chip(struct vidadc_video *video)
{
	struct video_device *vdev = &video->vdev;
	int err = vidadc_find_inputs(video);

	if (err)
		return err;
	if (!v4l2_subdev_call(video->sd, video, g_tvnorms, &vdev->tvnorms)) {
		v4l2_disable_ioctl(vdev, VIDIOC_S_DV_TIMINGS);
		v4l2_disable_ioctl(vdev, VIDIOC_G_DV_TIMINGS);
		v4l2_disable_ioctl(vdev, VIDIOC_QUERY_DV_TIMINGS);
		v4l2_disable_ioctl(vdev, VIDIOC_ENUM_DV_TIMINGS);
		v4l2_disable_ioctl(vdev, VIDIOC_DV_TIMINGS_CAP);
		err = vidadc_set_std(video, vdev->tvnorms & V4L2_STD_625_50 ?:
					    vdev->tvnorms);
	} else {
		v4l2_disable_ioctl(vdev, VIDIOC_S_STD);
		v4l2_disable_ioctl(vdev, VIDIOC_G_STD);
		v4l2_disable_ioctl(vdev, VIDIOC_QUERYSTD);
		v4l2_disable_ioctl(vdev, VIDIOC_ENUMSTD);
		vidadc_find_limits(video);
		err = vidadc_set_first_timings(video);
	}
	return err ?: vidadc_select_input(video, 0);
}
