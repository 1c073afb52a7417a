// SPDX-License-Identifier: GPL-2.0-or-later
/* The PCI card, which has its own I2C master and the chip on that bus */

#include <linux/i2c.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_data/i2c-ocores.h>
#include <linux/platform_device.h>
#include <media/i2c/tvp7002.h>

#include "vidadc.h"

#define VIDADC_I2C_BYTES	0x20
#define VIDADC_I2C_CLOCK_KHZ	50000

/* These chips have no id register to tell them apart by. */
static char *chip = "ad9883a";
module_param(chip, charp, 0444);
MODULE_PARM_DESC(chip, "I2C name of the digitizer on the PCI card (default: ad9883a)");

static ushort address = 0x4c;
module_param(address, ushort, 0444);
MODULE_PARM_DESC(address, "I2C address of that digitizer (default: 0x4c)");

/* What a device tree's endpoint would say. The card takes any polarities. */
static void *vidadc_platform_data(const char *name)
{
	static struct tvp7002_config tvp7002;

	return strcmp(name, "tvp7002") ? NULL : &tvp7002;
}

static int vidadc_note_bus(struct device *dev, void *bus)
{
	struct i2c_adapter *adapter = i2c_verify_adapter(dev);

	if (adapter)
		*(int *)bus = adapter->nr;
	return 0;
}

static int vidadc_release_chips(struct device *dev, void *unused)
{
	if (i2c_verify_client(dev))
		device_release_driver(dev);
	else
		device_for_each_child(dev, NULL, vidadc_release_chips);
	return 0;
}

/* i2c-ocores turns the bus off first, and then no chip can be powered down. */
static void vidadc_remove_i2c(void *data)
{
	struct platform_device *master = data;

	vidadc_release_chips(&master->dev, NULL);
	platform_device_unregister(master);
}

/* Returns the number of the new bus. With no interrupt, i2c-ocores polls. */
static int vidadc_add_i2c(struct pci_dev *pdev)
{
	const struct resource registers =
		DEFINE_RES_MEM(pci_resource_start(pdev, 0) +
			       VIDADC_CAP_I2C_PRESCALE_LO, VIDADC_I2C_BYTES);
	struct ocores_i2c_platform_data data = {
		.reg_shift = 2,
		.reg_io_width = 4,
		.clock_khz = VIDADC_I2C_CLOCK_KHZ,
		.num_devices = 1,
	};
	struct platform_device *master;
	struct i2c_board_info *info;
	int err, bus = -ENODEV;

	/* i2c-ocores reads this each time that it binds. */
	info = devm_kzalloc(&pdev->dev, sizeof(*info), GFP_KERNEL);
	if (!info)
		return -ENOMEM;
	strscpy(info->type, chip, sizeof(info->type));
	info->addr = address;
	info->platform_data = vidadc_platform_data(chip);
	data.devices = info;

	request_module("i2c-ocores");
	master = platform_device_register_resndata(&pdev->dev, "ocores-i2c",
						   PLATFORM_DEVID_AUTO,
						   &registers, 1,
						   &data, sizeof(data));
	if (IS_ERR(master))
		return PTR_ERR(master);
	err = devm_add_action_or_reset(&pdev->dev, vidadc_remove_i2c, master);
	if (err)
		return err;

	device_for_each_child(&master->dev, &bus, vidadc_note_bus);
	if (bus < 0)
		dev_err(&pdev->dev, "i2c-ocores did not take the I2C master\n");
	return bus;
}

static int vidadc_pci_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct v4l2_async_connection *connection;
	struct vidadc_card *card;
	int bus, err;

	err = pcim_enable_device(pdev);
	if (err)
		return err;
	card = vidadc_card_create(&pdev->dev, &pdev->resource[0], pdev->irq);
	if (IS_ERR(card))
		return PTR_ERR(card);
	pci_set_master(pdev);

	bus = vidadc_add_i2c(pdev);
	if (bus < 0)
		return bus;
	connection = v4l2_async_nf_add_i2c(&card->notifier, bus, address,
					   struct v4l2_async_connection);
	return PTR_ERR_OR_ZERO(connection) ?: vidadc_await_chip(card);
}

static const struct pci_device_id vidadc_pci_ids[] = {
	{ PCI_DEVICE(VIDADC_CAP_PCI_VENDOR, VIDADC_CAP_PCI_DEVICE) },
	{ }
};
MODULE_DEVICE_TABLE(pci, vidadc_pci_ids);

struct pci_driver vidadc_pci_driver = {
	.name = VIDADC_NAME,
	.id_table = vidadc_pci_ids,
	.probe = vidadc_pci_probe,
	.driver.pm = pm_sleep_ptr(&vidadc_pm_ops),
};

MODULE_SOFTDEP("pre: i2c-ocores");
