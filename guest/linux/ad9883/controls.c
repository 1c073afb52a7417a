// SPDX-License-Identifier: GPL-2.0-or-later
/* The 9883's phase, gain and offset, as V4L2 controls */

#include <linux/bitfield.h>

#include "ad9883.h"
#include "digitizer-controls.h"

static void ad9883_write_gain(struct ad9883 *adc, int channel, int gain,
			      int contrast, int *err)
{
	ad9883_write(adc, AD9883_GAIN(channel),
		     ad9883_gain_value(gain, contrast), err);
}

static void ad9883_write_offset(struct ad9883 *adc, int channel, int offset,
				int brightness, int *err)
{
	const int green = 1;

	/* On a colour difference, brightness would be a tint. */
	if (channel == green || adc->code == MEDIA_BUS_FMT_RGB888_1X24)
		offset += brightness;
	ad9883_write(adc, AD9883_OFFSET(channel),
		     ad9883_offset_value(adc->variant, offset), err);
}

void ad9883_write_offsets(struct ad9883 *adc, int brightness, int *err)
{
	int i;

	for (i = 0; i < AD9883_CHANNELS; i++)
		ad9883_write_offset(adc, i, adc->offset[i]->cur.val, brightness,
				    err);
}

static void ad9883_write_gains(struct ad9883 *adc, int contrast, int *err)
{
	int i;

	for (i = 0; i < AD9883_CHANNELS; i++)
		ad9883_write_gain(adc, i, adc->gain[i]->cur.val, contrast, err);
}

static void ad9883_write_phase(struct ad9883 *adc, int phase, int *err)
{
	ad9883_write(adc, AD9883_PHASE, FIELD_PREP(AD9883_PHASE_STEPS, phase),
		     err);
}

void ad9883_write_controls(struct ad9883 *adc, int *err)
{
	ad9883_write_phase(adc, adc->phase->cur.val, err);
	ad9883_write_gains(adc, adc->contrast->cur.val, err);
	ad9883_write_offsets(adc, adc->brightness->cur.val, err);
}

static int ad9883_rewrite(struct ad9883 *adc)
{
	bool rewriting = false;
	int err;

	/* So runtime PM knows that the chip is powered, and turns it off again. */
	err = ad9883_keep_awake(adc, &rewriting, true) ?: ad9883_write_all(adc);
	if (!err && adc->streaming)
		err = ad9883_fix_vsout(adc);
	ad9883_keep_awake(adc, &rewriting, false);
	return err;
}

/*
 * No bit tells of a reset. Two registers are asked, so that tuning one of them
 * from user space is not taken for it.
 */
int ad9883_undo_reset(struct ad9883 *adc)
{
	unsigned int control, divider;
	int err = regmap_read(adc->regmap, AD9883_CONTROL, &control);

	if (err || (control & AD9883_CONTROL_COAST_ON_VSYNC))
		return err;
	err = regmap_read(adc->regmap, AD9883_DIVIDER_MSB, &divider);
	if (err || divider != AD9883_DIVIDER_MSB_AT_RESET)
		return err;
	dev_notice(adc->chip.sd.dev, "the chip has lost its registers\n");
	return ad9883_rewrite(adc);
}

static int ad9883_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ad9883 *adc = container_of(ctrl->handler, struct ad9883,
					  controls);
	int err = 0;

	switch (ctrl->id) {
	case DIGITIZER_CID_REWRITE:
		return ad9883_rewrite(adc);
	case DIGITIZER_CID_PHASE:
		ad9883_write_phase(adc, ctrl->val, &err);
		break;
	case V4L2_CID_CONTRAST:
		ad9883_write_gains(adc, ctrl->val, &err);
		break;
	case V4L2_CID_BRIGHTNESS:
		ad9883_write_offsets(adc, ctrl->val, &err);
		break;
	case DIGITIZER_CID_RED_GAIN ... DIGITIZER_CID_BLUE_GAIN:
		ad9883_write_gain(adc, ctrl->id - DIGITIZER_CID_RED_GAIN,
				  ctrl->val, adc->contrast->cur.val, &err);
		break;
	case DIGITIZER_CID_RED_OFFSET ... DIGITIZER_CID_BLUE_OFFSET:
		ad9883_write_offset(adc, ctrl->id - DIGITIZER_CID_RED_OFFSET,
				    ctrl->val, adc->brightness->cur.val, &err);
		break;
	}
	return err;
}

static int ad9883_g_volatile_ctrl(struct v4l2_ctrl *ctrl)
{
	struct ad9883 *adc = container_of(ctrl->handler, struct ad9883,
					  controls);

	ctrl->val = adc->settings.samples_per_pixel;
	return 0;
}

static const struct v4l2_ctrl_ops ad9883_ctrl_ops = {
	.s_ctrl = ad9883_s_ctrl,
	.g_volatile_ctrl = ad9883_g_volatile_ctrl,
};

static const struct v4l2_ctrl_config ad9883_samples_control = {
	.ops = &ad9883_ctrl_ops,
	.id = DIGITIZER_CID_SAMPLES_PER_PIXEL,
	.name = "Samples per Pixel",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE,
	.min = 1,
	.max = AD9883_MAX_OVERSAMPLING,
	.step = 1,
	.def = 1,
};

static struct v4l2_ctrl *ad9883_new_slider(struct ad9883 *adc, u32 id,
					   const char *name, int min, int max,
					   int def)
{
	const struct v4l2_ctrl_config config = {
		.ops = &ad9883_ctrl_ops,
		.id = id,
		.name = name,
		.type = V4L2_CTRL_TYPE_INTEGER,
		.flags = V4L2_CTRL_FLAG_SLIDER,
		.min = min,
		.max = max,
		.step = 1,
		.def = def,
	};

	return v4l2_ctrl_new_custom(&adc->controls, &config, NULL);
}

/* The control value at which white fills an input range of range_mv */
#define AD9883_SCALE(unity, range_mv) ((unity) * AD9883_WHITE_MV / (range_mv))

int ad9883_init_controls(struct ad9883 *adc)
{
	static const char * const gain_names[] = {
		"Red Gain", "Green Gain", "Blue Gain"
	};
	static const char * const offset_names[] = {
		"Red Offset", "Green Offset", "Blue Offset"
	};
	const int gain = DIGITIZER_GAIN_UNITY, contrast = AD9883_CONTRAST_UNITY;
	const int offset = AD9883_MAX_OFFSET_CODES;
	int i;

	v4l2_ctrl_handler_init(&adc->controls, 5 + 2 * AD9883_CHANNELS);
	adc->brightness = v4l2_ctrl_new_std(&adc->controls, &ad9883_ctrl_ops,
					    V4L2_CID_BRIGHTNESS,
					    -offset, offset, 1, 0);
	adc->contrast =
		v4l2_ctrl_new_std(&adc->controls, &ad9883_ctrl_ops,
				  V4L2_CID_CONTRAST,
				  AD9883_SCALE(contrast, AD9883_MAX_RANGE_MV),
				  AD9883_SCALE(contrast, AD9883_MIN_RANGE_MV),
				  1, contrast);
	adc->phase = ad9883_new_slider(adc, DIGITIZER_CID_PHASE, "Sampling Phase",
				       0, AD9883_PHASES - 1, AD9883_PHASES / 2);
	for (i = 0; i < AD9883_CHANNELS; i++) {
		adc->gain[i] =
			ad9883_new_slider(adc, DIGITIZER_CID_RED_GAIN + i,
					  gain_names[i],
					  AD9883_SCALE(gain, AD9883_MAX_RANGE_MV),
					  AD9883_SCALE(gain, AD9883_MIN_RANGE_MV),
					  gain);
		adc->offset[i] =
			ad9883_new_slider(adc, DIGITIZER_CID_RED_OFFSET + i,
					  offset_names[i], -offset, offset, 0);
	}
	v4l2_ctrl_new_custom(&adc->controls, &ad9883_samples_control, NULL);
	digitizer_new_rewrite_button(&adc->controls, &ad9883_ctrl_ops);
	adc->chip.sd.ctrl_handler = &adc->controls;
	return adc->controls.error;
}
