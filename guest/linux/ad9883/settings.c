// SPDX-License-Identifier: GPL-2.0-or-later OR MIT
/* Computes the 9883's PLL, clamp, separator, coast, gain and offset. */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/units.h>

#include "ad9883/regs.h"
#include "ad9883/settings.h"
#include "digitizer-controls.h"

/* The separator's reset value, which suits most standard modes */
#define AD9883_USUAL_SEPARATOR_NS	6400
/* On either side of Vsync, as in BT.470 */
#define AD9883_EQUALIZING_LINES		3
/* No blanking has false pulses further out, and the PLL drifts meanwhile. */
#define AD9883_MAX_COAST_LINES		48
#define AD9883_TV_MAX_LINE_HZ		20000
#define AD9883_PUMP_500_UA		5

const struct ad9883_variant ad9883a_variant = {
	.vco_top_mhz = { 32, 64, 110, 140 },
	.neutral_offset = 0x7e,
	.offset_step_millicodes = 500,
	.offset_mask = GENMASK(7, 1),
	.format_bits = 0xfd,
	.last_register = AD9883_FORMAT,
};

const struct ad9883_variant mst9883_variant = {
	.vco_top_mhz = { 36, 72, 110, 140 },
	.neutral_offset = 0x80,
	.offset_step_millicodes = 615,
	.offset_mask = GENMASK(7, 0),
	.last_register = AD9883_FORMAT,
};

const struct ad9883_variant cat9883c_variant = {
	.vco_top_mhz = { 32, 64, 110, 150 },
	.neutral_offset = 0x7e,
	.offset_step_millicodes = 500,
	.offset_mask = GENMASK(7, 1),
	.format_bits = 0xfd,
	.last_register = CAT9883_OUTPUT,
};

/* A power of two, since that is what a bridge can skip. */
u32 ad9883_samples_per_pixel(const struct v4l2_bt_timings *bt)
{
	u32 samples = 1;

	while (samples < AD9883_MAX_OVERSAMPLING &&
	       (samples * bt->pixelclock < AD9883_MIN_CLOCK_HZ ||
		samples * V4L2_DV_BT_FRAME_WIDTH(bt) < AD9883_MIN_LINE_CLOCKS))
		samples *= 2;
	return samples;
}

/*
 * Games consoles and home computers may have one short line in each frame, and
 * the PLL must catch up before the picture begins. They have no copy protection.
 */
static bool ad9883_may_be_console(const struct v4l2_bt_timings *bt)
{
	return !bt->standards && !bt->interlaced &&
	       bt->pixelclock <
	       (u64)V4L2_DV_BT_FRAME_WIDTH(bt) * AD9883_TV_MAX_LINE_HZ;
}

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
	       wanted_ua > (pump_ua[pump] + pump_ua[pump + 1]) / 2U)
		pump++;
	return pump;
}

static void ad9883_compute_pll(const struct ad9883_variant *variant,
			       const struct v4l2_bt_timings *bt,
			       struct ad9883_settings *settings)
{
	u32 samples = settings->samples_per_pixel;
	u32 clock_hz = samples * bt->pixelclock;
	u8 range = 0;

	while (range < AD9883_VCO_RANGES - 1 &&
	       clock_hz > variant->vco_top_mhz[range] * HZ_PER_MHZ)
		range++;
	settings->line_clocks = samples * V4L2_DV_BT_FRAME_WIDTH(bt);
	settings->vco_range = range;
	settings->pump = ad9883_pump(clock_hz / settings->line_clocks, clock_hz,
				     range);
	if (ad9883_may_be_console(bt))
		settings->pump = max_t(u8, settings->pump, AD9883_PUMP_500_UA);
}

/*
 * The threshold must be longer than Hsync, and shorter than a broad pulse. In
 * TV's sync that is half a line less Hsync. A source whose Hsync is too long
 * for that has broad pulses of a whole line less Hsync. Tri-level sync, which
 * the measurement cannot tell apart, leaves room for five Hsyncs (SMPTE 274M).
 */
u8 ad9883_separator(const struct digitizer_line_sync *sync)
{
	u32 line_ns = sync->line_ps / KILO, hsync_ns = sync->hsync_ps / KILO;
	u32 span_ns = 4 * hsync_ns < line_ns ? line_ns / 2 : line_ns;
	u32 least_ns = hsync_ns * 5 / 4;
	u32 most_ns = (span_ns - min(hsync_ns, span_ns)) * 7 / 8;
	u32 tri_level_ns = (span_ns - min(5 * hsync_ns, span_ns)) * 7 / 8;
	u32 ns = span_ns / 2;

	if (least_ns < tri_level_ns)
		most_ns = tri_level_ns;
	if (least_ns < most_ns)
		ns = clamp_t(u32, AD9883_USUAL_SEPARATOR_NS, least_ns, most_ns);
	return clamp_t(u32, DIV_ROUND_UP(ns, AD9883_SEPARATOR_STEP_NS), 1,
		       U8_MAX);
}

/*
 * Equalizing and copy-protection pulses may be anywhere in vertical blanking,
 * so coast through it all, and through the usual equalizing pulses even if the
 * window takes them in. A separated Vsync comes late, which takes a line more
 * before it and leaves a line less after.
 */
static void ad9883_compute_coast(const struct v4l2_bt_timings *bt,
				 struct ad9883_settings *settings)
{
	u32 most = ad9883_may_be_console(bt) ? AD9883_EQUALIZING_LINES :
					       AD9883_MAX_COAST_LINES;

	settings->pre_coast = clamp_t(u32, bt->vfrontporch,
				      AD9883_EQUALIZING_LINES, most) + 1;
	settings->post_coast = clamp_t(u32, bt->vbackporch,
				       AD9883_EQUALIZING_LINES + 1, most + 1) - 1;
}

/* The middle half of the back porch is clear of both its edges. */
static void ad9883_compute_clamp(const struct v4l2_bt_timings *bt,
				 const struct digitizer_line_sync *sync,
				 u32 positive_lobe,
				 struct ad9883_settings *settings)
{
	u32 samples = settings->samples_per_pixel;
	u32 start = samples * positive_lobe + samples * bt->hbackporch / 4;
	u32 width = samples * bt->hbackporch / 2;

	settings->clamp_placement = clamp_t(u32, start, 1, U8_MAX);
	settings->clamp_duration = clamp_t(u32, width, 1, U8_MAX);

	/* The chip counts from the end of Hsync, which may be in the picture. */
	if (digitizer_picture_starts_in_hsync(bt, sync)) {
		settings->clamp_pin.start = samples * bt->hsync + start;
		settings->clamp_pin.width = settings->clamp_duration;
	}
}

void ad9883_compute_settings(const struct ad9883_variant *variant,
			     const struct v4l2_bt_timings *bt,
			     const struct digitizer_line_sync *sync,
			     bool tri_level, struct ad9883_settings *settings)
{
	/* The slicer sees only the negative lobe, which comes first. */
	u32 positive_lobe = tri_level ? bt->hsync : 0;
	u32 samples = ad9883_samples_per_pixel(bt);
	u32 pixel_ps = div_u64(PICO, bt->pixelclock);
	const struct digitizer_line_sync nominal = {
		.line_ps = pixel_ps * V4L2_DV_BT_FRAME_WIDTH(bt),
		.hsync_ps = pixel_ps * bt->hsync,
		.composite = true,
	};

	*settings = (struct ad9883_settings) {
		.samples_per_pixel = samples,
		.left = bt->hsync + positive_lobe + bt->hbackporch +
			AD9883_LATENCY_CLOCKS / samples,
		.hsout_width = clamp_t(u32, samples * bt->hsync, 1, U8_MAX),
	};
	ad9883_compute_pll(variant, bt, settings);
	ad9883_compute_clamp(bt, sync, positive_lobe, settings);
	if (!sync->line_ps)
		sync = &nominal;
	settings->separator = ad9883_separator(sync);
	if (sync->composite)
		ad9883_compute_coast(bt, settings);
}

/* A wider input range is less gain. */
u8 ad9883_gain_value(u32 gain, u32 contrast)
{
	const u32 span_mv = AD9883_MAX_RANGE_MV - AD9883_MIN_RANGE_MV;
	u32 range_uv = div_u64((u64)AD9883_WHITE_MV * MILLI *
			       DIGITIZER_GAIN_UNITY * AD9883_CONTRAST_UNITY,
			       gain * contrast);

	range_uv = clamp_t(u32, range_uv, AD9883_MIN_RANGE_MV * MILLI,
			   AD9883_MAX_RANGE_MV * MILLI);
	return DIV_ROUND_CLOSEST((range_uv - AD9883_MIN_RANGE_MV * MILLI) *
				 U8_MAX, span_mv * MILLI);
}

/* A larger value is darker. */
u8 ad9883_offset_value(const struct ad9883_variant *variant, int codes)
{
	int counts = DIV_ROUND_CLOSEST(codes * (int)MILLI,
				       (int)variant->offset_step_millicodes);

	return clamp_t(int, variant->neutral_offset - counts, 0, U8_MAX) &
	       variant->offset_mask;
}
