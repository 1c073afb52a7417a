/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the chip drivers have in common: a sub-device with one source pad, a
 * parallel bus and a device node. It is inline so that each driver is one module.
 */
#ifndef DIGITIZER_H
#define DIGITIZER_H

#include <linux/i2c.h>
#include <linux/kref.h>
#include <linux/property.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-fwnode.h>

#include "compat.h"
#include "digitizer-controls.h"

/* The first member of a driver's own structure */
struct digitizer {
	struct v4l2_subdev sd;
	struct media_pad pad;
	struct fwnode_handle *endpoint;
	/* The driver's defaults, and then what the endpoint says */
	struct v4l2_mbus_config_parallel bus;
	/* The bound device, and a node that is still open */
	struct kref users;
	void (*release_node)(struct video_device *node);
	/* The V4L2 core holds this during each ioctl on the node. */
	struct mutex node_lock;
};

static inline struct digitizer *to_digitizer(struct v4l2_subdev *sd)
{
	return container_of(sd, struct digitizer, sd);
}

static inline void digitizer_free(struct kref *users)
{
	struct digitizer *chip = container_of(users, struct digitizer, users);

	fwnode_handle_put(chip->endpoint);
	media_entity_cleanup(&chip->sd.entity);
	v4l2_ctrl_handler_free(chip->sd.ctrl_handler);
	kfree(chip);
}

static inline void digitizer_put(void *data)
{
	struct digitizer *chip = data;

	kref_put(&chip->users, digitizer_free);
}

static inline void digitizer_release_node(struct video_device *node)
{
	struct digitizer *chip = to_digitizer(video_get_drvdata(node));

	chip->release_node(node);
	digitizer_put(chip);
}

/*
 * An open node outlives an unbind, and the V4L2 core uses the sub-device and its
 * controls when that node is closed. It even does so after it has called the
 * sub-device's release operation, so only the node's own is late enough.
 */
static inline void digitizer_unregistered(struct v4l2_subdev *sd)
{
	struct digitizer *chip = to_digitizer(sd);
	struct video_device *node = sd->devnode;

	if (!node || node->release == digitizer_release_node)
		return;
	kref_get(&chip->users);
	chip->release_node = node->release;
	node->release = digitizer_release_node;
}

/* The bridge makes the node, so this is the first chance to give it a lock. */
static inline int digitizer_open(struct v4l2_subdev *sd,
				 struct v4l2_subdev_fh *fh)
{
	fh->vfh.vdev->lock = &to_digitizer(sd)->node_lock;
	return 0;
}

/* After this no ioctl runs, so the driver's devres may go. */
static inline void digitizer_unregister(struct digitizer *chip)
{
	mutex_lock(&chip->node_lock);
	v4l2_async_unregister_subdev(&chip->sd);
	mutex_unlock(&chip->node_lock);
}

/* A TRY format starts as the active one. */
static inline int digitizer_init_state(struct v4l2_subdev *sd,
				       struct v4l2_subdev_state *state)
{
	struct v4l2_subdev_format active = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	int err = sd->ops->pad->get_fmt(sd, state, &active);

	*v4l2_subdev_state_get_format(state, 0) = active.format;
	return err;
}

/* Allocates the driver's structure, which an unbind then gives up. */
static inline void *digitizer_create(struct i2c_client *client, size_t bytes,
				     const struct v4l2_subdev_ops *ops,
				     u32 entity_function)
{
	static const struct v4l2_subdev_internal_ops internal_ops = {
		.open = digitizer_open,
		.unregistered = digitizer_unregistered,
#ifndef COMPAT_INIT_STATE_IN_PAD_OPS
		.init_state = digitizer_init_state,
#endif
	};
	struct digitizer *chip = kzalloc(bytes, GFP_KERNEL);
	int err;

	if (!chip)
		return ERR_PTR(-ENOMEM);
	kref_init(&chip->users);
	mutex_init(&chip->node_lock);
	v4l2_i2c_subdev_init(&chip->sd, client, ops);
	chip->sd.internal_ops = &internal_ops;
	chip->sd.flags |= V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
	chip->sd.entity.function = entity_function;
	chip->pad.flags = MEDIA_PAD_FL_SOURCE;

	err = devm_add_action_or_reset(&client->dev, digitizer_put, chip) ?:
	      media_entity_pads_init(&chip->sd.entity, 1, &chip->pad);
	return err ? ERR_PTR(err) : chip;
}

static inline void digitizer_new_rewrite_button(struct v4l2_ctrl_handler *controls,
						const struct v4l2_ctrl_ops *ops)
{
	const struct v4l2_ctrl_config config = {
		.ops = ops,
		.id = DIGITIZER_CID_REWRITE,
		.name = "Rewrite Registers",
		.type = V4L2_CTRL_TYPE_BUTTON,
	};

	v4l2_ctrl_new_custom(controls, &config, NULL);
}

/* Keeps the defaults in chip->bus where the firmware is silent, or absent. */
static inline int digitizer_parse_endpoint(struct digitizer *chip,
					   u8 narrow_bits, u8 wide_bits)
{
	struct v4l2_fwnode_endpoint parsed = {
		.bus_type = V4L2_MBUS_PARALLEL,
		.bus.parallel = chip->bus,
	};
	struct device *dev = chip->sd.dev;

	if (dev_fwnode(dev))
		chip->endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
	if (!chip->endpoint)
		return 0;
#ifdef COMPAT_SUBDEV_MATCHES_BY_ENDPOINT
	if (fwnode_graph_is_endpoint(chip->endpoint))
		chip->sd.fwnode = chip->endpoint;
#endif
	if (v4l2_fwnode_endpoint_parse(chip->endpoint, &parsed))
		return dev_err_probe(dev, -EINVAL, "bus-type must be parallel\n");

	chip->bus = parsed.bus.parallel;
	if (chip->bus.bus_width != narrow_bits && chip->bus.bus_width != wide_bits)
		return dev_err_probe(dev, -EINVAL, "bus-width must be %u or %u\n",
				     narrow_bits, wide_bits);
	if (chip->bus.flags & (V4L2_MBUS_SLAVE | V4L2_MBUS_DATA_ACTIVE_LOW) ||
	    chip->bus.data_shift)
		return dev_err_probe(dev, -EINVAL,
				     "the chip is master, and its data is active high and unshifted\n");
	return 0;
}

#endif
