// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An AD9883A driver with three planted bugs, for "vidadc fuzz" to find. It
 * works for as long as the chip and the user do as expected. Do not copy it.
 */

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/workqueue.h>
#include <media/v4l2-device.h>

#include "ad9883/regs.h"

#define POLL_MS		500
#define SYNC_KIND	GENMASK(7, 5)

struct buggy {
	struct v4l2_subdev sd;
	struct delayed_work poll;
	bool streaming;
	u8 status;
	u32 coast_percent;
};

static struct buggy *to_buggy(struct v4l2_subdev *sd)
{
	return container_of(sd, struct buggy, sd);
}

static int buggy_read(struct v4l2_subdev *sd, u8 reg)
{
	return i2c_smbus_read_byte_data(v4l2_get_subdevdata(sd), reg);
}

static int buggy_write(struct v4l2_subdev *sd, u8 reg, u8 value)
{
	return i2c_smbus_write_byte_data(v4l2_get_subdevdata(sd), reg, value);
}

static int buggy_set_timings(struct v4l2_subdev *sd,
			     struct v4l2_dv_timings *timings)
{
	const struct v4l2_bt_timings *bt = &timings->bt;
	u16 divider = FIELD_PREP(AD9883_DIVIDER, V4L2_DV_BT_FRAME_WIDTH(bt) - 1);
	u32 coast_lines = bt->vsync / 2;

	/* Bug 1: a user's timings may have no lines of vertical sync. */
	to_buggy(sd)->coast_percent = 100 * coast_lines / bt->vsync;

	return buggy_write(sd, AD9883_DIVIDER_MSB, divider >> 8) ?:
	       buggy_write(sd, AD9883_DIVIDER_LSB, divider & 0xff) ?:
	       buggy_write(sd, AD9883_POST_COAST, coast_lines);
}

static int buggy_log_status(struct v4l2_subdev *sd)
{
	/* By Hsync seen, sync taken from green, and Hsync's polarity */
	static const char * const kinds[] = {
		"none", "none", "green, negative", "green, positive",
		"Hsync, negative", "Hsync, positive",
	};
	int status = buggy_read(sd, AD9883_STATUS);

	if (status < 0)
		return status;
	/* Bug 2: Hsync is preferred to green, but the chip may say both. */
	v4l2_info(sd, "Sync: %s, coasting for %u%% of Vsync\n",
		  kinds[FIELD_GET(SYNC_KIND, status)],
		  to_buggy(sd)->coast_percent);
	return 0;
}

static void buggy_poll(struct work_struct *work)
{
	struct buggy *chip = container_of(work, struct buggy, poll.work);
	int status = buggy_read(&chip->sd, AD9883_STATUS);

	if (status >= 0 && status != chip->status) {
		v4l2_info(&chip->sd, "sync status is now %02x\n", status);
		chip->status = status;
	}
	if (chip->streaming)
		schedule_delayed_work(&chip->poll, msecs_to_jiffies(POLL_MS));
}

static int buggy_set_stream(struct v4l2_subdev *sd, int on)
{
	struct buggy *chip = to_buggy(sd);

	chip->streaming = on;
	if (on)
		schedule_delayed_work(&chip->poll, msecs_to_jiffies(POLL_MS));
	return 0;
}

static const struct v4l2_subdev_core_ops buggy_core_ops = {
	.log_status = buggy_log_status,
};

static const struct v4l2_subdev_video_ops buggy_video_ops = {
	.s_dv_timings = buggy_set_timings,
	.s_stream = buggy_set_stream,
};

static const struct v4l2_subdev_ops buggy_ops = {
	.core = &buggy_core_ops,
	.video = &buggy_video_ops,
};

static int buggy_probe(struct i2c_client *client)
{
	struct buggy *chip = kzalloc(sizeof(*chip), GFP_KERNEL);
	int err;

	if (!chip)
		return -ENOMEM;
	INIT_DELAYED_WORK(&chip->poll, buggy_poll);
	v4l2_i2c_subdev_init(&chip->sd, client, &buggy_ops);
	err = v4l2_async_register_subdev(&chip->sd);
	if (err)
		kfree(chip);
	return err;
}

static void buggy_remove(struct i2c_client *client)
{
	struct buggy *chip = to_buggy(i2c_get_clientdata(client));

	v4l2_async_unregister_subdev(&chip->sd);
	/* Bug 3: the stream has stopped, but its last poll may still be due. */
	kfree(chip);
}

static const struct i2c_device_id buggy_ids[] = {
	{ "ad9883a" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, buggy_ids);

static struct i2c_driver buggy_driver = {
	.driver.name = "buggy-9883",
	.probe_new = buggy_probe,
	.remove = buggy_remove,
	.id_table = buggy_ids,
};
module_i2c_driver(buggy_driver);

MODULE_DESCRIPTION("AD9883A driver with planted bugs");
MODULE_LICENSE("GPL");
