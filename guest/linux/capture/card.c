// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The PCI card: its I2C master, and the chip on that bus. The bus is there
 * from probe on; the video node only while a driver is bound to the chip.
 */

#include <linux/i2c.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/platform_data/i2c-ocores.h>
#include <linux/platform_device.h>

#include "vidadc.h"

#define VIDADC_I2C_BYTES	0x20
#define VIDADC_I2C_CLOCK_KHZ	50000

/* These chips have no id register to tell them apart by. */
static char *chip = "ad9883a";
module_param(chip, charp, 0444);
MODULE_PARM_DESC(chip, "I2C name of the digitizer on the card (default: ad9883a)");

static ushort address = 0x4c;
module_param(address, ushort, 0444);
MODULE_PARM_DESC(address, "I2C address of the digitizer (default: 0x4c)");

static struct vidadc_card *to_card(struct v4l2_device *v4l2_dev)
{
	return container_of(v4l2_dev, struct vidadc_card, v4l2_dev);
}

static int vidadc_bound(struct v4l2_async_notifier *notifier,
			struct v4l2_subdev *sd,
			struct v4l2_async_connection *connection)
{
	return vidadc_video_register(to_card(notifier->v4l2_dev), sd);
}

static void vidadc_unbind(struct v4l2_async_notifier *notifier,
			  struct v4l2_subdev *sd,
			  struct v4l2_async_connection *connection)
{
	vidadc_video_unregister(container_of(notifier, struct vidadc_card,
					     notifier));
}

static const struct v4l2_async_notifier_operations vidadc_notifier_ops = {
	.bound = vidadc_bound,
	.unbind = vidadc_unbind,
};

static int vidadc_is_adapter(struct device *dev, void *unused)
{
	return !!i2c_verify_adapter(dev);
}

/* Returns the number of the new bus. With no interrupt, i2c-ocores polls. */
static int vidadc_add_i2c(struct vidadc_card *card, struct i2c_board_info *info)
{
	const struct resource registers =
		DEFINE_RES_MEM(pci_resource_start(card->pdev, 0) +
			       VIDADC_CAP_I2C_PRESCALE_LO, VIDADC_I2C_BYTES);
	const struct ocores_i2c_platform_data data = {
		.reg_shift = 2,
		.reg_io_width = 4,
		.clock_khz = VIDADC_I2C_CLOCK_KHZ,
		.num_devices = 1,
		.devices = info,
	};
	struct device *adapter;
	int bus;

	request_module("i2c-ocores");
	card->i2c_master =
		platform_device_register_resndata(&card->pdev->dev, "ocores-i2c",
						  PLATFORM_DEVID_AUTO,
						  &registers, 1,
						  &data, sizeof(data));
	if (IS_ERR(card->i2c_master))
		return PTR_ERR(card->i2c_master);

	adapter = device_find_child(&card->i2c_master->dev, NULL,
				    vidadc_is_adapter);
	if (!adapter) {
		platform_device_unregister(card->i2c_master);
		return dev_err_probe(&card->pdev->dev, -ENODEV,
				     "i2c-ocores did not take the I2C master\n");
	}
	bus = to_i2c_adapter(adapter)->nr;
	put_device(adapter);
	return bus;
}

static int vidadc_await_chip(struct vidadc_card *card, int bus)
{
	int err;

	compat_async_nf_init(&card->notifier, &card->v4l2_dev);
	card->notifier.ops = &vidadc_notifier_ops;
	err = PTR_ERR_OR_ZERO(v4l2_async_nf_add_i2c(&card->notifier, bus, address,
						    struct v4l2_async_connection));
	if (!err)
		err = compat_async_nf_register(&card->notifier, &card->v4l2_dev);
	if (err)
		v4l2_async_nf_cleanup(&card->notifier);
	return err;
}

static int vidadc_enable(struct pci_dev *pdev, void __iomem **regs)
{
	struct resource own;
	int err;

	err = pcim_enable_device(pdev);
	if (err)
		return err;
	err = dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(64));
	if (err)
		return err;
	dma_set_max_seg_size(&pdev->dev, UINT_MAX);
	if (pci_resource_len(pdev, 0) < VIDADC_CAP_REGION_BYTES)
		return -ENODEV;

	/* The rest of the BAR is for i2c-ocores to claim. */
	own = (struct resource)DEFINE_RES_MEM(pci_resource_start(pdev, 0),
					      VIDADC_CAP_I2C_PRESCALE_LO);
	*regs = devm_ioremap_resource(&pdev->dev, &own);
	if (IS_ERR(*regs))
		return PTR_ERR(*regs);
	if (readl(*regs + VIDADC_CAP_ID) != VIDADC_CAP_ID_VALUE)
		return -ENODEV;

	writel(0, *regs + VIDADC_CAP_IRQ_ENABLE);
	writel(VIDADC_CAP_CONTROL_FLUSH, *regs + VIDADC_CAP_CONTROL);
	pci_set_master(pdev);
	return 0;
}

static void vidadc_card_release(struct v4l2_device *v4l2_dev)
{
	struct vidadc_card *card = to_card(v4l2_dev);

	pci_dev_put(card->pdev);
	kfree(card);
}

static int vidadc_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct i2c_board_info *info;
	struct vidadc_card *card;
	void __iomem *regs;
	int bus, err;

	err = vidadc_enable(pdev, &regs);
	if (err)
		return err;

	/* i2c-ocores reads this each time that it binds. */
	info = devm_kzalloc(&pdev->dev, sizeof(*info), GFP_KERNEL);
	if (!info)
		return -ENOMEM;
	strscpy(info->type, chip, sizeof(info->type));
	info->addr = address;

	card = kzalloc(sizeof(*card), GFP_KERNEL);
	if (!card)
		return -ENOMEM;
	err = v4l2_device_register(&pdev->dev, &card->v4l2_dev);
	if (err) {
		kfree(card);
		return err;
	}
	card->v4l2_dev.release = vidadc_card_release;
	card->pdev = pci_dev_get(pdev);
	card->regs = regs;

	bus = vidadc_add_i2c(card, info);
	if (bus < 0) {
		err = bus;
		goto unregister;
	}
	err = vidadc_await_chip(card, bus);
	if (!err)
		return 0;

	platform_device_unregister(card->i2c_master);
unregister:
	v4l2_device_unregister(&card->v4l2_dev);
	v4l2_device_put(&card->v4l2_dev);
	return err;
}

static void vidadc_remove(struct pci_dev *pdev)
{
	struct vidadc_card *card = to_card(pci_get_drvdata(pdev));

	v4l2_async_nf_unregister(&card->notifier);
	v4l2_async_nf_cleanup(&card->notifier);
	platform_device_unregister(card->i2c_master);
	v4l2_device_unregister(&card->v4l2_dev);
	v4l2_device_put(&card->v4l2_dev);
}

static const struct pci_device_id vidadc_ids[] = {
	{ PCI_DEVICE(VIDADC_CAP_PCI_VENDOR, VIDADC_CAP_PCI_DEVICE) },
	{ }
};
MODULE_DEVICE_TABLE(pci, vidadc_ids);

static struct pci_driver vidadc_driver = {
	.name = VIDADC_NAME,
	.id_table = vidadc_ids,
	.probe = vidadc_probe,
	.remove = vidadc_remove,
};
module_pci_driver(vidadc_driver);

MODULE_DESCRIPTION("vidadc PCI capture card");
MODULE_SOFTDEP("pre: i2c-ocores");
MODULE_LICENSE("GPL");
