/* SPDX-License-Identifier: GPL-2.0-or-later OR MIT */
/*
 * The arithmetic from timings and controls to register values. It touches no
 * hardware, so that the tests of auto-adjust can run it on the host.
 */
#ifndef AD9883_SETTINGS_H
#define AD9883_SETTINGS_H

#include <linux/videodev2.h>

#include "digitizer-commands.h"

#define AD9883_VCO_RANGES	4
#define AD9883_MIN_CLOCK_HZ	12000000
/* A slower source is sampled 2 or 4 times a pixel; its clock may be 1% slow. */
#define AD9883_MAX_OVERSAMPLING	4
#define AD9883_MIN_PIXEL_HZ \
	(AD9883_MIN_CLOCK_HZ / AD9883_MAX_OVERSAMPLING / 100 * 99)
#define AD9883_MIN_LINE_CLOCKS	222
#define AD9883_MAX_LINE_CLOCKS	4096
#define AD9883_LATENCY_CLOCKS	4
#define AD9883_PHASES		32
#define AD9883_MIN_RANGE_MV	500
#define AD9883_MAX_RANGE_MV	1000
#define AD9883_MAX_OFFSET_CODES	63
#define AD9883_WHITE_MV		700
#define AD9883_CONTRAST_UNITY	128

/* Above the sync tip. Sync is 300 mV deep, but old sources give less than half. */
#define AD9883_SLICE_MV		80
#define AD9883_SLICE_THRESHOLD \
	((AD9883_SOG_MAX_MV - AD9883_SLICE_MV) / AD9883_SOG_STEP_MV)

struct ad9883_variant {
	u8 vco_top_mhz[AD9883_VCO_RANGES];
	u8 neutral_offset;
	/* What one count of an offset register is worth */
	u16 offset_step_millicodes;
	u8 offset_mask;
	/* What the unused bits of FORMAT must be */
	u8 format_bits;
	u8 last_register;
};

extern const struct ad9883_variant ad9883a_variant, mst9883_variant,
				   cat9883c_variant;

struct ad9883_settings {
	u32 samples_per_pixel, line_clocks;
	/* Pixels from HSOUT's leading edge to the picture's first on the pins */
	u32 left;
	u8 vco_range, pump, hsout_width, clamp_placement, clamp_duration;
	u8 separator, pre_coast, post_coast;
	/* Has a width if the chip cannot time the clamp itself */
	struct digitizer_clamp clamp_pin;
};

u32 ad9883_samples_per_pixel(const struct v4l2_bt_timings *bt);
u8 ad9883_separator(const struct digitizer_line_sync *sync);
/* @sync is all zero if nobody has measured it. */
void ad9883_compute_settings(const struct ad9883_variant *variant,
			     const struct v4l2_bt_timings *bt,
			     const struct digitizer_line_sync *sync,
			     bool tri_level, struct ad9883_settings *settings);

u8 ad9883_gain_value(u32 gain, u32 contrast);
u8 ad9883_offset_value(const struct ad9883_variant *variant, int codes);

#endif
