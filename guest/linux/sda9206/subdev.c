// SPDX-License-Identifier: GPL-2.0-or-later
/* What a bridge, or the sub-device node, can ask of an SDA 9206 */

#include <linux/string_helpers.h>
#include <media/v4l2-event.h>

#include "sda9206.h"

static const struct sda9206_norm *sda9206_norm(struct v4l2_subdev *sd)
{
	struct sda9206 *adc = to_sda9206(sd);
	const struct sda9206_norm *norm;

	mutex_lock(adc->controls.lock);
	norm = adc->norm;
	mutex_unlock(adc->controls.lock);
	return norm;
}

static int sda9206_s_std(struct v4l2_subdev *sd, v4l2_std_id std)
{
	const struct sda9206_norm *norm =
		std & sda9206_625.std ? &sda9206_625 : &sda9206_525;
	struct sda9206 *adc = to_sda9206(sd);
	int err;

	if (!(std & norm->std))
		return -EINVAL;

	mutex_lock(adc->controls.lock);
	if (adc->streaming && norm != adc->norm)
		err = -EBUSY;
	else
		err = sda9206_write_norm(adc, norm);
	if (!err)
		adc->norm = norm;
	mutex_unlock(adc->controls.lock);
	return err;
}

static int sda9206_g_std(struct v4l2_subdev *sd, v4l2_std_id *std)
{
	*std = sda9206_norm(sd)->std;
	return 0;
}

static int sda9206_g_tvnorms(struct v4l2_subdev *sd, v4l2_std_id *norms)
{
	*norms = V4L2_STD_625_50 | V4L2_STD_525_60;
	return 0;
}

/* Through the chip's own node *@std arrives as 0, so it is no mask. */
static int sda9206_querystd(struct v4l2_subdev *sd, v4l2_std_id *std)
{
	int status = sda9206_read_status(to_sda9206(sd));

	if (status < 0)
		return status;
	if (!(status & SDA9206_STATUS0_CON) ||
	    !(status & SDA9206_STATUS0_FFGF))
		*std = V4L2_STD_UNKNOWN;
	else if (status & SDA9206_STATUS0_FF)
		*std = V4L2_STD_625_50;
	else
		*std = V4L2_STD_525_60;
	return 0;
}

static int sda9206_g_input_status(struct v4l2_subdev *sd, u32 *input_status)
{
	int status = sda9206_read_status(to_sda9206(sd));

	if (status < 0)
		return status;
	/* The chip cannot tell a signal that it fails to lock to from none. */
	if (!(status & SDA9206_STATUS0_CON))
		*input_status = V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_H_LOCK;
	else if (!(status & SDA9206_STATUS0_FFGF))
		*input_status = V4L2_IN_ST_NO_V_LOCK;
	else
		*input_status = 0;
	return 0;
}

/* Only the ports go off, because the bridge needs the pulses to see a signal. */
static int sda9206_use_ports(struct sda9206 *adc, bool *reason, bool on)
{
	int err;

	mutex_lock(adc->controls.lock);
	*reason = on;
	err = sda9206_write_ports(adc);
	if (err)
		*reason = false;
	mutex_unlock(adc->controls.lock);
	return err;
}

static int sda9206_s_power(struct v4l2_subdev *sd, int on)
{
	struct sda9206 *adc = to_sda9206(sd);

	return sda9206_use_ports(adc, &adc->powered, on);
}

static int sda9206_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct sda9206 *adc = to_sda9206(sd);
	int err = enable ? sda9206_await_lock(adc) : 0;

	return err ?: sda9206_use_ports(adc, &adc->streaming, enable);
}

static u32 sda9206_code(struct v4l2_subdev *sd)
{
	return sda9206_is_656(to_sda9206(sd)) ? MEDIA_BUS_FMT_UYVY8_2X8 :
						MEDIA_BUS_FMT_YUYV8_1X16;
}

static int sda9206_enum_mbus_code(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_mbus_code_enum *code)
{
	if (code->index)
		return -EINVAL;
	code->code = sda9206_code(sd);
	return 0;
}

/* The wiring and the standard leave no choice. */
static int sda9206_set_fmt(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state,
			   struct v4l2_subdev_format *format)
{
	format->format = (struct v4l2_mbus_framefmt) {
		.width = SDA9206_WIDTH,
		.height = sda9206_norm(sd)->field_lines,
		.code = sda9206_code(sd),
		.field = V4L2_FIELD_ALTERNATE,
		.colorspace = V4L2_COLORSPACE_SMPTE170M,
		.quantization = V4L2_QUANTIZATION_LIM_RANGE,
	};
	if (format->which == V4L2_SUBDEV_FORMAT_TRY)
		*v4l2_subdev_state_get_format(state, 0) = format->format;
	return 0;
}

static int sda9206_get_fmt(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state,
			   struct v4l2_subdev_format *format)
{
	if (format->which == V4L2_SUBDEV_FORMAT_ACTIVE)
		return sda9206_set_fmt(sd, state, format);
	format->format = *v4l2_subdev_state_get_format(state, 0);
	return 0;
}

/* Where the picture lies, from the rise of BLN and the leading edge of VS */
static int sda9206_get_selection(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state,
				 struct v4l2_subdev_selection *selection)
{
	const struct sda9206_norm *norm = sda9206_norm(sd);

	if (selection->target != V4L2_SEL_TGT_CROP_DEFAULT)
		return -EINVAL;
	selection->r = (struct v4l2_rect) {
		.top = norm->first_line,
		.width = SDA9206_WIDTH,
		.height = norm->field_lines,
	};
	return 0;
}

static int sda9206_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
				   struct v4l2_mbus_config *config)
{
	config->type = V4L2_MBUS_PARALLEL;
	config->bus.parallel = to_digitizer(sd)->bus;
	return 0;
}

static int sda9206_log_status(struct v4l2_subdev *sd)
{
	int status = sda9206_read_status(to_sda9206(sd));

	if (status < 0) {
		v4l2_info(sd, "The chip does not answer: error %d\n", status);
		return status;
	}
	v4l2_info(sd, "PLL: %u clocks a line, near lock: %s, locked: %s\n",
		  sda9206_norm(sd)->line_clocks,
		  str_yes_no(status & SDA9206_STATUS0_CON),
		  str_yes_no(status & SDA9206_STATUS0_THRELIM));
	v4l2_info(sd, "Lines: %s\n",
		  !(status & SDA9206_STATUS0_FFGF) ? "no standard count" :
		  status & SDA9206_STATUS0_FF ? "625" : "525");
	v4l2_info(sd, "Clipped since the last read: %s\n",
		  str_yes_no(status >> 8 & SDA9206_STATUS1_CLIPPED));
	return 0;
}

static const struct v4l2_subdev_core_ops sda9206_core_ops = {
	.log_status = sda9206_log_status,
	.s_power = sda9206_s_power,
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops sda9206_video_ops = {
	.s_std = sda9206_s_std,
	.g_std = sda9206_g_std,
	.g_tvnorms = sda9206_g_tvnorms,
	.querystd = sda9206_querystd,
	.g_input_status = sda9206_g_input_status,
	.s_stream = sda9206_s_stream,
};

static const struct v4l2_subdev_pad_ops sda9206_pad_ops = {
#ifdef COMPAT_INIT_STATE_IN_PAD_OPS
	.init_cfg = digitizer_init_state,
#endif
	.enum_mbus_code = sda9206_enum_mbus_code,
	.get_fmt = sda9206_get_fmt,
	.set_fmt = sda9206_set_fmt,
	.get_selection = sda9206_get_selection,
	.get_mbus_config = sda9206_get_mbus_config,
};

const struct v4l2_subdev_ops sda9206_ops = {
	.core = &sda9206_core_ops,
	.video = &sda9206_video_ops,
	.pad = &sda9206_pad_ops,
};
