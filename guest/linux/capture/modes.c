// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Names a mode from its sync. Analog video carries no pixel clock, so the
 * width can only be looked up, or guessed.
 */

#include <linux/math64.h>
#include <linux/time64.h>
#include <linux/v4l2-dv-timings.h>

#include "vidadc.h"

#define PPM			1000000
/* VESA allows a clock 0.5% off, and 59.94 Hz for 60 adds 0.1%. */
#define LINE_TOLERANCE_PPM	7000
/* As a share of the line */
#define HSYNC_TOLERANCE_PPM	4000
/* Hsync rounded to whole clocks */
#define HSYNC_ROUNDING_PPM	1500
#define TWIN_DISTANCE		10

#define HPOS V4L2_DV_HSYNC_POS_POL
#define VPOS V4L2_DV_VSYNC_POS_POL

#define PROGRESSIVE(khz, w, hfp, hs, hbp, h, vfp, vs, vbp, pol, std) {	\
	.type = V4L2_DV_BT_656_1120,					\
	V4L2_INIT_BT_TIMINGS(w, h, 0, pol, (khz) * 1000, hfp, hs, hbp,	\
			     vfp, vs, vbp, 0, 0, 0, std, 0)		\
}

/* V4L2 has no name for these standards, and DMT is the nearest. */
#define PC(khz, w, hfp, hs, hbp, h, vfp, vs, vbp, pol)			\
	PROGRESSIVE(khz, w, hfp, hs, hbp, h, vfp, vs, vbp, pol,		\
		    V4L2_DV_BT_STD_DMT)

#define CTA(khz, w, hfp, hs, hbp, h, vfp, vs, vbp, pol)			\
	PROGRESSIVE(khz, w, hfp, hs, hbp, h, vfp, vs, vbp, pol,		\
		    V4L2_DV_BT_STD_CEA861)

/* Takes the vertical porches and sync of both fields. */
#define CTA_I(khz, w, hfp, hs, hbp, h, pol, vertical...) {		\
	.type = V4L2_DV_BT_656_1120,					\
	V4L2_INIT_BT_TIMINGS(w, h, 1, pol, (khz) * 1000, hfp, hs, hbp,	\
			     vertical, V4L2_DV_BT_STD_CEA861,		\
			     V4L2_DV_FL_HALF_LINE)			\
}

enum { MODE_240P, MODE_288P };

/*
 * What the kernel's presets lack. TV modes that repeat their pixels are left
 * out, since they have the sync of a narrower one.
 */
static const struct v4l2_dv_timings vidadc_extra_modes[] = {
	[MODE_240P] = CTA(13500, 720, 19, 62, 57, 240, 4, 3, 15, 0),
	[MODE_288P] = CTA(13500, 720, 12, 63, 69, 288, 2, 3, 19, 0),
	/* The VGA's text and graphics, which only their pixels tell apart */
	PC(28322, 720, 18, 108, 54, 400, 12, 2, 35, VPOS),
	PC(25175, 640, 16, 96, 48, 400, 12, 2, 35, VPOS),
	PC(25175, 640, 16, 96, 48, 350, 37, 2, 60, HPOS),
	PC(28322, 720, 18, 108, 54, 350, 37, 2, 60, HPOS),
	/* EDID's established timings that are not in DMT */
	PC(35500, 720, 18, 108, 54, 400, 12, 2, 35, VPOS),
	PC(30240, 640, 64, 64, 96, 480, 3, 3, 39, 0),
	PC(57284, 832, 32, 64, 224, 624, 1, 3, 39, 0),
	PC(100000, 1152, 48, 128, 128, 870, 3, 3, 39, HPOS | VPOS),
	/* A row of the 9883's data sheets */
	PC(85500, 1024, 24, 96, 192, 768, 1, 3, 28, HPOS | VPOS),
	CTA(54000, 720, 16, 62, 60, 480, 9, 6, 30, 0),
	CTA(108000, 720, 16, 62, 60, 480, 9, 6, 30, 0),
	CTA(54000, 720, 12, 64, 68, 576, 5, 5, 39, 0),
	CTA(108000, 720, 12, 64, 68, 576, 5, 5, 39, 0),
	CTA(90000, 1280, 960, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(148500, 1280, 440, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(148500, 1280, 110, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(59400, 1680, 1228, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(59400, 1680, 700, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(99000, 1680, 810, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(82500, 1680, 260, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(99000, 1680, 260, 40, 220, 720, 5, 5, 20, HPOS | VPOS),
	CTA(148500, 1920, 638, 44, 148, 1080, 4, 5, 36, HPOS | VPOS),
	CTA(99000, 2560, 998, 44, 148, 1080, 4, 5, 11, HPOS | VPOS),
	CTA(90000, 2560, 448, 44, 148, 1080, 4, 5, 36, HPOS | VPOS),
	CTA(118800, 2560, 768, 44, 148, 1080, 4, 5, 36, HPOS | VPOS),
	CTA_I(54000, 1440, 38, 124, 114, 480, 0, 4, 3, 15, 4, 3, 16),
	CTA_I(108000, 1440, 38, 124, 114, 480, 0, 4, 3, 15, 4, 3, 16),
	CTA_I(54000, 1440, 24, 126, 138, 576, 0, 2, 3, 19, 2, 3, 20),
	CTA_I(108000, 1440, 24, 126, 138, 576, 0, 2, 3, 19, 2, 3, 20),
	CTA_I(148500, 1920, 528, 44, 148, 1080, HPOS | VPOS, 2, 5, 15, 2, 5, 16),
	CTA_I(148500, 1920, 88, 44, 148, 1080, HPOS | VPOS, 2, 5, 15, 2, 5, 16),
};

/* Walks the kernel's presets and then ours; NULL starts and ends the walk. */
static const struct v4l2_dv_timings *
vidadc_next_mode(const struct v4l2_dv_timings *mode)
{
	if (!mode)
		return v4l2_dv_timings_presets;
	if (++mode == vidadc_extra_modes + ARRAY_SIZE(vidadc_extra_modes))
		return NULL;
	return mode->bt.width ? mode : vidadc_extra_modes;
}

/* How far a mode's sync is from the measured one, or U32_MAX for too far */
static u32 vidadc_distance(const struct vidadc_sync *sync,
			   const struct v4l2_bt_timings *bt)
{
	u32 line_clocks = V4L2_DV_BT_FRAME_WIDTH(bt);
	u32 half_lines = V4L2_DV_BT_FRAME_HEIGHT(bt) * (bt->interlaced ? 1 : 2);
	s64 line_ps = div64_u64(line_clocks * PSEC_PER_SEC, bt->pixelclock);
	const struct digitizer_line_sync *line = &sync->line;
	s64 line_ppm = div_s64((line_ps - line->line_ps) * PPM, line->line_ps);
	s64 hsync_ppm = (s64)div_u64((u64)line->hsync_ps * PPM, line->line_ps) -
			(s64)div_u64((u64)bt->hsync * PPM, line_clocks);
	int vsync_off = abs((int)(sync->vsync_half_lines - 2 * bt->vsync));
	u32 wrong_polarities = sync->polarities ^ bt->polarities;

	/* A sync separator blurs the width of Vsync. */
	if (half_lines != sync->field_half_lines ||
	    abs(line_ppm) > LINE_TOLERANCE_PPM ||
	    abs(hsync_ppm) > HSYNC_TOLERANCE_PPM ||
	    vsync_off > (line->composite ? 2 : 1))
		return U32_MAX;

	/*
	 * A clock error leaves Hsync's share of the line alone, so that counts
	 * most. Sources take liberties with polarity, so it only breaks ties.
	 */
	if (line->composite)
		wrong_polarities &= HPOS;
	return abs(hsync_ppm) + abs(line_ppm) / 16 + 100 * vsync_off +
	       100 * hweight32(wrong_polarities);
}

bool vidadc_fits_as_well(const struct vidadc_sync *sync,
			 const struct v4l2_dv_timings *timings,
			 const struct v4l2_dv_timings *rival)
{
	const struct v4l2_bt_timings *bt = &timings->bt;
	struct vidadc_sync as_described = *sync;
	u32 distance;

	if (digitizer_picture_starts_in_hsync(bt, &sync->line))
		as_described.line.hsync_ps =
			div_u64((u64)sync->line.line_ps * bt->hsync,
				V4L2_DV_BT_FRAME_WIDTH(bt));
	distance = vidadc_distance(&as_described, bt);
	return distance != U32_MAX &&
	       distance <= (u64)vidadc_distance(sync, &rival->bt) +
			   HSYNC_ROUNDING_PPM;
}

static bool vidadc_look_up(const struct vidadc_sync *sync,
			   struct v4l2_dv_timings *timings)
{
	const struct v4l2_dv_timings *mode = NULL;
	u32 best = U32_MAX;

	while ((mode = vidadc_next_mode(mode))) {
		u32 distance = vidadc_distance(sync, &mode->bt);

		/* Of modes that only rounding sets apart, the first stands. */
		if (distance != U32_MAX && distance + TWIN_DISTANCE < best) {
			best = distance;
			*timings = *mode;
		}
	}
	return best != U32_MAX;
}

/* The formulas answer for nearly any sync, so Hsync's width must agree too. */
static bool vidadc_calculate(const struct vidadc_sync *sync, u32 line_hz,
			     struct v4l2_dv_timings *timings)
{
	static const struct v4l2_fract aspects[] = {
		{ 4, 3 }, { 16, 9 }, { 16, 10 }, { 5, 4 },
	};
	static const struct v4l2_dv_timings_cap any = {
		.type = V4L2_DV_BT_656_1120,
		V4L2_INIT_BT_TIMINGS(1, U16_MAX, 1, U16_MAX, 1, U32_MAX, 0,
				     V4L2_DV_BT_CAP_PROGRESSIVE |
				     V4L2_DV_BT_CAP_CUSTOM)
	};
	u32 lines = sync->field_half_lines / 2;
	u32 vsync = sync->vsync_half_lines / 2;
	struct v4l2_dv_timings candidate;
	u32 distance, best = U32_MAX;
	int i;

	if (v4l2_detect_cvt(lines, line_hz, vsync, 0, sync->polarities, false,
			    &any, timings) &&
	    vidadc_distance(sync, &timings->bt) != U32_MAX)
		return true;

	for (i = 0; i < ARRAY_SIZE(aspects); i++) {
		if (!v4l2_detect_gtf(lines, line_hz, vsync, sync->polarities,
				     false, aspects[i], &any, &candidate))
			continue;
		distance = vidadc_distance(sync, &candidate.bt);
		if (distance < best) {
			best = distance;
			*timings = candidate;
		}
	}
	return best != U32_MAX;
}

/* Fills in the timings even if it returns -ERANGE. */
int vidadc_identify(const struct vidadc_sync *sync,
		    const struct v4l2_dv_timings_cap *cap,
		    struct v4l2_dv_timings *timings)
{
	u32 line_hz = DIV_ROUND_CLOSEST_ULL(PSEC_PER_SEC, sync->line.line_ps);

	if (!vidadc_look_up(sync, timings) &&
	    !vidadc_calculate(sync, line_hz, timings)) {
		memset(timings, 0, sizeof(*timings));
		timings->type = V4L2_DV_BT_656_1120;
		vidadc_guess(sync, &cap->bt, &timings->bt);
	}
	return v4l2_valid_dv_timings(timings, cap, NULL, NULL) ? 0 : -ERANGE;
}

int vidadc_enum_timings(struct vidadc_video *video,
			struct v4l2_enum_dv_timings *timings)
{
	const struct v4l2_dv_timings *mode = NULL;
	u32 index = 0;

	if (video->chip_lists_modes) {
		timings->pad = 0;
		return v4l2_subdev_call(video->sd, pad, enum_dv_timings, timings);
	}
	while ((mode = vidadc_next_mode(mode))) {
		if (v4l2_valid_dv_timings(mode, &video->cap, NULL, NULL) &&
		    index++ == timings->index) {
			timings->timings = *mode;
			return 0;
		}
	}
	return -EINVAL;
}

/* Adds the standards and flags of a known mode. */
void vidadc_complete_timings(struct v4l2_dv_timings *timings)
{
	const struct v4l2_dv_timings *mode = NULL;

	memset(timings->bt.reserved, 0, sizeof(timings->bt.reserved));
	while ((mode = vidadc_next_mode(mode))) {
		if (v4l2_match_dv_timings(timings, mode, 0, false)) {
			u32 reduced = timings->bt.flags & V4L2_DV_FL_REDUCED_FPS;

			*timings = *mode;
			if (mode->bt.flags & V4L2_DV_FL_CAN_REDUCE_FPS)
				timings->bt.flags |= reduced;
			return;
		}
	}
}

void vidadc_tv_timings(v4l2_std_id std, bool interlaced,
		       struct v4l2_dv_timings *timings)
{
	static const struct v4l2_dv_timings i480 = V4L2_DV_BT_CEA_720X480I59_94;
	static const struct v4l2_dv_timings i576 = V4L2_DV_BT_CEA_720X576I50;

	if (std & V4L2_STD_625_50)
		*timings = interlaced ? i576 : vidadc_extra_modes[MODE_288P];
	else
		*timings = interlaced ? i480 : vidadc_extra_modes[MODE_240P];
}
