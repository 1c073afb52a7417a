// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory-mapped device, whose chip the device tree's graph names */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "vidadc.h"

static int vidadc_add_remote_chip(struct vidadc_card *card)
{
	struct v4l2_async_connection *connection;
	struct fwnode_handle *endpoint;

	endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(card->dev), NULL);
	if (!endpoint)
		return dev_err_probe(card->dev, -EINVAL,
				     "the node has no port with an endpoint\n");
	connection = v4l2_async_nf_add_fwnode_remote(&card->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);
	if (IS_ERR(connection))
		return dev_err_probe(card->dev, PTR_ERR(connection),
				     "the endpoint leads to no chip\n");
	return 0;
}

static int vidadc_platform_probe(struct platform_device *pdev)
{
	struct resource *region = platform_get_resource(pdev, IORESOURCE_MEM, 0);
	int irq = platform_get_irq_optional(pdev, 0);
	struct vidadc_card *card;

	if (!region)
		return dev_err_probe(&pdev->dev, -EINVAL, "the node has no reg\n");
	if (irq < 0 && irq != -ENXIO)
		return dev_err_probe(&pdev->dev, irq, "cannot get the interrupt\n");

	card = vidadc_card_create(&pdev->dev, region, max(irq, 0));
	if (IS_ERR(card))
		return PTR_ERR(card);
	return vidadc_add_remote_chip(card) ?: vidadc_await_chip(card);
}

static const struct of_device_id vidadc_of_ids[] = {
	{ .compatible = "vidadc,capture" },
	{ }
};
MODULE_DEVICE_TABLE(of, vidadc_of_ids);

struct platform_driver vidadc_platform_driver = {
	.driver = {
		.name = VIDADC_NAME,
		.of_match_table = vidadc_of_ids,
		.pm = pm_sleep_ptr(&vidadc_pm_ops),
	},
	.probe = vidadc_platform_probe,
};
