// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A bridge for Linux 6.1 that knows our chip drivers only through the kernel's
 * interfaces, as a system-on-chip's camera port would. It includes none of our
 * headers, never calls s_power, and passes each request straight to the chip.
 * Of the PCI card it uses just the I2C master, so it captures nothing.
 */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_data/i2c-ocores.h>
#include <linux/platform_device.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>

static struct i2c_board_info board_info;
module_param_string(chip, board_info.type, sizeof(board_info.type), 0);
module_param_named(address, board_info.addr, ushort, 0);

/* The properties of the chip's endpoint, as names and values */
static char *names[4];
static unsigned int values[ARRAY_SIZE(names)];
module_param_array(names, charp, NULL, 0);
module_param_array(values, uint, NULL, 0);

static const struct software_node input_node = { "bridge-input" };
static struct property_entry properties[ARRAY_SIZE(names) + 2] = {
	PROPERTY_ENTRY_REF("remote-endpoint", &input_node),
};

static const struct software_node chip_node = { "digitizer" };
static const struct software_node port_node = { "port@0", &chip_node };
static const struct software_node endpoint_node = { "endpoint@0", &port_node, properties };
static const struct software_node *nodes[] = {
	&input_node, &chip_node, &port_node, &endpoint_node, NULL
};

static struct platform_device *i2c_master;
static struct media_device media = { .model = "other bridge" };
static struct v4l2_device bridge = { .mdev = &media };
static struct v4l2_async_notifier notifier;
static struct media_pad sink = { .flags = MEDIA_PAD_FL_SINK };
static struct v4l2_subdev *chip;

static const struct {
	u32 fourcc, code;
} formats[] = {
	{ V4L2_PIX_FMT_RGB24, MEDIA_BUS_FMT_RGB888_1X24 },
	{ V4L2_PIX_FMT_YUV24, MEDIA_BUS_FMT_YUV8_1X24 },
	{ V4L2_PIX_FMT_YUYV, MEDIA_BUS_FMT_YUYV8_1X16 },
	{ V4L2_PIX_FMT_UYVY, MEDIA_BUS_FMT_UYVY8_2X8 },
};

static u32 fourcc_of(u32 code)
{
	for (int i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].code == code)
			return formats[i].fourcc;
	return 0;
}

static int other_querycap(struct file *file, void *fh, struct v4l2_capability *cap)
{
	strscpy(cap->driver, KBUILD_MODNAME, sizeof(cap->driver));
	return 0;
}

static int other_enum_fmt(struct file *file, void *fh, struct v4l2_fmtdesc *desc)
{
	struct v4l2_subdev_mbus_code_enum offer = {
		.index = desc->index,
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
	};
	int err = v4l2_subdev_call(chip, pad, enum_mbus_code, NULL, &offer);

	desc->pixelformat = fourcc_of(offer.code);
	return err;
}

static int read_format(struct v4l2_subdev_state *state, u32 which, struct v4l2_format *format)
{
	struct v4l2_subdev_format bus = { .which = which };
	int err = v4l2_subdev_call(chip, pad, get_fmt, state, &bus);

	v4l2_fill_pix_format(&format->fmt.pix, &bus.format);
	format->fmt.pix.pixelformat = fourcc_of(bus.format.code);
	return err;
}

/* The answer is read back, so it shows what the chip's driver has stored. */
static int write_format(struct v4l2_subdev_state *state, u32 which, struct v4l2_format *format)
{
	struct v4l2_subdev_format bus = { .which = which };

	for (int i = 0; i < ARRAY_SIZE(formats); i++)
		if (formats[i].fourcc == format->fmt.pix.pixelformat)
			v4l2_fill_mbus_format(&bus.format, &format->fmt.pix, formats[i].code);
	return v4l2_subdev_call(chip, pad, set_fmt, state, &bus) ?:
	       read_format(state, which, format);
}

static int other_g_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	return read_format(NULL, V4L2_SUBDEV_FORMAT_ACTIVE, format);
}

static int other_s_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	return write_format(NULL, V4L2_SUBDEV_FORMAT_ACTIVE, format);
}

static int other_try_fmt(struct file *file, void *fh, struct v4l2_format *format)
{
	struct v4l2_subdev_pad_config pad = {};
	struct v4l2_subdev_state state = { .pads = &pad };

	return write_format(&state, V4L2_SUBDEV_FORMAT_TRY, format);
}

#define FORWARD(op, type)						\
static int other_##op(struct file *file, void *fh, type argument)	\
{									\
	return v4l2_subdev_call(chip, video, op, argument);		\
}

FORWARD(s_dv_timings, struct v4l2_dv_timings *)
FORWARD(g_dv_timings, struct v4l2_dv_timings *)
FORWARD(query_dv_timings, struct v4l2_dv_timings *)
FORWARD(s_std, v4l2_std_id)
FORWARD(g_std, v4l2_std_id *)
FORWARD(querystd, v4l2_std_id *)

static int other_enum_dv_timings(struct file *file, void *fh, struct v4l2_enum_dv_timings *timings)
{
	return v4l2_subdev_call(chip, pad, enum_dv_timings, timings);
}

static const struct v4l2_ioctl_ops other_ioctls = {
	.vidioc_querycap = other_querycap,
	.vidioc_enum_fmt_vid_cap = other_enum_fmt,
	.vidioc_g_fmt_vid_cap = other_g_fmt,
	.vidioc_s_fmt_vid_cap = other_s_fmt,
	.vidioc_try_fmt_vid_cap = other_try_fmt,
	.vidioc_s_dv_timings = other_s_dv_timings,
	.vidioc_g_dv_timings = other_g_dv_timings,
	.vidioc_query_dv_timings = other_query_dv_timings,
	.vidioc_enum_dv_timings = other_enum_dv_timings,
	.vidioc_s_std = other_s_std,
	.vidioc_g_std = other_g_std,
	.vidioc_querystd = other_querystd,
};

static const struct v4l2_file_operations other_fops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = v4l2_fh_release,
	.unlocked_ioctl = video_ioctl2,
};

static struct video_device node = {
	.name = "other bridge",
	.v4l2_dev = &bridge,
	.fops = &other_fops,
	.ioctl_ops = &other_ioctls,
	.release = video_device_release_empty,
	.device_caps = V4L2_CAP_VIDEO_CAPTURE,
	.tvnorms = V4L2_STD_ALL,
};

static ssize_t stream_store(struct device *dev, struct device_attribute *attribute,
			    const char *text, size_t length)
{
	bool on;

	return kstrtobool(text, &on) ?: v4l2_subdev_call(chip, video, s_stream, on) ?: length;
}
static DEVICE_ATTR_WO(stream);

static const char *level(u32 flags, u32 high, u32 low)
{
	if (!(flags & high) == !(flags & low))
		return "unknown";
	return flags & high ? "high" : "low";
}

static ssize_t wiring_show(struct device *dev, struct device_attribute *attribute, char *text)
{
	struct v4l2_mbus_config config = {};
	int err = v4l2_subdev_call(chip, pad, get_mbus_config, 0, &config);
	u32 flags = config.bus.parallel.flags;

	if (err || config.type != V4L2_MBUS_PARALLEL)
		return err ?: -EPROTO;
	return sysfs_emit(text, "%u bits, hsync %s, vsync %s\n", config.bus.parallel.bus_width,
			  level(flags, V4L2_MBUS_HSYNC_ACTIVE_HIGH, V4L2_MBUS_HSYNC_ACTIVE_LOW),
			  level(flags, V4L2_MBUS_VSYNC_ACTIVE_HIGH, V4L2_MBUS_VSYNC_ACTIVE_LOW));
}
static DEVICE_ATTR_RO(wiring);

static struct attribute *other_attrs[] = { &dev_attr_stream.attr, &dev_attr_wiring.attr, NULL };
ATTRIBUTE_GROUPS(other);

/* As most bridges do, this one insists on a source pad. */
static int other_bound(struct v4l2_async_notifier *unused, struct v4l2_subdev *sd,
		       struct v4l2_async_subdev *wanted)
{
	int pad = media_entity_get_fwnode_pad(&sd->entity, software_node_fwnode(&endpoint_node),
					      MEDIA_PAD_FL_SOURCE);

	if (pad < 0)
		return pad;
	chip = sd;
	return media_create_pad_link(&sd->entity, pad, &node.entity, 0,
				     MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE) ?:
	       v4l2_device_register_subdev_nodes(&bridge);
}

static void other_unbind(struct v4l2_async_notifier *unused, struct v4l2_subdev *sd,
			 struct v4l2_async_subdev *wanted)
{
	chip = NULL;
}

static const struct v4l2_async_notifier_operations other_notifier_ops = {
	.bound = other_bound,
	.unbind = other_unbind,
};

static int add_chip(struct pci_dev *pdev)
{
	const struct resource registers = DEFINE_RES_MEM(pci_resource_start(pdev, 0) + 0x100, 0x20);
	const struct ocores_i2c_platform_data data = {
		.reg_shift = 2,
		.clock_khz = 50000,
		.num_devices = 1,
		.devices = &board_info,
	};

	board_info.swnode = &chip_node;
	i2c_master = platform_device_register_resndata(&pdev->dev, "ocores-i2c", 0, &registers, 1,
						       &data, sizeof(data));
	return PTR_ERR_OR_ZERO(i2c_master);
}

static int await_chip(void)
{
	v4l2_async_nf_init(&notifier);
	notifier.ops = &other_notifier_ops;
	return PTR_ERR_OR_ZERO(v4l2_async_nf_add_fwnode(&notifier, software_node_fwnode(&chip_node),
							struct v4l2_async_subdev)) ?:
	       v4l2_async_nf_register(&bridge, &notifier);
}

/* A failure here fails the test, so nothing is unwound. */
static int other_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	for (int i = 0; i < ARRAY_SIZE(names) && names[i]; i++)
		properties[i + 1] = PROPERTY_ENTRY_U32(names[i], values[i]);
	media.dev = &pdev->dev;
	media_device_init(&media);

	return pcim_enable_device(pdev) ?: software_node_register_node_group(nodes) ?:
	       v4l2_device_register(&pdev->dev, &bridge) ?:
	       media_entity_pads_init(&node.entity, 1, &sink) ?:
	       video_register_device(&node, VFL_TYPE_VIDEO, -1) ?:
	       media_device_register(&media) ?: await_chip() ?: add_chip(pdev);
}

static void other_remove(struct pci_dev *pdev)
{
	v4l2_async_nf_unregister(&notifier);
	v4l2_async_nf_cleanup(&notifier);
	platform_device_unregister(i2c_master);
	media_device_unregister(&media);
	video_unregister_device(&node);
	v4l2_device_unregister(&bridge);
	media_device_cleanup(&media);
	software_node_unregister_node_group(nodes);
}

static const struct pci_device_id other_ids[] = { { PCI_DEVICE(0x1234, 0x9883) }, {} };

static struct pci_driver other_driver = {
	.name = KBUILD_MODNAME,
	.id_table = other_ids,
	.probe = other_probe,
	.remove = other_remove,
	.dev_groups = other_groups,
	.driver.suppress_bind_attrs = true,
};
module_pci_driver(other_driver);

MODULE_DESCRIPTION("A bridge that tests chip drivers");
MODULE_LICENSE("GPL");
