/* SPDX-License-Identifier: GPL-2.0-or-later OR MIT */
/*
 * What a bridge and a digitizer tell each other that V4L2 has no operation
 * for. These go through the core operation "command", and are all optional.
 */
#ifndef DIGITIZER_COMMANDS_H
#define DIGITIZER_COMMANDS_H

#include <linux/ioctl.h>
#include <linux/kernel.h>
#include <linux/videodev2.h>

/* As measured on the raw sync that the chip passes on */
struct digitizer_line_sync {
	u32 line_ps, hsync_ps;
	/* Some of the pulses are Vsync's. */
	bool composite;
};

/* An active-low pulse, in clocks from the leading edge of the line pulse */
struct digitizer_clamp {
	u32 start, width;
};

/*
 * The chip may need this before it can find Vsync. A bridge that sends it must
 * also drive the chip's CLAMP pin as DIGITIZER_G_CLAMP asks.
 */
#define DIGITIZER_S_LINE_SYNC	_IOW('d', 0, struct digitizer_line_sync)
/* For the timings in force. The width is 0 if the chip needs no pulse. */
#define DIGITIZER_G_CLAMP	_IOR('d', 1, struct digitizer_clamp)

/*
 * DV timings have no negative back porch. So a source whose Hsync runs on into
 * the picture is described with a shorter Hsync than it has.
 */
static inline bool
digitizer_picture_starts_in_hsync(const struct v4l2_bt_timings *bt,
				  const struct digitizer_line_sync *sync)
{
	/* Rounding may make Hsync a clock shorter, and that is no such case. */
	return (u64)(bt->hsync + bt->hbackporch / 2 + 2) * sync->line_ps <
	       (u64)V4L2_DV_BT_FRAME_WIDTH(bt) * sync->hsync_ps;
}

#endif
