// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes the lowest I2C bus numbers, so that the card's bus gets the number that
 * a program expects. A PC has no device tree that could give it one.
 */
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/slab.h>

static u8 count;
module_param(count, byte, 0444);
MODULE_PARM_DESC(count, "how many buses to add");

static struct i2c_adapter *buses;

static int empty_xfer(struct i2c_adapter *bus, struct i2c_msg *msgs, int num)
{
	return -ENXIO;
}

static u32 empty_functionality(struct i2c_adapter *bus)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm empty_algorithm = {
	.master_xfer = empty_xfer,
	.functionality = empty_functionality,
};

static void remove_buses(unsigned int added)
{
	while (added--)
		i2c_del_adapter(&buses[added]);
	kfree(buses);
}

static int __init empty_buses_init(void)
{
	unsigned int i;
	int ret;

	buses = kcalloc(count, sizeof(*buses), GFP_KERNEL);
	if (!buses)
		return -ENOMEM;

	for (i = 0; i < count; i++) {
		buses[i].owner = THIS_MODULE;
		buses[i].algo = &empty_algorithm;
		buses[i].nr = i;
		strscpy(buses[i].name, "empty bus", sizeof(buses[i].name));
		ret = i2c_add_numbered_adapter(&buses[i]);
		if (ret) {
			remove_buses(i);
			return ret;
		}
	}
	return 0;
}
module_init(empty_buses_init);

static void __exit empty_buses_exit(void)
{
	remove_buses(count);
}
module_exit(empty_buses_exit);

MODULE_DESCRIPTION("I2C buses with nothing on them");
MODULE_LICENSE("GPL");
