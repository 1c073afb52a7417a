// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the PCI card and the platform device have in common. The device is
 * there from probe on; the video node only while a driver is bound to the chip.
 */

#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_device.h>

#include "vidadc.h"

static int vidadc_bound(struct v4l2_async_notifier *notifier,
			struct v4l2_subdev *sd,
			struct v4l2_async_connection *connection)
{
	return vidadc_video_register(container_of(notifier, struct vidadc_card,
						  notifier), sd);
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

static void vidadc_forget_chip(void *notifier)
{
	v4l2_async_nf_unregister(notifier);
}

/* Waits for the chip that the front end has added to the notifier. */
int vidadc_await_chip(struct vidadc_card *card)
{
	return compat_async_nf_register(&card->notifier, &card->v4l2_dev) ?:
	       devm_add_action_or_reset(card->dev, vidadc_forget_chip,
					&card->notifier);
}

/* The rest of the device's region is for the I2C master and the display. */
static void __iomem *vidadc_map(struct device *dev,
				const struct resource *region)
{
	const struct resource own =
		DEFINE_RES_MEM(region->start, VIDADC_CAP_I2C_PRESCALE_LO);
	void __iomem *regs;

	if (resource_size(region) < VIDADC_CAP_REGION_BYTES) {
		dev_err(dev, "%pR is too small for the registers\n", region);
		return IOMEM_ERR_PTR(-EINVAL);
	}
	regs = devm_ioremap_resource(dev, &own);
	if (IS_ERR(regs) || readl(regs + VIDADC_CAP_ID) == VIDADC_CAP_ID_VALUE)
		return regs;
	dev_err(dev, "there is no capture device at %pR\n", region);
	return IOMEM_ERR_PTR(-ENODEV);
}

static void vidadc_card_release(struct v4l2_device *v4l2_dev)
{
	struct vidadc_card *card = container_of(v4l2_dev, struct vidadc_card,
						v4l2_dev);

	put_device(card->dev);
	kfree(card);
}

static void vidadc_card_remove(void *data)
{
	struct vidadc_card *card = data;

	v4l2_async_nf_cleanup(&card->notifier);
	v4l2_device_unregister(&card->v4l2_dev);
	v4l2_device_put(&card->v4l2_dev);
}

/* Unbinding the device undoes this. With an irq of 0, the driver polls. */
struct vidadc_card *vidadc_card_create(struct device *dev,
				       const struct resource *region, int irq)
{
	void __iomem *regs = vidadc_map(dev, region);
	struct vidadc_card *card;
	int err;

	if (IS_ERR(regs))
		return ERR_CAST(regs);
	writel(0, regs + VIDADC_CAP_IRQ_ENABLE);
	writel(VIDADC_CAP_CONTROL_FLUSH, regs + VIDADC_CAP_CONTROL);

	err = dma_set_mask_and_coherent(dev, DMA_BIT_MASK(64));
	if (err)
		return ERR_PTR(err);
	dma_set_max_seg_size(dev, UINT_MAX);

	card = kzalloc(sizeof(*card), GFP_KERNEL);
	if (!card)
		return ERR_PTR(-ENOMEM);
	err = v4l2_device_register(dev, &card->v4l2_dev);
	if (err) {
		kfree(card);
		return ERR_PTR(err);
	}
	card->v4l2_dev.release = vidadc_card_release;
	card->dev = get_device(dev);
	card->regs = regs;
	card->irq = irq;
	compat_async_nf_init(&card->notifier, &card->v4l2_dev);
	card->notifier.ops = &vidadc_notifier_ops;

	err = devm_add_action_or_reset(dev, vidadc_card_remove, card);
	return err ? ERR_PTR(err) : card;
}

static int __init vidadc_init(void)
{
	int err = platform_driver_register(&vidadc_platform_driver);

	if (err || !IS_ENABLED(CONFIG_PCI))
		return err;
	err = pci_register_driver(&vidadc_pci_driver);
	if (err)
		platform_driver_unregister(&vidadc_platform_driver);
	return err;
}
module_init(vidadc_init);

static void __exit vidadc_exit(void)
{
	if (IS_ENABLED(CONFIG_PCI))
		pci_unregister_driver(&vidadc_pci_driver);
	platform_driver_unregister(&vidadc_platform_driver);
}
module_exit(vidadc_exit);

MODULE_DESCRIPTION("vidadc capture device");
MODULE_LICENSE("GPL");
