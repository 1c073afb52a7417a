// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Analog Devices AD9883A, MStar MST9883 and CAT CAT9883C video digitizers
 *
 * These chips count no lines, so the bridge measures the signal and this
 * driver is told the timings. Registers are not cached, and each is written
 * only when its own setting changes, so they can be tuned from user space. The
 * control DIGITIZER_CID_REWRITE writes them all.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/units.h>

#include "ad9883.h"

static void ad9883_init_cap(struct ad9883 *adc)
{
	const u8 top_mhz = adc->variant->vco_top_mhz[AD9883_VCO_RANGES - 1];

	adc->cap.type = V4L2_DV_BT_656_1120;
	adc->cap.bt = (struct v4l2_bt_timings_cap) {
		.min_width = 32,
		.max_width = AD9883_MAX_LINE_CLOCKS,
		.min_height = 16,
		.max_height = 2048,
		.min_pixelclock = AD9883_MIN_PIXEL_HZ,
		.max_pixelclock = top_mhz * HZ_PER_MHZ,
		.standards = V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT |
			     V4L2_DV_BT_STD_CVT | V4L2_DV_BT_STD_GTF,
		.capabilities = V4L2_DV_BT_CAP_PROGRESSIVE |
				V4L2_DV_BT_CAP_INTERLACED |
				V4L2_DV_BT_CAP_REDUCED_BLANKING |
				V4L2_DV_BT_CAP_CUSTOM,
	};
}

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

/* Unless the endpoint fixes it, VSOUT has the polarity of the input. */
static int ad9883_init_bus(struct ad9883 *adc)
{
	int err;

	adc->chip.bus = (struct v4l2_mbus_config_parallel) {
		.flags = V4L2_MBUS_MASTER | V4L2_MBUS_HSYNC_ACTIVE_HIGH |
			 V4L2_MBUS_PCLK_SAMPLE_RISING | V4L2_MBUS_DATA_ACTIVE_HIGH,
		.bus_width = AD9883_444_BUS_BITS,
	};
	err = digitizer_parse_endpoint(&adc->chip, AD9883_422_BUS_BITS,
				       AD9883_444_BUS_BITS);
	if (!err && adc->chip.bus.flags &
		    (V4L2_MBUS_DATA_ENABLE_HIGH | V4L2_MBUS_DATA_ENABLE_LOW))
		return dev_err_probe(adc->chip.sd.dev, -EINVAL,
				     "the chip has no data-enable pin\n");
	return err;
}

static int ad9883_probe(struct i2c_client *client)
{
	const struct i2c_device_id *id = i2c_match_id(ad9883_ids, client);
	struct regmap_config map = { .reg_bits = 8, .val_bits = 8 };
	struct device *dev = &client->dev;
	struct ad9883 *adc;
	int err;

	adc = digitizer_create(client, sizeof(*adc), &ad9883_ops,
			       MEDIA_ENT_F_DV_DECODER);
	if (IS_ERR(adc))
		return PTR_ERR(adc);
	adc->variant = device_get_match_data(dev);
	if (!adc->variant && id)
		adc->variant = (const void *)id->driver_data;
	if (!adc->variant)
		return -ENODEV;
	map.max_register = adc->variant->last_register;
	adc->regmap = devm_regmap_init_i2c(client, &map);
	if (IS_ERR(adc->regmap))
		return PTR_ERR(adc->regmap);

	ad9883_init_cap(adc);
	err = ad9883_init_bus(adc) ?: ad9883_init_controls(adc);
	if (err)
		return err;
	err = ad9883_init_chip(adc);
	if (err)
		return dev_err_probe(dev, err, "the chip does not answer\n");

	ad9883_enable_pm(adc);
	err = v4l2_async_register_subdev(&adc->chip.sd);
	if (err)
		ad9883_disable_pm(adc);
	return err;
}

static void ad9883_remove(struct i2c_client *client)
{
	struct ad9883 *adc = to_ad9883(i2c_get_clientdata(client));

	digitizer_unregister(&adc->chip);
	ad9883_disable_pm(adc);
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
