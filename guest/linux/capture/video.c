// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of the video node, from binding a chip to the last close */

#include <linux/module.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "digitizer-controls.h"
#include "vidadc.h"

#define VIDADC_MAX_BRIGHTNESS 63

/* The chip is powered, and the signal watched, while the node is open. */
static int vidadc_wake(struct vidadc_video *video)
{
	int err = vidadc_optional(v4l2_subdev_call(video->sd, core, s_power, 1));

	if (err)
		return err;
	vidadc_watch_start(video);
	vidadc_interrupt_enable(video);
	return 0;
}

static void vidadc_sleep(struct vidadc_video *video)
{
	vidadc_interrupt_disable(video);
	v4l2_subdev_call(video->sd, core, s_power, 0);
}

void vidadc_video_suspend(struct vidadc_video *video)
{
	mutex_lock(&video->lock);
	vidadc_interrupt_disable(video);
	vidadc_queue_suspend(video);
	mutex_unlock(&video->lock);
}

/* The device may have lost its power, and with it all its registers. */
void vidadc_video_resume(struct vidadc_video *video)
{
	mutex_lock(&video->lock);
	vidadc_queue_resume(video);
	if (video->users)
		vidadc_interrupt_enable(video);
	mutex_unlock(&video->lock);
}

static int vidadc_open(struct file *file)
{
	struct vidadc_video *video = video_drvdata(file);
	int err;

	if (mutex_lock_interruptible(&video->lock))
		return -ERESTARTSYS;
	err = video->sd ? v4l2_fh_open(file) : -ENODEV;
	if (!err && !video->users) {
		err = vidadc_wake(video);
		if (err)
			v4l2_fh_release(file);
	}
	if (!err)
		video->users++;
	mutex_unlock(&video->lock);
	return err;
}

static int vidadc_close(struct file *file)
{
	struct vidadc_video *video = video_drvdata(file);

	mutex_lock(&video->lock);
	_vb2_fop_release(file, NULL);
	if (!--video->users && video->sd)
		vidadc_sleep(video);
	mutex_unlock(&video->lock);
	return 0;
}

static const struct v4l2_file_operations vidadc_fops = {
	.owner = THIS_MODULE,
	.open = vidadc_open,
	.release = vidadc_close,
	.unlocked_ioctl = video_ioctl2,
	.read = vb2_fop_read,
	.mmap = vb2_fop_mmap,
	.poll = vb2_fop_poll,
};

static int vidadc_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct vidadc_video *video = container_of(ctrl->handler,
						  struct vidadc_video, controls);

	switch (ctrl->id) {
	case VIDADC_CID_FULL_RANGE:
		video->full_range_ycbcr = ctrl->val;
		vidadc_try_format(video, &video->format);
		break;
	case VIDADC_CID_FORGET_TIMINGS:
		video->tuned_to.err = -ENOLINK;
		break;
	case V4L2_CID_BRIGHTNESS:
		vidadc_write_colours(video, video->brightness->val,
				     video->contrast->val);
		break;
	}
	return 0;
}

static const struct v4l2_ctrl_ops vidadc_ctrl_ops = {
	.s_ctrl = vidadc_s_ctrl,
};

static const struct v4l2_ctrl_config vidadc_forget_timings = {
	.ops = &vidadc_ctrl_ops,
	.id = VIDADC_CID_FORGET_TIMINGS,
	.name = "Forget Timings",
	.type = V4L2_CTRL_TYPE_BUTTON,
};

static const struct v4l2_ctrl_config vidadc_full_range = {
	.ops = &vidadc_ctrl_ops,
	.id = VIDADC_CID_FULL_RANGE,
	.name = "Full Range YUV",
	.type = V4L2_CTRL_TYPE_BOOLEAN,
	.max = 1,
	.step = 1,
};

static int vidadc_init_controls(struct vidadc_video *video)
{
	struct v4l2_ctrl_handler *own = &video->controls;
	struct v4l2_ctrl_handler *chip = video->sd->ctrl_handler;
	struct v4l2_ctrl *span;

	v4l2_ctrl_handler_init(own, 16);
	video->full_range = v4l2_ctrl_new_custom(own, &vidadc_full_range, NULL);
	if (!video->std) {
		v4l2_ctrl_new_custom(own, &vidadc_forget_timings, NULL);
		video->power_present =
			v4l2_ctrl_new_std(own, NULL, V4L2_CID_DV_RX_POWER_PRESENT,
					  0, BIT(video->input_count) - 1, 0, 0);
	}
	if (!chip || !v4l2_ctrl_find(chip, V4L2_CID_BRIGHTNESS)) {
		video->brightness =
			v4l2_ctrl_new_std(own, &vidadc_ctrl_ops,
					  V4L2_CID_BRIGHTNESS,
					  -VIDADC_MAX_BRIGHTNESS,
					  VIDADC_MAX_BRIGHTNESS, 1, 0);
		video->contrast =
			v4l2_ctrl_new_std(own, &vidadc_ctrl_ops,
					  V4L2_CID_CONTRAST, 0, U8_MAX, 1,
					  VIDADC_CONTRAST_UNITY);
		if (!own->error)
			v4l2_ctrl_cluster(2, &video->brightness);
	}
	if (!chip)
		return own->error;

	span = v4l2_ctrl_find(chip, DIGITIZER_CID_CODE_SPAN);
	if (span)
		video->code_span = v4l2_ctrl_g_ctrl(span);
	return v4l2_ctrl_add_handler(own, chip, NULL, true) ?: own->error;
}

/* The bridge stands in for what a driver lacks, so no ioctl tells a test this. */
static ssize_t chip_abilities_show(struct device *dev,
				   struct device_attribute *attribute, char *text)
{
	struct vidadc_video *video = dev_get_drvdata(dev);
	struct v4l2_subdev *sd = video->sd;
	const struct device_driver *driver = sd->dev ? sd->dev->driver : NULL;
	const struct dev_pm_ops *pm = driver ? driver->pm : NULL;
	bool detects = compat_has_timings_op(sd, query_dv_timings) ||
		       v4l2_subdev_has_op(sd, video, querystd);

	return sysfs_emit(text, "%s %s %s\n", detects ? "detects" : "-",
			  sd->ctrl_handler ? "controls" : "-",
			  pm && pm->resume ? "resumes" : "-");
}
static DEVICE_ATTR_RO(chip_abilities);

static struct attribute *vidadc_video_attrs[] = {
	&dev_attr_chip_abilities.attr,
	NULL
};
ATTRIBUTE_GROUPS(vidadc_video);

static void vidadc_video_release(struct video_device *vdev)
{
	struct vidadc_video *video = video_get_drvdata(vdev);

	media_entity_cleanup(&vdev->entity);
	mutex_destroy(&video->lock);
	kfree(video);
}

int vidadc_video_register(struct vidadc_card *card, struct v4l2_subdev *sd)
{
	struct vidadc_video *video;
	struct video_device *vdev;
	int err;

	video = kzalloc(sizeof(*video), GFP_KERNEL);
	if (!video)
		return -ENOMEM;
	video->card = card;
	video->sd = sd;
	video->tuned_to.err = -ENOLINK;
	mutex_init(&video->lock);
	vidadc_watch_init(video);

	vdev = &video->vdev;
	strscpy(vdev->name, VIDADC_NAME, sizeof(vdev->name));
	vdev->v4l2_dev = &card->v4l2_dev;
	vdev->fops = &vidadc_fops;
	vdev->ioctl_ops = &vidadc_ioctl_ops;
	vdev->release = vidadc_video_release;
	vdev->dev.groups = vidadc_video_groups;
	vdev->lock = &video->lock;
	vdev->queue = &video->queue;
	vdev->ctrl_handler = &video->controls;
	vdev->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING |
			    V4L2_CAP_READWRITE;
	video_set_drvdata(vdev, video);
	video->pad.flags = MEDIA_PAD_FL_SINK;

	err = media_entity_pads_init(&vdev->entity, 1, &video->pad) ?:
	      vidadc_queue_init(video) ?: vidadc_meet_chip(video) ?:
	      vidadc_init_controls(video) ?: vidadc_interrupt_request(video);
	if (err)
		goto free;
	err = video_register_device(vdev, VFL_TYPE_VIDEO, -1);
	if (!err) {
		card->video = video;
		return 0;
	}

	vidadc_interrupt_free(video);
free:
	v4l2_ctrl_handler_free(&video->controls);
	vidadc_video_release(vdev);
	return dev_err_probe(card->dev, err, "cannot use %s\n", sd->name);
}

void vidadc_video_unregister(struct vidadc_card *card)
{
	struct vidadc_video *video = card->video;
	struct v4l2_fh *fh;

	if (!video)
		return;
	card->video = NULL;

	get_device(&video->vdev.dev);
	video_unregister_device(&video->vdev);

	mutex_lock(&video->lock);
	/* Owned or not: a first read() streams before it owns the queue. */
	vb2_queue_release(&video->queue);
	video->queue.owner = NULL;
	/* Or the chip's controls would keep links to them. */
	list_for_each_entry(fh, &video->vdev.fh_list, list)
		v4l2_event_unsubscribe_all(fh);
	if (video->users)
		vidadc_sleep(video);
	video->sd = NULL;
	/* It refers to the chip's controls, which are about to go. */
	v4l2_ctrl_handler_free(&video->controls);
	mutex_unlock(&video->lock);

	vidadc_interrupt_free(video);
	put_device(&video->vdev.dev);
}
