/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Registers that the AD9883A, MST9883 and CAT9883C have in common, named as in
 * hw/ad9883/regs.h.
 */
#ifndef AD9883_REGS_H
#define AD9883_REGS_H

#include <linux/bits.h>

#define AD9883_REVISION			0x00
#define AD9883_DIVIDER_MSB		0x01
#define AD9883_DIVIDER_LSB		0x02	/* latches both */
#define AD9883_DIVIDER			GENMASK(15, 4)	/* of the pair */

#define AD9883_PLL			0x03
#define AD9883_PLL_VCO_RANGE		GENMASK(7, 6)
#define AD9883_PLL_CURRENT		GENMASK(5, 3)

#define AD9883_PHASE			0x04
#define AD9883_PHASE_STEPS		GENMASK(7, 3)

#define AD9883_CLAMP_PLACEMENT		0x05
#define AD9883_CLAMP_DURATION		0x06
#define AD9883_HSOUT_WIDTH		0x07
#define AD9883_GAIN(channel)		(0x08 + (channel))
#define AD9883_OFFSET(channel)		(0x0b + (channel))

#define AD9883_SYNC			0x0e
#define AD9883_SYNC_HSYNC_HIGH		BIT(6)
#define AD9883_SYNC_HSOUT_LOW		BIT(5)
#define AD9883_SYNC_VSOUT_TRUE		BIT(2)

#define AD9883_CONTROL			0x0f
#define AD9883_CONTROL_CLAMP_LOW	BIT(6)
#define AD9883_CONTROL_COAST_ON_VSYNC	BIT(5)
#define AD9883_CONTROL_COAST_HIGH	BIT(3)
#define AD9883_CONTROL_ALLOW_SEEK	BIT(2)
#define AD9883_CONTROL_POWER_ON		BIT(1)

#define AD9883_SOG			0x10
#define AD9883_SOG_THRESHOLD		GENMASK(7, 3)
#define AD9883_SOG_MIDSCALE(channel)	(BIT(2) >> (channel))
#define AD9883_SOG_MAX_MV		330
#define AD9883_SOG_STEP_MV		10

#define AD9883_SEPARATOR		0x11
#define AD9883_SEPARATOR_STEP_NS	200

#define AD9883_PRE_COAST		0x12
#define AD9883_POST_COAST		0x13

#define AD9883_STATUS			0x14
#define AD9883_STATUS_HSYNC		BIT(7)
#define AD9883_STATUS_FROM_SOG		BIT(6)
#define AD9883_STATUS_HSYNC_HIGH	BIT(5)
#define AD9883_STATUS_VSYNC		BIT(4)
#define AD9883_STATUS_VSOUT_HIGH	BIT(2)
#define AD9883_STATUS_SOG		BIT(1)

#define AD9883_FORMAT			0x15
#define AD9883_FORMAT_444		BIT(1)

#endif
