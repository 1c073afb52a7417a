// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The least that a chip driver must do, as a start for your own: an AD9883A
 * with RGB and separate syncs. docs/guide/driver.md says how to build and load it.
 */

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/units.h>
#include <linux/v4l2-dv-timings.h>
#include <media/v4l2-device.h>

#include "ad9883/regs.h"
#include "compat.h"

#define GAIN_700_MV	0x66
#define OFFSET_NONE	0x7e
#define PUMP_500_UA	5

static int minimal_set_timings(struct v4l2_subdev *sd,
			       struct v4l2_dv_timings *timings)
{
	const struct v4l2_bt_timings *bt = &timings->bt;
	u16 divider = FIELD_PREP(AD9883_DIVIDER, V4L2_DV_BT_FRAME_WIDTH(bt) - 1);
	u32 mhz = (u32)bt->pixelclock / HZ_PER_MHZ;
	u8 range = (mhz >= 32) + (mhz >= 64) + (mhz >= 110);
	const u8 settings[][2] = {
		{ AD9883_DIVIDER_MSB, divider >> 8 },
		{ AD9883_DIVIDER_LSB, divider & 0xff },
		{ AD9883_PLL, FIELD_PREP(AD9883_PLL_VCO_RANGE, range) |
			      FIELD_PREP(AD9883_PLL_CURRENT, PUMP_500_UA) },
		{ AD9883_CLAMP_PLACEMENT, bt->hbackporch / 4 },
		{ AD9883_CLAMP_DURATION, bt->hbackporch / 2 },
		{ AD9883_GAIN(0), GAIN_700_MV },
		{ AD9883_GAIN(1), GAIN_700_MV },
		{ AD9883_GAIN(2), GAIN_700_MV },
		{ AD9883_OFFSET(0), OFFSET_NONE },
		{ AD9883_OFFSET(1), OFFSET_NONE },
		{ AD9883_OFFSET(2), OFFSET_NONE },
	};
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(settings) && !err; i++)
		err = i2c_smbus_write_byte_data(v4l2_get_subdevdata(sd),
						settings[i][0], settings[i][1]);
	return err;
}

/* The bridge offers and sets only the modes within these limits. */
static int minimal_get_limits(struct v4l2_subdev *sd,
			      struct v4l2_dv_timings_cap *cap)
{
	*cap = (struct v4l2_dv_timings_cap) {
		.type = V4L2_DV_BT_656_1120,
		V4L2_INIT_BT_TIMINGS(160, 4096, 120, 2048,
				     12 * HZ_PER_MHZ, 140 * HZ_PER_MHZ,
				     V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT,
				     V4L2_DV_BT_CAP_PROGRESSIVE |
				     V4L2_DV_BT_CAP_INTERLACED |
				     V4L2_DV_BT_CAP_CUSTOM)
	};
	return 0;
}

#ifdef COMPAT_TIMINGS_IN_VIDEO_OPS
static const struct v4l2_subdev_video_ops minimal_video_ops = {
	.s_dv_timings = minimal_set_timings,
};
#else
static int minimal_set_pad_timings(struct v4l2_subdev *sd, unsigned int pad,
				   struct v4l2_dv_timings *timings)
{
	return minimal_set_timings(sd, timings);
}
#endif

static const struct v4l2_subdev_pad_ops minimal_pad_ops = {
	.dv_timings_cap = minimal_get_limits,
#ifndef COMPAT_TIMINGS_IN_VIDEO_OPS
	.s_dv_timings = minimal_set_pad_timings,
#endif
};

static const struct v4l2_subdev_ops minimal_ops = {
	.pad = &minimal_pad_ops,
#ifdef COMPAT_TIMINGS_IN_VIDEO_OPS
	.video = &minimal_video_ops,
#endif
};

static int minimal_probe(struct i2c_client *client)
{
	struct v4l2_subdev *sd;

	sd = devm_kzalloc(&client->dev, sizeof(*sd), GFP_KERNEL);
	if (!sd)
		return -ENOMEM;
	v4l2_i2c_subdev_init(sd, client, &minimal_ops);
	sd->entity.function = MEDIA_ENT_F_DV_DECODER;
	return v4l2_async_register_subdev(sd);
}

static void minimal_remove(struct i2c_client *client)
{
	v4l2_async_unregister_subdev(i2c_get_clientdata(client));
}

static const struct i2c_device_id minimal_ids[] = {
	{ "ad9883a" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, minimal_ids);

static struct i2c_driver minimal_driver = {
	.driver.name = "minimal-9883",
	.COMPAT_I2C_PROBE = minimal_probe,
	.remove = minimal_remove,
	.id_table = minimal_ids,
};
module_i2c_driver(minimal_driver);

MODULE_DESCRIPTION("Example of a minimal AD9883A driver");
MODULE_LICENSE("GPL");
