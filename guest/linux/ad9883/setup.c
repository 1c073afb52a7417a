// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes the 9883's PLL, clamp, separator and coast settings. */

#include <linux/bitfield.h>
#include <linux/v4l2-dv-timings.h>

#include "ad9883.h"

static void ad9883_write_pll(struct ad9883 *adc,
			     const struct ad9883_settings *new, int *err)
{
	u16 divider = FIELD_PREP(AD9883_DIVIDER, new->line_clocks - 1);

	ad9883_write(adc, AD9883_PLL,
		     FIELD_PREP(AD9883_PLL_VCO_RANGE, new->vco_range) |
		     FIELD_PREP(AD9883_PLL_CURRENT, new->pump), err);
	ad9883_write(adc, AD9883_DIVIDER_MSB, divider >> 8, err);
	ad9883_write(adc, AD9883_DIVIDER_LSB, divider & 0xff, err);
}

/* High-definition component video has tri-level sync on Y. */
static bool ad9883_is_tri_level(const struct v4l2_bt_timings *bt, u32 code,
				unsigned int status)
{
	return code != MEDIA_BUS_FMT_RGB888_1X24 &&
	       (status & AD9883_STATUS_FROM_SOG) &&
	       (bt->height == 720 || bt->height == 1080) &&
	       bt->hfrontporch >= bt->hsync;
}

static int ad9883_plan(struct ad9883 *adc, const struct v4l2_bt_timings *bt,
		       u32 code, struct digitizer_line_sync sync,
		       struct ad9883_settings *new)
{
	unsigned int status;
	int err;

	err = regmap_read(adc->regmap, AD9883_STATUS, &status);
	if (err)
		return err;
	/* Beside a long Hsync, a bridge may not tell the broad pulses from it. */
	sync.composite |= !(status & AD9883_STATUS_VSYNC);
	ad9883_compute_settings(adc->variant, bt, &sync,
				ad9883_is_tri_level(bt, code, status), new);
	return 0;
}

static void ad9883_write_change(struct ad9883 *adc, u8 reg, u8 *old, u8 value,
				int *err)
{
	if (*old == value)
		return;
	ad9883_write(adc, reg, value, err);
	if (!*err)
		*old = value;
}

/* The separator must suit the signal before anybody can measure its fields. */
int ad9883_follow_line_sync(struct ad9883 *adc,
			    const struct digitizer_line_sync *sync)
{
	struct ad9883_settings *old = &adc->settings, new;
	int err;

	if (sync->line_ps == adc->line_sync.line_ps &&
	    sync->hsync_ps == adc->line_sync.hsync_ps &&
	    sync->composite == adc->line_sync.composite)
		return 0;
	err = ad9883_plan(adc, &adc->timings.bt, adc->code, *sync, &new);
	if (err)
		return err;
	ad9883_write_change(adc, AD9883_SEPARATOR, &old->separator,
			    new.separator, &err);
	ad9883_write_change(adc, AD9883_PRE_COAST, &old->pre_coast,
			    new.pre_coast, &err);
	ad9883_write_change(adc, AD9883_POST_COAST, &old->post_coast,
			    new.post_coast, &err);
	if (!err)
		adc->line_sync = *sync;
	return err;
}

/* Programs everything that follows from the timings and the bus format. */
int ad9883_configure(struct ad9883 *adc, const struct v4l2_dv_timings *timings,
		     u32 code)
{
	struct ad9883_settings new;
	int err;

	err = ad9883_plan(adc, &timings->bt, code, adc->line_sync, &new);
	if (err)
		return err;

	ad9883_write_pll(adc, &new, &err);
	ad9883_write(adc, AD9883_HSOUT_WIDTH, new.hsout_width, &err);
	ad9883_write(adc, AD9883_CLAMP_PLACEMENT, new.clamp_placement, &err);
	ad9883_write(adc, AD9883_CLAMP_DURATION, new.clamp_duration, &err);
	ad9883_update(adc, AD9883_CONTROL, AD9883_CONTROL_CLAMP_EXTERNAL,
		      new.clamp_pin.width, &err);
	ad9883_update(adc, AD9883_SOG, AD9883_SOG_MIDSCALE(0) |
		      AD9883_SOG_MIDSCALE(2),
		      code != MEDIA_BUS_FMT_RGB888_1X24, &err);
	ad9883_write(adc, AD9883_SEPARATOR, new.separator, &err);
	ad9883_write(adc, AD9883_PRE_COAST, new.pre_coast, &err);
	ad9883_write(adc, AD9883_POST_COAST, new.post_coast, &err);
	ad9883_write(adc, AD9883_FORMAT, adc->variant->format_bits |
		     FIELD_PREP(AD9883_FORMAT_444,
				code != MEDIA_BUS_FMT_YUYV8_1X16), &err);
	if (err)
		return err;

	adc->timings = *timings;
	adc->code = code;
	adc->settings = new;
	ad9883_unsettle(adc);
	return 0;
}

/* Takes no register for granted, and leaves the chip powered. */
int ad9883_write_all(struct ad9883 *adc)
{
	/* No overrides: the chip picks the active sync and its polarity. */
	u8 sync = AD9883_SYNC_HSYNC_HIGH | AD9883_SYNC_VSOUT_TRUE;
	int err = 0;

	if (adc->chip.bus.flags & V4L2_MBUS_HSYNC_ACTIVE_LOW)
		sync |= AD9883_SYNC_HSOUT_LOW;
	ad9883_write(adc, AD9883_SYNC, sync, &err);
	ad9883_write(adc, AD9883_CONTROL, AD9883_CONTROL_CLAMP_LOW |
		     AD9883_CONTROL_COAST_ON_VSYNC | AD9883_CONTROL_COAST_HIGH |
		     AD9883_CONTROL_ALLOW_SEEK | AD9883_CONTROL_POWER_ON, &err);
	ad9883_write(adc, AD9883_SOG,
		     FIELD_PREP(AD9883_SOG_THRESHOLD, AD9883_SLICE_THRESHOLD), &err);
	if (adc->variant->last_register >= CAT9883_OUTPUT) {
		ad9883_write(adc, CAT9883_CALIBRATION, CAT9883_CALIBRATION_NONE,
			     &err);
		ad9883_write(adc, CAT9883_OUTPUT, CAT9883_OUTPUT_ENABLE, &err);
	}
	if (!err)
		err = ad9883_configure(adc, &adc->timings, adc->code);
	ad9883_write_controls(adc, &err);
	return err;
}

/* The chip has no reset pin. */
int ad9883_init_chip(struct ad9883 *adc)
{
	adc->timings = (struct v4l2_dv_timings)V4L2_DV_BT_DMT_640X480P60;
	adc->code = adc->chip.bus.bus_width == AD9883_422_BUS_BITS ?
		    MEDIA_BUS_FMT_YUYV8_1X16 : MEDIA_BUS_FMT_RGB888_1X24;
	return ad9883_write_all(adc);
}
