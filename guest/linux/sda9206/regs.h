/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The SDA 9206's registers that the driver uses, named as in hw/sda9206/regs.h */
#ifndef SDA9206_REGS_H
#define SDA9206_REGS_H

#include <linux/bits.h>

#define SDA9206_OUTPUT			0x00
#define SDA9206_OUTPUT_FORMAT		GENMASK(5, 4)
#define SDA9206_FORMAT_656		0
#define SDA9206_FORMAT_422		1
#define SDA9206_OUTPUT_OENB		BIT(1)
#define SDA9206_OUTPUT_OENA		BIT(0)

#define SDA9206_DELAY			0x01
#define SDA9206_DELAY_YD		GENMASK(7, 4)	/* of luma */
#define SDA9206_YD_ALIGNED		4

#define SDA9206_WINDOW			0x03
#define SDA9206_WINDOW_CGSUP		GENMASK(3, 2)	/* guard band */
#define SDA9206_CGSUP_7_MV		3
#define SDA9206_WINDOW_VWIWI		GENMASK(1, 0)	/* Vsync window */
#define SDA9206_VWIWI_12_LINES		1

#define SDA9206_CLOCKS			0x04
#define SDA9206_CLOCKS_OEFB		BIT(6)	/* timing pulses on */
#define SDA9206_CLOCKS_S1CL		GENMASK(5, 4)	/* pin CLK1 */
#define SDA9206_CLOCK_13_5		2
#define SDA9206_CLOCK_27		3

#define SDA9206_SYNC			0x05
#define SDA9206_SYNC_SCHW		BIT(6)	/* flywheel */
#define SDA9206_SYNC_HPLL		BIT(5)	/* 858 clocks a line */
#define SDA9206_SYNC_VTHRE		BIT(4)	/* Vsync from 11 us on */

#define SDA9206_MODE			0x06
#define SDA9206_MODE_VF			BIT(4)	/* 525 lines */

#define SDA9206_RATE			0x07
#define SDA9206_RATE_INC		GENMASK(4, 0)
#define SDA9206_INC_15_KHZ		6

/* Start and stop of blanking and of the clamp, and start of the HS pulse */
#define SDA9206_BON			0x08
#define SDA9206_BON_BIAS		7
#define SDA9206_BOF			0x09
#define SDA9206_BOF_BIAS		8
#define SDA9206_H2ON			0x0c
#define SDA9206_H2OF			0x0d
#define SDA9206_HSON			0x0e

#define SDA9206_FREEZE			0x10

#define SDA9206_GAIN_Y			0x11
#define SDA9206_GAIN_Y_SYNAMP		GENMASK(7, 4)
#define SDA9206_GAIN_Y_YAMP		GENMASK(3, 0)
#define SDA9206_GAIN_UV			0x12
#define SDA9206_GAIN_UV_UAMP		GENMASK(7, 4)
#define SDA9206_GAIN_UV_VAMP		GENMASK(3, 0)
#define SDA9206_GAIN_6_DB		6

#define SDA9206_STATUS0_CON		BIT(7)	/* near lock */
#define SDA9206_STATUS0_THRELIM		BIT(6)	/* locked */
#define SDA9206_STATUS0_FFGF		BIT(5)	/* a standard line count */
#define SDA9206_STATUS0_FF		BIT(4)	/* 625 lines */
#define SDA9206_STATUS0_POR		GENMASK(2, 0)	/* reset since the last read */
#define SDA9206_STATUS1_CLIPPED		GENMASK(5, 0)

#endif
