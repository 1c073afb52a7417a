/* SPDX-License-Identifier: GPL-2.0-or-later OR MIT */
/* Touches no hardware, so that the tests of auto-adjust run it on the host. */
#ifndef VIDADC_GUESS_H
#define VIDADC_GUESS_H

#include "digitizer-commands.h"

/* What the card and the chip can measure of a signal */
struct vidadc_sync {
	struct digitizer_line_sync line;
	u32 field_half_lines, vsync_half_lines;
	u32 polarities;
};

/* @bt must be all zero. */
void vidadc_guess(const struct vidadc_sync *sync,
		  const struct v4l2_bt_timings_cap *cap,
		  struct v4l2_bt_timings *bt);

#endif
