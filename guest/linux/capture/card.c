// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the PCI card and the platform device have in common. The device is
 * there from probe on; its nodes only while a driver is bound to the chip.
 */

#include <linux/completion.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_device.h>

#include "vidadc.h"

/*
 * Closing the chip's node lets go of this module first, and of the card after
 * that. So the module's exit waits for each card that there has been.
 */
static atomic_t vidadc_cards_created = ATOMIC_INIT(0);
static DECLARE_COMPLETION(vidadc_card_released);

static struct vidadc_card *to_card(struct v4l2_async_notifier *notifier)
{
	return container_of(notifier, struct vidadc_card, notifier);
}

static int vidadc_bound(struct v4l2_async_notifier *notifier,
			struct v4l2_subdev *sd,
			struct v4l2_async_connection *connection)
{
	return vidadc_video_register(to_card(notifier), sd);
}

/* A chip driver need not have pads. */
static int vidadc_link(struct vidadc_video *video)
{
	struct media_entity *chip = &video->sd->entity;
	u16 pad;

	for (pad = 0; pad < chip->num_pads; pad++)
		if (chip->pads[pad].flags & MEDIA_PAD_FL_SOURCE)
			return media_create_pad_link(chip, pad,
						     &video->vdev.entity, 0,
						     MEDIA_LNK_FL_ENABLED |
						     MEDIA_LNK_FL_IMMUTABLE);
	return 0;
}

static int vidadc_complete(struct v4l2_async_notifier *notifier)
{
	struct vidadc_card *card = to_card(notifier);

	return vidadc_link(card->video) ?:
	       v4l2_device_register_subdev_nodes(&card->v4l2_dev) ?:
	       media_device_register(&card->media);
}

static void vidadc_unbind(struct v4l2_async_notifier *notifier,
			  struct v4l2_subdev *sd,
			  struct v4l2_async_connection *connection)
{
	struct vidadc_card *card = to_card(notifier);

	/* This also takes nodes that are still open out of the graph. */
	media_device_unregister(&card->media);
	vidadc_video_unregister(card);
}

static const struct v4l2_async_notifier_operations vidadc_notifier_ops = {
	.bound = vidadc_bound,
	.complete = vidadc_complete,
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

	media_device_cleanup(&card->media);
	put_device(card->dev);
	kfree(card);
	complete(&vidadc_card_released);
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
	atomic_inc(&vidadc_cards_created);
	card->dev = get_device(dev);
	card->regs = regs;
	card->irq = irq;
	dev_set_drvdata(dev, card);

	card->media.dev = dev;
	strscpy(card->media.model, VIDADC_MODEL, sizeof(card->media.model));
	media_device_init(&card->media);
	card->v4l2_dev.mdev = &card->media;
	compat_async_nf_init(&card->notifier, &card->v4l2_dev);
	card->notifier.ops = &vidadc_notifier_ops;

	err = devm_add_action_or_reset(dev, vidadc_card_remove, card);
	return err ? ERR_PTR(err) : card;
}

static int vidadc_prepare_sleep(struct device *dev)
{
	struct vidadc_card *card = dev_get_drvdata(dev);

	if (card->video)
		vidadc_video_suspend(card->video);
	return 0;
}

static void vidadc_complete_sleep(struct device *dev)
{
	struct vidadc_card *card = dev_get_drvdata(dev);

	if (card->video)
		vidadc_video_resume(card->video);
}

/* These run before any device sleeps and after all are awake, the chip too. */
const struct dev_pm_ops vidadc_pm_ops = {
	.prepare = vidadc_prepare_sleep,
	.complete = vidadc_complete_sleep,
};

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
	while (atomic_dec_return(&vidadc_cards_created) >= 0)
		wait_for_completion(&vidadc_card_released);
}
module_exit(vidadc_exit);

MODULE_DESCRIPTION("vidadc capture device");
MODULE_LICENSE("GPL");
