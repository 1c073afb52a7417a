// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Siemens SDA 9206 YUV digitizer with line-locked clock generator
 *
 * The chip runs as a parallel 4:2:2 source: 16 bits at 13.5 MHz, or 8 bits at
 * 27 MHz. BLN marks the 720 active samples of each line.
 */

#include <linux/i2c.h>
#include <linux/module.h>

#include "digitizer-controls.h"
#include "sda9206.h"

/* 127.5 codes a volt, doubled by the amplifier, over 700 mV */
#define SDA9206_CODE_SPAN 1785
/* No register inverts these pulses. */
#define SDA9206_PULSES (V4L2_MBUS_HSYNC_ACTIVE_HIGH | \
			V4L2_MBUS_VSYNC_ACTIVE_HIGH | V4L2_MBUS_DATA_ENABLE_HIGH)

/* A read starts with the status, whichever register it asks for. */
static bool sda9206_readable(struct device *dev, unsigned int reg)
{
	return false;
}

static const struct regmap_config sda9206_regmap_config = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = SDA9206_GAIN_UV,
	.readable_reg = sda9206_readable,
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

static int sda9206_rewrite(struct v4l2_ctrl *button)
{
	return sda9206_init_chip(container_of(button->handler, struct sda9206,
					      controls));
}

static const struct v4l2_ctrl_ops sda9206_rewrite_ops = {
	.s_ctrl = sda9206_rewrite,
};

static int sda9206_init_bus(struct sda9206 *adc)
{
	int err;

	adc->chip.bus = (struct v4l2_mbus_config_parallel) {
		.flags = V4L2_MBUS_MASTER | SDA9206_PULSES |
			 V4L2_MBUS_PCLK_SAMPLE_RISING | V4L2_MBUS_DATA_ACTIVE_HIGH,
		.bus_width = SDA9206_422_BUS_BITS,
	};
	err = digitizer_parse_endpoint(&adc->chip, SDA9206_656_BUS_BITS,
				       SDA9206_422_BUS_BITS);
	if (!err && (adc->chip.bus.flags & SDA9206_PULSES) != SDA9206_PULSES)
		return dev_err_probe(adc->chip.sd.dev, -EINVAL,
				     "HS, VS and BLN can only be active high\n");
	return err;
}

static int sda9206_probe(struct i2c_client *client)
{
	struct sda9206 *adc;
	int err;

	adc = digitizer_create(client, sizeof(*adc), &sda9206_ops,
			       MEDIA_ENT_F_ATV_DECODER);
	if (IS_ERR(adc))
		return PTR_ERR(adc);
	adc->regmap = devm_regmap_init_i2c(client, &sda9206_regmap_config);
	if (IS_ERR(adc->regmap))
		return PTR_ERR(adc->regmap);

	v4l2_ctrl_handler_init(&adc->controls, 2);
	v4l2_ctrl_new_custom(&adc->controls, &sda9206_code_span, NULL);
	digitizer_new_rewrite_button(&adc->controls, &sda9206_rewrite_ops);
	adc->chip.sd.ctrl_handler = &adc->controls;
	err = adc->controls.error ?: sda9206_init_bus(adc);
	if (err)
		return err;

	adc->norm = &sda9206_625;
	err = sda9206_init_chip(adc);
	if (err)
		return dev_err_probe(&client->dev, err,
				     "the chip does not answer\n");
	err = v4l2_async_register_subdev(&adc->chip.sd);
	if (err)
		sda9206_silence(adc);
	return err;
}

static void sda9206_remove(struct i2c_client *client)
{
	struct sda9206 *adc = to_sda9206(i2c_get_clientdata(client));

	digitizer_unregister(&adc->chip);
	sda9206_silence(adc);
}

static int sda9206_suspend(struct device *dev)
{
	return sda9206_silence(to_sda9206(dev_get_drvdata(dev)));
}

static int sda9206_resume(struct device *dev)
{
	struct sda9206 *adc = to_sda9206(dev_get_drvdata(dev));
	int err = sda9206_init_chip(adc);

	return err || !adc->streaming ? err : sda9206_await_lock(adc);
}

static DEFINE_SIMPLE_DEV_PM_OPS(sda9206_pm_ops, sda9206_suspend, sda9206_resume);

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
		.pm = pm_sleep_ptr(&sda9206_pm_ops),
	},
	.COMPAT_I2C_PROBE = sda9206_probe,
	.remove = sda9206_remove,
	.id_table = sda9206_ids,
};
module_i2c_driver(sda9206_driver);

MODULE_DESCRIPTION("SDA 9206 video digitizer");
MODULE_LICENSE("GPL");
