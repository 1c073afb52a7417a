// SPDX-License-Identifier: GPL-2.0-or-later
/* What a bridge, or the sub-device node, can ask of a 9883 */

#include <linux/bitfield.h>
#include <linux/string_helpers.h>
#include <media/v4l2-dv-timings.h>
#include <media/v4l2-event.h>

#include "ad9883.h"

#define AD9883_VSYNC_FLAGS \
	(V4L2_MBUS_VSYNC_ACTIVE_HIGH | V4L2_MBUS_VSYNC_ACTIVE_LOW)

/* Only the last one fits the narrow bus. */
static const u32 ad9883_codes[] = {
	MEDIA_BUS_FMT_RGB888_1X24,
	MEDIA_BUS_FMT_YUV8_1X24,
	MEDIA_BUS_FMT_YUYV8_1X16,
};

static bool ad9883_divider_fits(const struct v4l2_dv_timings *timings,
				void *unused)
{
	u32 line_clocks = V4L2_DV_BT_FRAME_WIDTH(&timings->bt) *
			  ad9883_samples_per_pixel(&timings->bt);

	return line_clocks >= AD9883_MIN_LINE_CLOCKS &&
	       line_clocks <= AD9883_MAX_LINE_CLOCKS;
}

static int ad9883_s_dv_timings(struct v4l2_subdev *sd, unsigned int pad,
			       struct v4l2_dv_timings *timings)
{
	struct ad9883 *adc = to_ad9883(sd);
	int err = 0;

	if (!v4l2_valid_dv_timings(timings, &adc->cap, ad9883_divider_fits,
				   NULL))
		return -ERANGE;

	mutex_lock(adc->controls.lock);
	if (!adc->streaming)
		err = ad9883_undo_reset(adc) ?:
		      ad9883_configure(adc, timings, adc->code);
	else if (!v4l2_match_dv_timings(timings, &adc->timings, 0, false))
		err = -EBUSY;
	mutex_unlock(adc->controls.lock);
	return err;
}

static int ad9883_g_dv_timings(struct v4l2_subdev *sd, unsigned int pad,
			       struct v4l2_dv_timings *timings)
{
	struct ad9883 *adc = to_ad9883(sd);

	mutex_lock(adc->controls.lock);
	*timings = adc->timings;
	mutex_unlock(adc->controls.lock);
	return 0;
}

static bool ad9883_has_line_sync(unsigned int status)
{
	return status & (AD9883_STATUS_HSYNC | AD9883_STATUS_SOG);
}

/* The status shows the Vsync pin's polarity only after VSOUT's inverter. */
static int ad9883_read_vsout_inverted(struct ad9883 *adc, bool *inverted)
{
	unsigned int sync;
	int err = regmap_read(adc->regmap, AD9883_SYNC, &sync);

	if (!err)
		*inverted = !(sync & AD9883_SYNC_VSOUT_TRUE);
	return err;
}

/*
 * The chip cannot measure timings, so this always fails. With -EOPNOTSUPP it
 * fills in the polarities, which its outputs hide from a bridge that measures
 * the rest. A sync that has no wire of its own counts as negative.
 */
static int ad9883_query_dv_timings(struct v4l2_subdev *sd, unsigned int pad,
				   struct v4l2_dv_timings *timings)
{
	struct ad9883 *adc = to_ad9883(sd);
	unsigned int status;
	bool inverted;
	int err;

	mutex_lock(adc->controls.lock);
	err = ad9883_undo_reset(adc) ?:
	      regmap_read(adc->regmap, AD9883_STATUS, &status) ?:
	      ad9883_read_vsout_inverted(adc, &inverted);
	mutex_unlock(adc->controls.lock);
	if (err)
		return err;
	if (!ad9883_has_line_sync(status))
		return -ENOLINK;

	memset(timings, 0, sizeof(*timings));
	timings->type = V4L2_DV_BT_656_1120;
	if (!(status & AD9883_STATUS_FROM_SOG) &&
	    (status & AD9883_STATUS_HSYNC_HIGH))
		timings->bt.polarities |= V4L2_DV_HSYNC_POS_POL;
	if ((status & AD9883_STATUS_VSYNC) &&
	    !!(status & AD9883_STATUS_VSOUT_HIGH) != inverted)
		timings->bt.polarities |= V4L2_DV_VSYNC_POS_POL;
	return -EOPNOTSUPP;
}

/* The polarity of VSOUT as it is, or as the timings will make it */
static int ad9883_read_vsout(struct ad9883 *adc, bool *high, bool *inverted)
{
	unsigned int status;
	int err;

	err = regmap_read(adc->regmap, AD9883_STATUS, &status) ?:
	      ad9883_read_vsout_inverted(adc, inverted);
	if (err)
		return err;
	if (status & AD9883_STATUS_VSYNC)
		*high = status & AD9883_STATUS_VSOUT_HIGH;
	else if (ad9883_has_line_sync(status))
		*high = !*inverted; /* The separator's pulses are positive. */
	else
		*high = !!(adc->timings.bt.polarities & V4L2_DV_VSYNC_POS_POL) !=
			*inverted;
	return 0;
}

/* VSOUT follows the input, so a fixed polarity takes a look at each signal. */
int ad9883_fix_vsout(struct ad9883 *adc)
{
	bool wanted_high = adc->chip.bus.flags & V4L2_MBUS_VSYNC_ACTIVE_HIGH;
	bool high, inverted;
	int err;

	if (!(adc->chip.bus.flags & AD9883_VSYNC_FLAGS))
		return 0;
	err = ad9883_read_vsout(adc, &high, &inverted);
	if (!err && high != wanted_high)
		ad9883_update(adc, AD9883_SYNC, AD9883_SYNC_VSOUT_TRUE, inverted,
			      &err);
	return err;
}

static int ad9883_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
				  struct v4l2_mbus_config *config)
{
	struct ad9883 *adc = to_ad9883(sd);
	bool high, inverted;
	int err;

	config->type = V4L2_MBUS_PARALLEL;
	config->bus.parallel = adc->chip.bus;
	if (adc->chip.bus.flags & AD9883_VSYNC_FLAGS)
		return 0;

	mutex_lock(adc->controls.lock);
	err = ad9883_read_vsout(adc, &high, &inverted);
	mutex_unlock(adc->controls.lock);
	if (!err)
		config->bus.parallel.flags |= high ? V4L2_MBUS_VSYNC_ACTIVE_HIGH :
						     V4L2_MBUS_VSYNC_ACTIVE_LOW;
	return err;
}

static int ad9883_dv_timings_cap(struct v4l2_subdev *sd,
				 struct v4l2_dv_timings_cap *cap)
{
	*cap = to_ad9883(sd)->cap;
	return 0;
}

static int ad9883_enum_dv_timings(struct v4l2_subdev *sd,
				  struct v4l2_enum_dv_timings *timings)
{
	return v4l2_enum_dv_timings_cap(timings, &to_ad9883(sd)->cap,
					ad9883_divider_fits, NULL);
}

static int ad9883_g_input_status(struct v4l2_subdev *sd, u32 *input_status)
{
	unsigned int status;
	int err;

	err = regmap_read(to_ad9883(sd)->regmap, AD9883_STATUS, &status);
	if (err)
		return err;

	if (ad9883_has_line_sync(status))
		*input_status = 0;
	else if (status & AD9883_STATUS_VSYNC)
		*input_status = V4L2_IN_ST_NO_H_LOCK;
	else
		*input_status = V4L2_IN_ST_NO_SIGNAL;
	return 0;
}

static unsigned int ad9883_first_code(struct ad9883 *adc)
{
	return adc->chip.bus.bus_width == AD9883_422_BUS_BITS ?
	       ARRAY_SIZE(ad9883_codes) - 1 : 0;
}

static int ad9883_enum_mbus_code(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state,
				 struct v4l2_subdev_mbus_code_enum *code)
{
	unsigned int first = ad9883_first_code(to_ad9883(sd));

	if (code->index >= ARRAY_SIZE(ad9883_codes) - first)
		return -EINVAL;
	code->code = ad9883_codes[first + code->index];
	return 0;
}

static void ad9883_fill_format(const struct v4l2_bt_timings *bt, u32 code,
			       struct v4l2_mbus_framefmt *format)
{
	*format = (struct v4l2_mbus_framefmt) {
		.width = bt->width,
		.height = bt->interlaced ? bt->height / 2 : bt->height,
		.code = code,
		.field = bt->interlaced ? V4L2_FIELD_ALTERNATE : V4L2_FIELD_NONE,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
	};
	if (code == MEDIA_BUS_FMT_RGB888_1X24)
		format->colorspace = V4L2_COLORSPACE_SRGB;
	else if (bt->height > AD9883_SDTV_MAX_LINES)
		format->colorspace = V4L2_COLORSPACE_REC709;
	else
		format->colorspace = V4L2_COLORSPACE_SMPTE170M;
}

static int ad9883_get_fmt(struct v4l2_subdev *sd,
			  struct v4l2_subdev_state *state,
			  struct v4l2_subdev_format *format)
{
	struct ad9883 *adc = to_ad9883(sd);

	if (format->which == V4L2_SUBDEV_FORMAT_TRY) {
		format->format = *v4l2_subdev_state_get_format(state, 0);
		return 0;
	}
	mutex_lock(adc->controls.lock);
	ad9883_fill_format(&adc->timings.bt, adc->code, &format->format);
	mutex_unlock(adc->controls.lock);
	return 0;
}

/* The chip converts no colours, so the code also says what is plugged in. */
static int ad9883_set_fmt(struct v4l2_subdev *sd,
			  struct v4l2_subdev_state *state,
			  struct v4l2_subdev_format *format)
{
	struct ad9883 *adc = to_ad9883(sd);
	unsigned int i = ad9883_first_code(adc);
	u32 code = ad9883_codes[i];
	int err = 0;

	for (; i < ARRAY_SIZE(ad9883_codes); i++)
		if (ad9883_codes[i] == format->format.code)
			code = ad9883_codes[i];

	mutex_lock(adc->controls.lock);
	ad9883_fill_format(&adc->timings.bt, code, &format->format);
	if (format->which == V4L2_SUBDEV_FORMAT_TRY) {
		*v4l2_subdev_state_get_format(state, 0) = format->format;
	} else if (adc->streaming) {
		err = code == adc->code ? 0 : -EBUSY;
	} else {
		err = ad9883_configure(adc, &adc->timings, code);
		ad9883_write_offsets(adc, adc->brightness->cur.val, &err);
	}
	mutex_unlock(adc->controls.lock);
	return err;
}

/* Where the picture lies, from the leading edges of HSOUT and VSOUT */
static int ad9883_get_selection(struct v4l2_subdev *sd,
				struct v4l2_subdev_state *state,
				struct v4l2_subdev_selection *selection)
{
	struct ad9883 *adc = to_ad9883(sd);
	const struct v4l2_bt_timings *bt = &adc->timings.bt;

	if (selection->target != V4L2_SEL_TGT_CROP_DEFAULT)
		return -EINVAL;

	mutex_lock(adc->controls.lock);
	selection->r.left = adc->settings.left;
	selection->r.top = bt->vsync + bt->vbackporch;
	selection->r.width = bt->width;
	selection->r.height = bt->interlaced ? bt->height / 2 : bt->height;
	mutex_unlock(adc->controls.lock);
	return 0;
}

static int ad9883_s_power(struct v4l2_subdev *sd, int on)
{
	struct ad9883 *adc = to_ad9883(sd);
	int err;

	mutex_lock(adc->controls.lock);
	err = ad9883_keep_awake(adc, &adc->powered, on);
	mutex_unlock(adc->controls.lock);
	return err;
}

/* Returns once the outputs are worth capturing. */
static int ad9883_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct ad9883 *adc = to_ad9883(sd);
	int err = 0;

	mutex_lock(adc->controls.lock);
	if (enable)
		err = ad9883_fix_vsout(adc);
	if (!err)
		err = ad9883_keep_awake(adc, &adc->streaming, enable);
	mutex_unlock(adc->controls.lock);

	if (enable && !err)
		ad9883_await_settled(adc);
	return err;
}

static long ad9883_command(struct v4l2_subdev *sd, unsigned int command,
			   void *argument)
{
	struct ad9883 *adc = to_ad9883(sd);
	int err = 0;

	mutex_lock(adc->controls.lock);
	if (command == DIGITIZER_S_LINE_SYNC)
		err = ad9883_follow_line_sync(adc, argument);
	else if (command == DIGITIZER_G_CLAMP)
		*(struct digitizer_clamp *)argument = adc->settings.clamp_pin;
	else
		err = -ENOIOCTLCMD;
	mutex_unlock(adc->controls.lock);
	return err;
}

static int ad9883_log_status(struct v4l2_subdev *sd)
{
	struct ad9883 *adc = to_ad9883(sd);
	u8 regs[AD9883_FORMAT + 1];
	u16 divider;
	u8 status;
	int err;

	err = regmap_bulk_read(adc->regmap, 0, regs, sizeof(regs));
	if (err) {
		v4l2_info(sd, "The chip does not answer: error %d\n", err);
		return err;
	}
	divider = regs[AD9883_DIVIDER_MSB] << 8 | regs[AD9883_DIVIDER_LSB];
	status = regs[AD9883_STATUS];

	v4l2_info(sd, "Revision %u, power %s\n", regs[AD9883_REVISION],
		  str_on_off(regs[AD9883_CONTROL] & AD9883_CONTROL_POWER_ON));
	v4l2_info(sd, "Hsync: %s, Vsync: %s, sync on green: %s\n",
		  str_yes_no(status & AD9883_STATUS_HSYNC),
		  str_yes_no(status & AD9883_STATUS_VSYNC),
		  str_yes_no(status & AD9883_STATUS_SOG));
	v4l2_info(sd, "PLL: %lu clocks a line, VCO range %lu, charge pump %lu\n",
		  FIELD_GET(AD9883_DIVIDER, divider) + 1,
		  FIELD_GET(AD9883_PLL_VCO_RANGE, regs[AD9883_PLL]),
		  FIELD_GET(AD9883_PLL_CURRENT, regs[AD9883_PLL]));
	v4l2_info(sd, "Clamp: %u clocks from %u; coast: %u lines before, %u after\n",
		  regs[AD9883_CLAMP_DURATION], regs[AD9883_CLAMP_PLACEMENT],
		  regs[AD9883_PRE_COAST], regs[AD9883_POST_COAST]);
	v4l2_info(sd, "Registers: %*ph\n", (int)sizeof(regs), regs);
	v4l2_ctrl_handler_log_status(&adc->controls, sd->name);
	return 0;
}

#ifdef COMPAT_TIMINGS_IN_VIDEO_OPS
static int ad9883_video_s_dv_timings(struct v4l2_subdev *sd,
				     struct v4l2_dv_timings *timings)
{
	return ad9883_s_dv_timings(sd, 0, timings);
}

static int ad9883_video_g_dv_timings(struct v4l2_subdev *sd,
				     struct v4l2_dv_timings *timings)
{
	return ad9883_g_dv_timings(sd, 0, timings);
}

static int ad9883_video_query_dv_timings(struct v4l2_subdev *sd,
					 struct v4l2_dv_timings *timings)
{
	return ad9883_query_dv_timings(sd, 0, timings);
}
#endif

static const struct v4l2_subdev_core_ops ad9883_core_ops = {
	.command = ad9883_command,
	.log_status = ad9883_log_status,
	.s_power = ad9883_s_power,
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops ad9883_video_ops = {
	.g_input_status = ad9883_g_input_status,
	.s_stream = ad9883_s_stream,
#ifdef COMPAT_TIMINGS_IN_VIDEO_OPS
	.s_dv_timings = ad9883_video_s_dv_timings,
	.g_dv_timings = ad9883_video_g_dv_timings,
	.query_dv_timings = ad9883_video_query_dv_timings,
#endif
};

static const struct v4l2_subdev_pad_ops ad9883_pad_ops = {
#ifdef COMPAT_INIT_STATE_IN_PAD_OPS
	.init_cfg = digitizer_init_state,
#endif
	.enum_mbus_code = ad9883_enum_mbus_code,
	.get_fmt = ad9883_get_fmt,
	.set_fmt = ad9883_set_fmt,
	.get_selection = ad9883_get_selection,
	.get_mbus_config = ad9883_get_mbus_config,
	.dv_timings_cap = ad9883_dv_timings_cap,
	.enum_dv_timings = ad9883_enum_dv_timings,
#ifndef COMPAT_TIMINGS_IN_VIDEO_OPS
	.s_dv_timings = ad9883_s_dv_timings,
	.g_dv_timings = ad9883_g_dv_timings,
	.query_dv_timings = ad9883_query_dv_timings,
#endif
};

const struct v4l2_subdev_ops ad9883_ops = {
	.core = &ad9883_core_ops,
	.video = &ad9883_video_ops,
	.pad = &ad9883_pad_ops,
};
