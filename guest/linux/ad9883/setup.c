// SPDX-License-Identifier: GPL-2.0-or-later
/* Computes the 9883's PLL, clamp and coast settings from the timings. */

#include <linux/bitfield.h>
#include <linux/units.h>
#include <linux/v4l2-dv-timings.h>

#include "ad9883.h"

/*
 * The loop's natural frequency stays a fixed share of the line rate if the
 * current follows line rate x VCO frequency. Each lower range halves the
 * VCO's output once more. The scale fits the sheets' recommended settings.
 */
static u8 ad9883_pump(u32 line_hz, u32 clock_hz, unsigned int range)
{
	static const u16 pump_ua[] = { 50, 100, 150, 250, 350, 500, 750, 1500 };
	const u32 khz_mhz_per_ua = 16;
	u32 vco_mhz = clock_hz / HZ_PER_MHZ << (AD9883_VCO_RANGES - 1 - range);
	u32 wanted_ua = line_hz / HZ_PER_KHZ * vco_mhz / khz_mhz_per_ua;
	u8 pump = 0;

	while (pump < ARRAY_SIZE(pump_ua) - 1 &&
	       wanted_ua > (pump_ua[pump] + pump_ua[pump + 1]) / 2)
		pump++;
	return pump;
}

static void ad9883_write_pll(struct ad9883 *adc,
			     const struct v4l2_bt_timings *bt, int *err)
{
	u32 line_clocks = V4L2_DV_BT_FRAME_WIDTH(bt);
	u16 divider = FIELD_PREP(AD9883_DIVIDER, line_clocks - 1);
	u32 clock_hz = bt->pixelclock;
	unsigned int range = 0;
	u8 pump;

	while (range < AD9883_VCO_RANGES - 1 &&
	       clock_hz > adc->variant->vco_top_mhz[range] * HZ_PER_MHZ)
		range++;
	pump = ad9883_pump(clock_hz / line_clocks, clock_hz, range);

	ad9883_write(adc, AD9883_PLL, FIELD_PREP(AD9883_PLL_VCO_RANGE, range) |
		     FIELD_PREP(AD9883_PLL_CURRENT, pump), err);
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

/* Programs everything that follows from the timings and the bus format. */
int ad9883_configure(struct ad9883 *adc, const struct v4l2_dv_timings *timings,
		     u32 code)
{
	const struct v4l2_bt_timings *bt = &timings->bt;
	unsigned int status;
	u32 positive_lobe;
	int err;

	err = regmap_read(adc->regmap, AD9883_STATUS, &status);
	if (err)
		return err;
	/* The slicer sees only the negative lobe, which comes first. */
	positive_lobe = ad9883_is_tri_level(bt, code, status) ? bt->hsync : 0;

	ad9883_write_pll(adc, bt, &err);
	ad9883_write(adc, AD9883_HSOUT_WIDTH,
		     clamp_t(u32, bt->hsync, 1, U8_MAX), &err);

	/* The middle half of the back porch is clear of both its edges. */
	ad9883_write(adc, AD9883_CLAMP_PLACEMENT,
		     clamp_t(u32, positive_lobe + bt->hbackporch / 4, 1, U8_MAX),
		     &err);
	ad9883_write(adc, AD9883_CLAMP_DURATION,
		     clamp_t(u32, bt->hbackporch / 2, 1, U8_MAX), &err);
	ad9883_update(adc, AD9883_SOG, AD9883_SOG_MIDSCALE(0) |
		      AD9883_SOG_MIDSCALE(2),
		      code != MEDIA_BUS_FMT_RGB888_1X24, &err);

	/*
	 * Equalizing and copy-protection pulses may be anywhere in vertical
	 * blanking, so coast through it all. A separated Vsync comes late,
	 * which takes a line more before it and leaves a line less after.
	 */
	ad9883_write(adc, AD9883_PRE_COAST,
		     min_t(u32, bt->vfrontporch + 1, U8_MAX), &err);
	ad9883_write(adc, AD9883_POST_COAST,
		     clamp_t(u32, bt->vbackporch, 1, U8_MAX) - 1, &err);

	ad9883_update(adc, AD9883_FORMAT, AD9883_FORMAT_444,
		      code != MEDIA_BUS_FMT_YUYV8_1X16, &err);
	if (err)
		return err;

	adc->timings = *timings;
	adc->code = code;
	adc->sync_clocks = bt->hsync + positive_lobe;
	ad9883_unsettle(adc);
	return 0;
}

/* The chip has no reset pin, so nothing is taken for granted. */
int ad9883_init_chip(struct ad9883 *adc)
{
	static const struct v4l2_dv_timings vga = V4L2_DV_BT_DMT_640X480P60;
	const u8 threshold = (AD9883_SOG_MAX_MV - AD9883_SLICE_MV) /
			     AD9883_SOG_STEP_MV;
	int err = 0;

	/* No overrides: the chip picks the active sync and its polarity. */
	ad9883_write(adc, AD9883_SYNC,
		     AD9883_SYNC_HSYNC_HIGH | AD9883_SYNC_VSOUT_TRUE, &err);
	ad9883_write(adc, AD9883_CONTROL, AD9883_CONTROL_CLAMP_LOW |
		     AD9883_CONTROL_COAST_ON_VSYNC | AD9883_CONTROL_COAST_HIGH |
		     AD9883_CONTROL_ALLOW_SEEK | AD9883_CONTROL_POWER_ON, &err);
	ad9883_write(adc, AD9883_SOG,
		     FIELD_PREP(AD9883_SOG_THRESHOLD, threshold), &err);
	ad9883_write(adc, AD9883_SEPARATOR,
		     AD9883_SEPARATE_NS / AD9883_SEPARATOR_STEP_NS, &err);
	if (!err)
		err = ad9883_configure(adc, &vga, MEDIA_BUS_FMT_RGB888_1X24);
	return err ?: v4l2_ctrl_handler_setup(&adc->controls);
}
