/* SPDX-License-Identifier: GPL-2.0-or-later OR MIT */
/*
 * Controls of the digitizers and the card that V4L2 has no standard id for.
 * Applications include this file too.
 */
#ifndef DIGITIZER_CONTROLS_H
#define DIGITIZER_CONTROLS_H

#include <linux/v4l2-controls.h>

#define DIGITIZER_CID_BASE		(V4L2_CID_USER_BASE + 0x1f00)

/* Where in a pixel the sample is taken; the range spans one sample's time. */
#define DIGITIZER_CID_PHASE		(DIGITIZER_CID_BASE + 0)

/* In thousandths: at DIGITIZER_GAIN_UNITY, 700 mV spans 255 codes. */
#define DIGITIZER_CID_RED_GAIN		(DIGITIZER_CID_BASE + 1)
#define DIGITIZER_CID_GREEN_GAIN	(DIGITIZER_CID_BASE + 2)
#define DIGITIZER_CID_BLUE_GAIN		(DIGITIZER_CID_BASE + 3)
#define DIGITIZER_GAIN_UNITY		1000

/* In codes; more is brighter. */
#define DIGITIZER_CID_RED_OFFSET	(DIGITIZER_CID_BASE + 4)
#define DIGITIZER_CID_GREEN_OFFSET	(DIGITIZER_CID_BASE + 5)
#define DIGITIZER_CID_BLUE_OFFSET	(DIGITIZER_CID_BASE + 6)

/*
 * Read-only: the tenths of a code that 700 mV spans, on a chip that fills
 * neither the full nor the limited range.
 */
#define DIGITIZER_CID_CODE_SPAN		(DIGITIZER_CID_BASE + 7)
#define DIGITIZER_SPAN_PER_CODE		10

/*
 * Read-only: 1, or 2 or 4 for timings whose pixel clock is too slow for the
 * chip. The bridge keeps the first of each pixel's samples.
 */
#define DIGITIZER_CID_SAMPLES_PER_PIXEL	(DIGITIZER_CID_BASE + 8)

/*
 * A button: the driver writes every register that it relies on, which undoes
 * whatever was written behind its back.
 */
#define DIGITIZER_CID_REWRITE		(DIGITIZER_CID_BASE + 9)

/* The card's: YUV spans 0 to 255, for applications that assume so. */
#define VIDADC_CID_FULL_RANGE		(DIGITIZER_CID_BASE + 0x80)
/* The card's: a button, after which a query again goes by sync alone. */
#define VIDADC_CID_FORGET_TIMINGS	(DIGITIZER_CID_BASE + 0x81)

#endif
