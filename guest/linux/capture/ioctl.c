// SPDX-License-Identifier: GPL-2.0-or-later
/* Inputs, timings, standards and formats, as applications see them */

#include <linux/bitfield.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "vidadc.h"

/* A call that fails may have written some of the chip's registers. */
static int vidadc_doubt_chip(struct vidadc_video *video, int err)
{
	if (err != -ERANGE)
		video->chip_in_doubt = true;
	return err;
}

/* Follows a change of input or timings with the formats. */
static int vidadc_update_format(struct vidadc_video *video)
{
	struct v4l2_subdev_format bus = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.format.colorspace = V4L2_COLORSPACE_SRGB,
	};
	int err;

	err = vidadc_optional(v4l2_subdev_call(video->sd, pad, get_fmt, NULL,
					       &bus));
	video->bus_format = bus.format;
	vidadc_try_format(video, &video->format);
	return err;
}

int vidadc_select_input(struct vidadc_video *video, unsigned int input)
{
	struct v4l2_subdev_format bus = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.format = video->bus_format,
	};
	int err;

	bus.format.code = video->inputs[input]->code;
	err = vidadc_optional(v4l2_subdev_call(video->sd, pad, set_fmt, NULL,
					       &bus));
	if (err)
		return vidadc_doubt_chip(video, err);
	video->input = input;
	return vidadc_update_format(video);
}

static bool vidadc_crop_fits(const struct v4l2_dv_timings *timings,
			     void *unused)
{
	const struct v4l2_bt_timings *bt = &timings->bt;

	return V4L2_DV_BT_FRAME_WIDTH(bt) <= FIELD_MAX(VIDADC_CAP_CROP_COLUMNS) &&
	       V4L2_DV_BT_FRAME_HEIGHT(bt) <= FIELD_MAX(VIDADC_CAP_CROP_ROWS);
}

int vidadc_set_timings(struct vidadc_video *video,
		       struct v4l2_dv_timings *timings)
{
	int err;

	if (!v4l2_valid_dv_timings(timings, &video->cap, vidadc_crop_fits, NULL))
		return -ERANGE;
	vidadc_complete_timings(timings);
	err = compat_timings_call(video->sd, s_dv_timings, timings);
	if (err)
		return vidadc_doubt_chip(video, err);
	video->timings = *timings;
	return vidadc_update_format(video);
}

/*
 * No standard says whether a signal is interlaced, and games consoles and
 * home computers are not. So that is taken from the signal of the moment.
 */
int vidadc_set_std(struct vidadc_video *video, v4l2_std_id std)
{
	struct vidadc_signal signal = { .err = -ENOLINK };
	bool interlaced = true;
	int err;

	err = v4l2_subdev_call(video->sd, video, s_std, std);
	if (err)
		return vidadc_doubt_chip(video, err);

	if (video->users)
		vidadc_measure(video, &signal);
	if (signal.err && signal.err != -ENOLINK && signal.err != -ENOLCK)
		return vidadc_doubt_chip(video, signal.err);
	video->std = std;
	if (!signal.err && (signal.std & std) &&
	    vidadc_await_sync(video, VIDADC_CAP_SYNC_STABLE))
		interlaced = vidadc_read(video, VIDADC_CAP_SYNC_STATUS) &
			     VIDADC_CAP_SYNC_INTERLACED;
	vidadc_tv_timings(std, interlaced, &video->timings);
	return vidadc_update_format(video);
}

/* Goes by what the chip's driver says, if it can say. */
static bool vidadc_chip_was_changed(struct vidadc_video *video)
{
	struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	struct v4l2_dv_timings timings;
	v4l2_std_id std;

	if (!v4l2_subdev_call(video->sd, pad, get_fmt, NULL, &bus) &&
	    bus.format.code != video->inputs[video->input]->code)
		return true;
	if (video->std)
		return !v4l2_subdev_call(video->sd, video, g_std, &std) &&
		       !(std & video->std);
	return !compat_timings_call(video->sd, g_dv_timings, &timings) &&
	       !v4l2_match_dv_timings(&timings, &video->timings, 0, false);
}

/*
 * Gives the chip the video node's settings again, after a change that failed
 * or one that was made through the chip's own node.
 */
int vidadc_restore_chip(struct vidadc_video *video)
{
	int err;

	if (!video->chip_in_doubt && !vidadc_chip_was_changed(video))
		return 0;
	if (video->std)
		err = v4l2_subdev_call(video->sd, video, s_std, video->std);
	else
		err = compat_timings_call(video->sd, s_dv_timings,
					  &video->timings);
	if (!err)
		err = vidadc_select_input(video, video->input);
	video->chip_in_doubt = err;
	return err;
}

static int vidadc_querycap(struct file *file, void *fh,
			   struct v4l2_capability *cap)
{
	strscpy(cap->driver, VIDADC_NAME, sizeof(cap->driver));
	strscpy(cap->card, VIDADC_MODEL, sizeof(cap->card));
	return 0;
}

static int vidadc_enum_input(struct file *file, void *fh,
			     struct v4l2_input *input)
{
	struct vidadc_video *video = video_drvdata(file);
	struct vidadc_signal signal;

	if (input->index >= video->input_count)
		return -EINVAL;

	strscpy(input->name, video->inputs[input->index]->name,
		sizeof(input->name));
	input->type = V4L2_INPUT_TYPE_CAMERA;
	input->std = video->vdev.tvnorms;
	input->capabilities = video->std ? V4L2_IN_CAP_STD :
					   V4L2_IN_CAP_DV_TIMINGS;
	if (input->index != video->input)
		return 0;

	vidadc_measure(video, &signal);
	input->status = signal.input_status;
	return signal.err == -ENOLINK || signal.err == -ENOLCK ? 0 : signal.err;
}

static int vidadc_g_input(struct file *file, void *fh, unsigned int *input)
{
	struct vidadc_video *video = video_drvdata(file);

	*input = video->input;
	return 0;
}

static int vidadc_s_input(struct file *file, void *fh, unsigned int input)
{
	struct vidadc_video *video = video_drvdata(file);

	if (input >= video->input_count)
		return -EINVAL;
	if (input == video->input)
		return 0;
	if (vb2_is_busy(&video->queue))
		return -EBUSY;
	return vidadc_select_input(video, input);
}

static bool vidadc_is_tuned_to(struct vidadc_video *video,
			       const struct vidadc_signal *signal)
{
	return !signal->err && vidadc_same_signal(signal, &video->tuned_to);
}

/*
 * Sync does not settle a mode's width or position. So timings that were set
 * for this very signal, and fit it, are the better answer. Otherwise the usual
 * query and set of the next application would undo an auto-adjust.
 */
static int vidadc_query_dv_timings(struct file *file, void *fh,
				   struct v4l2_dv_timings *timings)
{
	struct vidadc_video *video = video_drvdata(file);
	struct vidadc_signal signal;
	int err;

	vidadc_measure(video, &signal);
	if (signal.err)
		return signal.err;
	if (vidadc_was_detected(&signal)) {
		*timings = signal.detected;
		return v4l2_valid_dv_timings(timings, &video->cap, NULL, NULL) ?
		       0 : -ERANGE;
	}

	err = vidadc_identify(&signal.sync, &video->cap, timings);
	if (!vidadc_is_tuned_to(video, &signal) ||
	    !vidadc_fits_as_well(&signal.sync, &video->timings, timings))
		return err;
	*timings = video->timings;
	return 0;
}

static int vidadc_g_dv_timings(struct file *file, void *fh,
			       struct v4l2_dv_timings *timings)
{
	struct vidadc_video *video = video_drvdata(file);

	*timings = video->timings;
	return 0;
}

static int vidadc_s_dv_timings(struct file *file, void *fh,
			       struct v4l2_dv_timings *timings)
{
	struct vidadc_video *video = video_drvdata(file);
	bool same = v4l2_match_dv_timings(timings, &video->timings, 0, true);
	struct vidadc_signal signal;
	int err;

	if (vb2_is_busy(&video->queue))
		return same ? 0 : -EBUSY;

	/* The chip's set-up also depends on the kind of sync. */
	vidadc_measure(video, &signal);
	if (same && vidadc_is_tuned_to(video, &signal)) {
		*timings = video->timings;
		return 0;
	}
	err = vidadc_set_timings(video, timings);
	if (!err)
		video->tuned_to = signal;
	return err;
}

static int vidadc_enum_dv_timings(struct file *file, void *fh,
				  struct v4l2_enum_dv_timings *timings)
{
	return vidadc_enum_timings(video_drvdata(file), timings);
}

static int vidadc_dv_timings_cap(struct file *file, void *fh,
				 struct v4l2_dv_timings_cap *cap)
{
	struct vidadc_video *video = video_drvdata(file);

	*cap = video->cap;
	return 0;
}

static int vidadc_querystd(struct file *file, void *fh, v4l2_std_id *std)
{
	struct vidadc_video *video = video_drvdata(file);

	return v4l2_subdev_call(video->sd, video, querystd, std);
}

static int vidadc_g_std(struct file *file, void *fh, v4l2_std_id *std)
{
	struct vidadc_video *video = video_drvdata(file);

	*std = video->std;
	return 0;
}

static int vidadc_s_std(struct file *file, void *fh, v4l2_std_id std)
{
	struct vidadc_video *video = video_drvdata(file);

	if (vb2_is_busy(&video->queue))
		return std == video->std ? 0 : -EBUSY;
	/* A set that spans both line counts changes nothing. */
	if ((std & V4L2_STD_625_50) && (std & V4L2_STD_525_60))
		std &= video->std & V4L2_STD_625_50 ? V4L2_STD_625_50 :
						      V4L2_STD_525_60;
	return vidadc_set_std(video, std);
}

static int vidadc_enum_fmt(struct file *file, void *fh,
			   struct v4l2_fmtdesc *desc)
{
	return vidadc_enum_format(desc);
}

static int vidadc_g_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct vidadc_video *video = video_drvdata(file);

	format->fmt.pix = video->format;
	return 0;
}

static int vidadc_try_fmt(struct file *file, void *fh,
			  struct v4l2_format *format)
{
	vidadc_try_format(video_drvdata(file), &format->fmt.pix);
	return 0;
}

static int vidadc_s_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct vidadc_video *video = video_drvdata(file);

	if (vb2_is_busy(&video->queue))
		return -EBUSY;
	vidadc_try_format(video, &format->fmt.pix);
	video->format = format->fmt.pix;
	return 0;
}

static int vidadc_g_parm(struct file *file, void *fh,
			 struct v4l2_streamparm *parm)
{
	struct vidadc_video *video = video_drvdata(file);

	if (parm->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;
	parm->parm.capture.readbuffers = VIDADC_MIN_BUFFERS;
	parm->parm.capture.timeperframe = v4l2_calc_timeperframe(&video->timings);
	return 0;
}

static int vidadc_log_status(struct file *file, void *fh)
{
	struct vidadc_video *video = video_drvdata(file);

	vidadc_log_signal(video);
	v4l2_print_dv_timings(video->card->v4l2_dev.name, "Configured: ",
			      &video->timings, true);
	v4l2_ctrl_log_status(file, fh);
	return vidadc_optional(v4l2_subdev_call(video->sd, core, log_status));
}

static int vidadc_subscribe_event(struct v4l2_fh *fh,
				  const struct v4l2_event_subscription *sub)
{
	if (sub->type == V4L2_EVENT_SOURCE_CHANGE)
		return v4l2_src_change_event_subscribe(fh, sub);
	return v4l2_ctrl_subscribe_event(fh, sub);
}

const struct v4l2_ioctl_ops vidadc_ioctl_ops = {
	.vidioc_querycap = vidadc_querycap,
	.vidioc_log_status = vidadc_log_status,
	.vidioc_subscribe_event = vidadc_subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,

	.vidioc_enum_input = vidadc_enum_input,
	.vidioc_g_input = vidadc_g_input,
	.vidioc_s_input = vidadc_s_input,

	.vidioc_query_dv_timings = vidadc_query_dv_timings,
	.vidioc_g_dv_timings = vidadc_g_dv_timings,
	.vidioc_s_dv_timings = vidadc_s_dv_timings,
	.vidioc_enum_dv_timings = vidadc_enum_dv_timings,
	.vidioc_dv_timings_cap = vidadc_dv_timings_cap,

	.vidioc_querystd = vidadc_querystd,
	.vidioc_g_std = vidadc_g_std,
	.vidioc_s_std = vidadc_s_std,

	.vidioc_enum_fmt_vid_cap = vidadc_enum_fmt,
	.vidioc_g_fmt_vid_cap = vidadc_g_fmt,
	.vidioc_try_fmt_vid_cap = vidadc_try_fmt,
	.vidioc_s_fmt_vid_cap = vidadc_s_fmt,
	.vidioc_g_parm = vidadc_g_parm,

	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
};
