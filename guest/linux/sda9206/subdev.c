// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Siemens SDA 9206 YUV digitizer with line-locked clock generator
 *
 * The chip runs as a 4:2:2 parallel source at 13.5 MHz, with BLN marking the
 * 720 active samples of each line.
 */

#include <linux/bitfield.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/regmap.h>
#include <linux/string_helpers.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>

#include "compat.h"
#include "digitizer-controls.h"
#include "sda9206/regs.h"

#define SDA9206_OUTPUT_PORTS_ON		(SDA9206_OUTPUT_OENA | SDA9206_OUTPUT_OENB)
#define SDA9206_WIDTH			720
#define SDA9206_HSYNC_CLOCKS		64
/* 127.5 codes a volt, doubled by the amplifier, over 700 mV */
#define SDA9206_CODE_SPAN		1785
#define SDA9206_LOCK_POLL_MS		20
#define SDA9206_LOCK_POLLS		15

struct sda9206_norm {
	v4l2_std_id std;
	u16 line_clocks;
	/* Where the picture starts, from the leading edges of sync and VS */
	u8 first_clock, first_line;
	u16 field_lines;
	u8 sync_bits, mode_bits;
};

static const struct sda9206_norm sda9206_625 = {
	.std = V4L2_STD_625_50,
	.line_clocks = 864,
	.first_clock = 132,
	.first_line = 22,
	.field_lines = 288,
};

static const struct sda9206_norm sda9206_525 = {
	.std = V4L2_STD_525_60,
	.line_clocks = 858,
	.first_clock = 119,
	.first_line = 18,
	.field_lines = 240,
	.sync_bits = SDA9206_SYNC_HPLL,
	.mode_bits = SDA9206_MODE_VF,
};

struct sda9206 {
	struct v4l2_subdev sd;
	struct media_pad pad;
	struct regmap *regmap;
	/* The handler's lock also protects norm. */
	struct v4l2_ctrl_handler controls;
	const struct sda9206_norm *norm;
};

static struct sda9206 *to_sda9206(struct v4l2_subdev *sd)
{
	return container_of(sd, struct sda9206, sd);
}

/*
 * Returns status byte 0, with byte 1 above it. A read takes no subaddress, and
 * always starts with these.
 */
static int sda9206_read_status(struct v4l2_subdev *sd)
{
	u8 bytes[2];
	int got = i2c_master_recv(v4l2_get_subdevdata(sd), bytes, sizeof(bytes));

	if (got != sizeof(bytes))
		return got < 0 ? got : -EIO;
	return bytes[1] << 8 | bytes[0];
}

static int sda9206_set_norm(struct sda9206 *adc,
			    const struct sda9206_norm *norm)
{
	int front_porch = norm->line_clocks - norm->first_clock - SDA9206_WIDTH;
	int back_porch = norm->first_clock - SDA9206_HSYNC_CLOCKS;
	/* The clamp takes the middle half of the back porch. */
	int clamp_start = SDA9206_HSYNC_CLOCKS + back_porch / 4;
	int clamp_stop = clamp_start + back_porch / 2;
	/* All of these times but BLN's stop count backwards from sync. */
	const struct reg_sequence settings[] = {
		{ SDA9206_SYNC,
		  norm->sync_bits | SDA9206_SYNC_SCHW | SDA9206_SYNC_VTHRE },
		{ SDA9206_MODE, norm->mode_bits },
		{ SDA9206_BON, front_porch + SDA9206_BON_BIAS },
		{ SDA9206_BOF, norm->first_clock - SDA9206_BOF_BIAS },
		{ SDA9206_H2ON, (u8)-clamp_start },
		{ SDA9206_H2OF, (u8)-clamp_stop },
	};
	int err;

	mutex_lock(adc->controls.lock);
	err = regmap_multi_reg_write(adc->regmap, settings,
				     ARRAY_SIZE(settings));
	if (!err)
		adc->norm = norm;
	mutex_unlock(adc->controls.lock);
	return err;
}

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
	if (std & V4L2_STD_625_50)
		return sda9206_set_norm(to_sda9206(sd), &sda9206_625);
	if (std & V4L2_STD_525_60)
		return sda9206_set_norm(to_sda9206(sd), &sda9206_525);
	return -EINVAL;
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

static int sda9206_querystd(struct v4l2_subdev *sd, v4l2_std_id *std)
{
	int status = sda9206_read_status(sd);

	if (status < 0)
		return status;
	if (!(status & SDA9206_STATUS0_CON) ||
	    !(status & SDA9206_STATUS0_FFGF))
		*std = V4L2_STD_UNKNOWN;
	else if (status & SDA9206_STATUS0_FF)
		*std &= V4L2_STD_625_50;
	else
		*std &= V4L2_STD_525_60;
	return 0;
}

static int sda9206_g_input_status(struct v4l2_subdev *sd, u32 *input_status)
{
	int status = sda9206_read_status(sd);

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

/* There is no power-down, and the bridge needs the pulses to see a signal. */
static int sda9206_s_power(struct v4l2_subdev *sd, int on)
{
	/* Always written: the cache also keeps what the chip failed to take. */
	return regmap_write_bits(to_sda9206(sd)->regmap, SDA9206_OUTPUT,
				 SDA9206_OUTPUT_PORTS_ON,
				 on ? SDA9206_OUTPUT_PORTS_ON : 0);
}

/* Gives the PLL time to lock; a poor signal is captured all the same. */
static int sda9206_s_stream(struct v4l2_subdev *sd, int enable)
{
	int polls, status;

	if (!enable)
		return 0;

	for (polls = 0; polls < SDA9206_LOCK_POLLS; polls++) {
		msleep(SDA9206_LOCK_POLL_MS);
		status = sda9206_read_status(sd);
		if (status < 0)
			return status;
		if (status & SDA9206_STATUS0_THRELIM)
			break;
	}
	return sda9206_s_power(sd, 1);
}

static int sda9206_enum_mbus_code(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_mbus_code_enum *code)
{
	if (code->index)
		return -EINVAL;
	code->code = MEDIA_BUS_FMT_YUYV8_1X16;
	return 0;
}

static int sda9206_get_fmt(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state,
			   struct v4l2_subdev_format *format)
{
	format->format = (struct v4l2_mbus_framefmt) {
		.width = SDA9206_WIDTH,
		.height = sda9206_norm(sd)->field_lines,
		.code = MEDIA_BUS_FMT_YUYV8_1X16,
		.field = V4L2_FIELD_ALTERNATE,
		.colorspace = V4L2_COLORSPACE_SMPTE170M,
		.quantization = V4L2_QUANTIZATION_LIM_RANGE,
	};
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
	config->bus.parallel.bus_width = 16;
	config->bus.parallel.flags = V4L2_MBUS_MASTER |
				     V4L2_MBUS_HSYNC_ACTIVE_HIGH |
				     V4L2_MBUS_VSYNC_ACTIVE_HIGH |
				     V4L2_MBUS_DATA_ENABLE_HIGH;
	return 0;
}

static int sda9206_log_status(struct v4l2_subdev *sd)
{
	int status = sda9206_read_status(sd);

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
	.enum_mbus_code = sda9206_enum_mbus_code,
	.get_fmt = sda9206_get_fmt,
	.set_fmt = sda9206_get_fmt,
	.get_selection = sda9206_get_selection,
	.get_mbus_config = sda9206_get_mbus_config,
};

static const struct v4l2_subdev_ops sda9206_ops = {
	.core = &sda9206_core_ops,
	.video = &sda9206_video_ops,
	.pad = &sda9206_pad_ops,
};

/* Registers cannot be read by address, so the cache is the only copy. */
static bool sda9206_readable(struct device *dev, unsigned int reg)
{
	return false;
}

static const struct regmap_config sda9206_regmap_config = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = SDA9206_GAIN_UV,
	.readable_reg = sda9206_readable,
	.cache_type = REGCACHE_FLAT,
};

/* FIELD_PREP() is no constant, and Linux 6.1 lacks FIELD_PREP_CONST(). */
#define SDA9206_FIELD(name, value) ((value) << __bf_shf(SDA9206_##name))

static const struct reg_sequence sda9206_initial[] = {
	{ SDA9206_OUTPUT, SDA9206_FIELD(OUTPUT_FORMAT, SDA9206_FORMAT_422) },
	{ SDA9206_DELAY, SDA9206_FIELD(DELAY_YD, SDA9206_YD_ALIGNED) },
	{ SDA9206_WINDOW, SDA9206_FIELD(WINDOW_CGSUP, SDA9206_CGSUP_7_MV) |
			  SDA9206_FIELD(WINDOW_VWIWI, SDA9206_VWIWI_12_LINES) },
	{ SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB |
			  SDA9206_FIELD(CLOCKS_S1CL, SDA9206_CLOCK_13_5) },
	{ SDA9206_RATE, SDA9206_FIELD(RATE_INC, SDA9206_INC_15_KHZ) },
	{ SDA9206_HSON, 0 },
	{ SDA9206_FREEZE, 0 },
	{ SDA9206_GAIN_Y, SDA9206_FIELD(GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB) |
			  SDA9206_FIELD(GAIN_Y_YAMP, SDA9206_GAIN_6_DB) },
	{ SDA9206_GAIN_UV, SDA9206_FIELD(GAIN_UV_UAMP, SDA9206_GAIN_6_DB) |
			   SDA9206_FIELD(GAIN_UV_VAMP, SDA9206_GAIN_6_DB) },
};

static const struct v4l2_ctrl_config sda9206_code_span = {
	.id = DIGITIZER_CID_CODE_SPAN,
	.name = "Code Span",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.flags = V4L2_CTRL_FLAG_READ_ONLY,
	.min = SDA9206_CODE_SPAN,
	.max = SDA9206_CODE_SPAN,
	.step = 1,
	.def = SDA9206_CODE_SPAN,
};

static int sda9206_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct sda9206 *adc;
	int err;

	adc = devm_kzalloc(dev, sizeof(*adc), GFP_KERNEL);
	if (!adc)
		return -ENOMEM;
	adc->regmap = devm_regmap_init_i2c(client, &sda9206_regmap_config);
	if (IS_ERR(adc->regmap))
		return PTR_ERR(adc->regmap);

	v4l2_i2c_subdev_init(&adc->sd, client, &sda9206_ops);
	v4l2_ctrl_handler_init(&adc->controls, 1);
	v4l2_ctrl_new_custom(&adc->controls, &sda9206_code_span, NULL);
	adc->sd.ctrl_handler = &adc->controls;
	err = adc->controls.error;
	if (err)
		goto free_controls;

	err = regmap_multi_reg_write(adc->regmap, sda9206_initial,
				     ARRAY_SIZE(sda9206_initial));
	if (!err)
		err = sda9206_set_norm(adc, &sda9206_625);
	if (err) {
		dev_err_probe(dev, err, "the chip does not answer\n");
		goto free_controls;
	}

	adc->sd.entity.function = MEDIA_ENT_F_ATV_DECODER;
	adc->pad.flags = MEDIA_PAD_FL_SOURCE;
	err = media_entity_pads_init(&adc->sd.entity, 1, &adc->pad);
	if (err)
		goto free_controls;
	err = v4l2_async_register_subdev(&adc->sd);
	if (!err)
		return 0;

	media_entity_cleanup(&adc->sd.entity);
free_controls:
	v4l2_ctrl_handler_free(&adc->controls);
	return err;
}

static void sda9206_remove(struct i2c_client *client)
{
	struct sda9206 *adc = to_sda9206(i2c_get_clientdata(client));

	v4l2_async_unregister_subdev(&adc->sd);
	media_entity_cleanup(&adc->sd.entity);
	v4l2_ctrl_handler_free(&adc->controls);
}

static const struct i2c_device_id sda9206_ids[] = {
	{ "sda9206" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, sda9206_ids);

static const struct of_device_id sda9206_of_ids[] = {
	{ .compatible = "siemens,sda9206" },
	{ }
};
MODULE_DEVICE_TABLE(of, sda9206_of_ids);

static struct i2c_driver sda9206_driver = {
	.driver = {
		.name = "sda9206",
		.of_match_table = sda9206_of_ids,
	},
	.COMPAT_I2C_PROBE = sda9206_probe,
	.remove = sda9206_remove,
	.id_table = sda9206_ids,
};
module_i2c_driver(sda9206_driver);

MODULE_DESCRIPTION("SDA 9206 video digitizer");
MODULE_LICENSE("GPL");
