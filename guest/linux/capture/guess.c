// SPDX-License-Identifier: GPL-2.0-or-later OR MIT
/*
 * Timings for a signal of no standard: a 4:3 picture with the usual blanking,
 * which an application can refine from captured frames.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/units.h>

#include "capture/guess.h"

#define CHARACTER_CELL		8
#define ACTIVE_PERCENT		78
#define VBLANK_PERCENT		5
/* A source with few lines may still have many pixels in each. */
#define LEAST_CLOCK_HZ		12000000

static void vidadc_guess_lines(const struct vidadc_sync *sync,
			       struct v4l2_bt_timings *bt)
{
	u32 lines = sync->field_half_lines / 2;
	u32 vsync = clamp_t(u32, sync->vsync_half_lines / 2, 1, lines / 4);
	u32 field_height = min(lines - vsync - 2,
			       lines * (100 - VBLANK_PERCENT) / 100);

	bt->interlaced = sync->field_half_lines % 2;
	bt->height = field_height << bt->interlaced;
	bt->vfrontporch = 1;
	bt->vsync = vsync;
	bt->vbackporch = lines - field_height - vsync - bt->vfrontporch;
	if (bt->interlaced) {
		bt->il_vfrontporch = bt->vfrontporch;
		bt->il_vsync = bt->vsync;
		bt->il_vbackporch = bt->vbackporch + 1;
		bt->flags = V4L2_DV_FL_HALF_LINE;
	}
}

void vidadc_guess(const struct vidadc_sync *sync,
		  const struct v4l2_bt_timings_cap *cap,
		  struct v4l2_bt_timings *bt)
{
	const struct digitizer_line_sync *line = &sync->line;
	u32 line_hz = DIV_ROUND_CLOSEST_ULL(PICO, line->line_ps);
	u64 least_hz = max_t(u64, cap->min_pixelclock, LEAST_CLOCK_HZ);
	u32 line_clocks, porches;

	vidadc_guess_lines(sync, bt);
	line_clocks = clamp_t(u32, bt->height * 4 / 3 * 100 / ACTIVE_PERCENT,
			      div_u64(least_hz, line_hz) + 1,
			      div_u64(cap->max_pixelclock, line_hz));
	bt->polarities = sync->polarities;
	bt->pixelclock = (u64)line_clocks * line_hz;
	bt->hsync = DIV_ROUND_CLOSEST_ULL((u64)line->hsync_ps * line_clocks,
					  line->line_ps);
	bt->width = rounddown(min(line_clocks * ACTIVE_PERCENT / 100,
				  (line_clocks - bt->hsync) * 9 / 10),
			      CHARACTER_CELL);
	porches = line_clocks - bt->width - bt->hsync;
	bt->hfrontporch = porches / 4;
	bt->hbackporch = porches - bt->hfrontporch;
}
