// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Analog Devices AD9883A, MStar MST9883 and CAT CAT9883C video digitizers
 *
 * These chips count no lines, so the bridge measures the signal and this
 * driver is told the timings. Registers are not cached, and each is written
 * only when its own setting changes, so they can be tuned from user space.
 */

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pm_runtime.h>
#include <linux/string_helpers.h>
#include <linux/units.h>
#include <media/v4l2-device.h>
#include <media/v4l2-dv-timings.h>

#include "ad9883.h"
#include "compat.h"

static const u32 ad9883_codes[] = {
	MEDIA_BUS_FMT_RGB888_1X24,
	MEDIA_BUS_FMT_YUV8_1X24,
	MEDIA_BUS_FMT_YUYV8_1X16,
};

static struct ad9883 *to_ad9883(struct v4l2_subdev *sd)
{
	return container_of(sd, struct ad9883, sd);
}

static bool ad9883_divider_fits(const struct v4l2_dv_timings *timings,
				void *unused)
{
	u32 line_clocks = V4L2_DV_BT_FRAME_WIDTH(&timings->bt);

	return line_clocks >= AD9883_MIN_LINE_CLOCKS &&
	       line_clocks <= AD9883_MAX_LINE_CLOCKS;
}

static int ad9883_s_dv_timings(struct v4l2_subdev *sd, unsigned int pad,
			       struct v4l2_dv_timings *timings)
{
	struct ad9883 *adc = to_ad9883(sd);
	int err;

	if (!v4l2_valid_dv_timings(timings, &adc->cap, ad9883_divider_fits,
				   NULL))
		return -ERANGE;

	mutex_lock(adc->controls.lock);
	err = ad9883_configure(adc, timings, adc->code);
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

/*
 * Of the timings the chip knows only the polarities, which its outputs hide
 * from the bridge. A sync that has no wire of its own counts as negative.
 */
static int ad9883_query_dv_timings(struct v4l2_subdev *sd, unsigned int pad,
				   struct v4l2_dv_timings *timings)
{
	unsigned int status;
	int err;

	err = regmap_read(to_ad9883(sd)->regmap, AD9883_STATUS, &status);
	if (err)
		return err;
	if (!(status & (AD9883_STATUS_HSYNC | AD9883_STATUS_SOG)))
		return -ENOLINK;

	memset(timings, 0, sizeof(*timings));
	timings->type = V4L2_DV_BT_656_1120;
	if (!(status & AD9883_STATUS_FROM_SOG) &&
	    (status & AD9883_STATUS_HSYNC_HIGH))
		timings->bt.polarities |= V4L2_DV_HSYNC_POS_POL;
	if ((status & AD9883_STATUS_VSYNC) &&
	    (status & AD9883_STATUS_VSOUT_HIGH))
		timings->bt.polarities |= V4L2_DV_VSYNC_POS_POL;
	return 0;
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

	if (status & (AD9883_STATUS_HSYNC | AD9883_STATUS_SOG))
		*input_status = 0;
	else if (status & AD9883_STATUS_VSYNC)
		*input_status = V4L2_IN_ST_NO_H_LOCK;
	else
		*input_status = V4L2_IN_ST_NO_SIGNAL;
	return 0;
}

static int ad9883_enum_mbus_code(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state,
				 struct v4l2_subdev_mbus_code_enum *code)
{
	if (code->index >= ARRAY_SIZE(ad9883_codes))
		return -EINVAL;
	code->code = ad9883_codes[code->index];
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
	else if (bt->height >= 720)
		format->colorspace = V4L2_COLORSPACE_REC709;
	else
		format->colorspace = V4L2_COLORSPACE_SMPTE170M;
}

static int ad9883_get_fmt(struct v4l2_subdev *sd,
			  struct v4l2_subdev_state *state,
			  struct v4l2_subdev_format *format)
{
	struct ad9883 *adc = to_ad9883(sd);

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
	u32 code = ad9883_codes[0];
	int err = 0;
	int i;

	for (i = 0; i < ARRAY_SIZE(ad9883_codes); i++)
		if (ad9883_codes[i] == format->format.code)
			code = ad9883_codes[i];

	mutex_lock(adc->controls.lock);
	ad9883_fill_format(&adc->timings.bt, code, &format->format);
	if (format->which == V4L2_SUBDEV_FORMAT_ACTIVE) {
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
	selection->r.left = adc->sync_clocks + bt->hbackporch +
			    AD9883_LATENCY_CLOCKS;
	selection->r.top = bt->vsync + bt->vbackporch;
	selection->r.width = bt->width;
	selection->r.height = bt->interlaced ? bt->height / 2 : bt->height;
	mutex_unlock(adc->controls.lock);
	return 0;
}

static int ad9883_s_power(struct v4l2_subdev *sd, int on)
{
	int err;

	if (!on) {
		pm_runtime_mark_last_busy(sd->dev);
		pm_runtime_put_autosuspend(sd->dev);
		return 0;
	}

	err = pm_runtime_resume_and_get(sd->dev);
	/* Or runtime PM would give up on the chip for good. */
	if (err)
		pm_runtime_set_suspended(sd->dev);
	return err;
}

/* Returns once the outputs are worth capturing. */
static int ad9883_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct ad9883 *adc = to_ad9883(sd);
	unsigned long left;
	int err = 0;

	mutex_lock(adc->controls.lock);
	if (adc->streaming != !!enable)
		err = ad9883_s_power(sd, enable);
	if (!err)
		adc->streaming = enable;
	mutex_unlock(adc->controls.lock);

	left = READ_ONCE(adc->settled_jiffies) - jiffies;
	if (enable && !err && left <= msecs_to_jiffies(AD9883_SETTLE_MS))
		schedule_timeout_uninterruptible(left);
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
	.log_status = ad9883_log_status,
	.s_power = ad9883_s_power,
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
	.enum_mbus_code = ad9883_enum_mbus_code,
	.get_fmt = ad9883_get_fmt,
	.set_fmt = ad9883_set_fmt,
	.get_selection = ad9883_get_selection,
	.dv_timings_cap = ad9883_dv_timings_cap,
	.enum_dv_timings = ad9883_enum_dv_timings,
#ifndef COMPAT_TIMINGS_IN_VIDEO_OPS
	.s_dv_timings = ad9883_s_dv_timings,
	.g_dv_timings = ad9883_g_dv_timings,
	.query_dv_timings = ad9883_query_dv_timings,
#endif
};

static const struct v4l2_subdev_ops ad9883_ops = {
	.core = &ad9883_core_ops,
	.video = &ad9883_video_ops,
	.pad = &ad9883_pad_ops,
};

static int ad9883_set_powered(struct device *dev, bool powered)
{
	struct ad9883 *adc = to_ad9883(dev_get_drvdata(dev));
	int err = 0;

	ad9883_update(adc, AD9883_CONTROL, AD9883_CONTROL_POWER_ON, powered,
		      &err);
	ad9883_unsettle(adc);
	return err;
}

static int ad9883_runtime_suspend(struct device *dev)
{
	/* The chip then counts as still awake, and not as broken. */
	return ad9883_set_powered(dev, false) ? -EAGAIN : 0;
}

static int ad9883_runtime_resume(struct device *dev)
{
	return ad9883_set_powered(dev, true);
}

static DEFINE_RUNTIME_DEV_PM_OPS(ad9883_pm_ops, ad9883_runtime_suspend,
				 ad9883_runtime_resume, NULL);

static void ad9883_init_cap(struct ad9883 *adc)
{
	const u8 top_mhz = adc->variant->vco_top_mhz[AD9883_VCO_RANGES - 1];

	adc->cap.type = V4L2_DV_BT_656_1120;
	adc->cap.bt = (struct v4l2_bt_timings_cap) {
		.min_width = 160,
		.max_width = AD9883_MAX_LINE_CLOCKS,
		.min_height = 120,
		.max_height = 2048,
		.min_pixelclock = AD9883_MIN_CLOCK_MHZ * HZ_PER_MHZ,
		.max_pixelclock = top_mhz * HZ_PER_MHZ,
		.standards = V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT |
			     V4L2_DV_BT_STD_CVT | V4L2_DV_BT_STD_GTF,
		.capabilities = V4L2_DV_BT_CAP_PROGRESSIVE |
				V4L2_DV_BT_CAP_INTERLACED |
				V4L2_DV_BT_CAP_REDUCED_BLANKING |
				V4L2_DV_BT_CAP_CUSTOM,
	};
}

static const struct regmap_config ad9883_regmap_config = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = AD9883_FORMAT,
};

static const struct ad9883_variant ad9883a_variant = {
	.vco_top_mhz = { 32, 64, 110, 140 },
	.neutral_offset = 0x7e,
	.offset_step_millicodes = 500,
	.offset_mask = GENMASK(7, 1),
};

static const struct ad9883_variant mst9883_variant = {
	.vco_top_mhz = { 36, 72, 110, 140 },
	.neutral_offset = 0x80,
	.offset_step_millicodes = 615,
	.offset_mask = GENMASK(7, 0),
};

static const struct ad9883_variant cat9883c_variant = {
	.vco_top_mhz = { 32, 64, 110, 150 },
	.neutral_offset = 0x7e,
	.offset_step_millicodes = 500,
	.offset_mask = GENMASK(7, 1),
};

static const struct i2c_device_id ad9883_ids[] = {
	{ "ad9883a", (kernel_ulong_t)&ad9883a_variant },
	{ "mst9883", (kernel_ulong_t)&mst9883_variant },
	{ "cat9883c", (kernel_ulong_t)&cat9883c_variant },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ad9883_ids);

static const struct of_device_id ad9883_of_ids[] = {
	{ .compatible = "adi,ad9883a", .data = &ad9883a_variant },
	{ .compatible = "mstar,mst9883", .data = &mst9883_variant },
	{ .compatible = "ite,cat9883c", .data = &cat9883c_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, ad9883_of_ids);

static void ad9883_disable_pm(struct device *dev)
{
	pm_runtime_disable(dev);
	pm_runtime_dont_use_autosuspend(dev);
	if (!pm_runtime_status_suspended(dev))
		ad9883_set_powered(dev, false);
	pm_runtime_set_suspended(dev);
}

static int ad9883_probe(struct i2c_client *client)
{
	const struct i2c_device_id *id = i2c_match_id(ad9883_ids, client);
	struct device *dev = &client->dev;
	struct ad9883 *adc;
	int err;

	adc = devm_kzalloc(dev, sizeof(*adc), GFP_KERNEL);
	if (!adc)
		return -ENOMEM;
	adc->variant = device_get_match_data(dev);
	if (!adc->variant && id)
		adc->variant = (const void *)id->driver_data;
	if (!adc->variant)
		return -ENODEV;
	adc->regmap = devm_regmap_init_i2c(client, &ad9883_regmap_config);
	if (IS_ERR(adc->regmap))
		return PTR_ERR(adc->regmap);

	v4l2_i2c_subdev_init(&adc->sd, client, &ad9883_ops);
	ad9883_init_cap(adc);
	err = ad9883_init_controls(adc);
	if (err)
		goto free_controls;
	err = ad9883_init_chip(adc);
	if (err) {
		dev_err_probe(dev, err, "the chip does not answer\n");
		goto free_controls;
	}

	adc->sd.entity.function = MEDIA_ENT_F_DV_DECODER;
	adc->pad.flags = MEDIA_PAD_FL_SOURCE;
	err = media_entity_pads_init(&adc->sd.entity, 1, &adc->pad);
	if (err)
		goto free_controls;

	pm_runtime_set_active(dev);
	pm_runtime_get_noresume(dev);
	pm_runtime_set_autosuspend_delay(dev, AD9883_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_enable(dev);
	err = v4l2_async_register_subdev(&adc->sd);
	ad9883_s_power(&adc->sd, 0);
	if (!err)
		return 0;

	ad9883_disable_pm(dev);
	media_entity_cleanup(&adc->sd.entity);
free_controls:
	v4l2_ctrl_handler_free(&adc->controls);
	return err;
}

static void ad9883_remove(struct i2c_client *client)
{
	struct ad9883 *adc = to_ad9883(i2c_get_clientdata(client));

	v4l2_async_unregister_subdev(&adc->sd);
	ad9883_disable_pm(&client->dev);
	media_entity_cleanup(&adc->sd.entity);
	v4l2_ctrl_handler_free(&adc->controls);
}

static struct i2c_driver ad9883_driver = {
	.driver = {
		.name = "ad9883",
		.of_match_table = ad9883_of_ids,
		.pm = pm_ptr(&ad9883_pm_ops),
	},
	.COMPAT_I2C_PROBE = ad9883_probe,
	.remove = ad9883_remove,
	.id_table = ad9883_ids,
};
module_i2c_driver(ad9883_driver);

MODULE_DESCRIPTION("AD9883A, MST9883 and CAT9883C video digitizers");
MODULE_LICENSE("GPL");
