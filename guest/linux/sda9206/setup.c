// SPDX-License-Identifier: GPL-2.0-or-later
/* Computes the SDA 9206's registers from the standard and the bus. */

#include <linux/bitfield.h>
#include <linux/delay.h>

#include "sda9206.h"

#define SDA9206_HSYNC_CLOCKS	64
#define SDA9206_LOCK_POLL_MS	20
#define SDA9206_LOCK_POLLS	15

const struct sda9206_norm sda9206_625 = {
	.std = V4L2_STD_625_50,
	.line_clocks = 864,
	.first_clock = 132,
	.first_line = 22,
	.field_lines = 288,
};

const struct sda9206_norm sda9206_525 = {
	.std = V4L2_STD_525_60,
	.line_clocks = 858,
	.first_clock = 119,
	.first_line = 18,
	.field_lines = 240,
	.sync_bits = SDA9206_SYNC_HPLL,
	.mode_bits = SDA9206_MODE_VF,
};

/* A read takes no subaddress, and always starts with the status bytes. */
static int sda9206_fetch_status(struct sda9206 *adc)
{
	struct i2c_client *client = v4l2_get_subdevdata(&adc->chip.sd);
	u8 bytes[2];
	int got = i2c_master_recv(client, bytes, sizeof(bytes));

	if (got != sizeof(bytes))
		return got < 0 ? got : -EIO;
	return bytes[1] << 8 | bytes[0];
}

/* Returns status byte 0, with byte 1 above it. Undoes a reset that it tells of. */
int sda9206_read_status(struct sda9206 *adc)
{
	int status, err = 0;

	mutex_lock(adc->controls.lock);
	status = sda9206_fetch_status(adc);
	if (status >= 0 &&
	    (adc->lost_registers || (status & SDA9206_STATUS0_POR))) {
		err = sda9206_init_chip(adc);
		adc->lost_registers = err;
	}
	mutex_unlock(adc->controls.lock);
	return err ?: status;
}

/* Gives the PLL time to lock; a poor signal is captured all the same. */
int sda9206_await_lock(struct sda9206 *adc)
{
	int polls, status;

	for (polls = 0; polls < SDA9206_LOCK_POLLS; polls++) {
		msleep(SDA9206_LOCK_POLL_MS);
		status = sda9206_read_status(adc);
		if (status < 0)
			return status;
		if (status & SDA9206_STATUS0_THRELIM)
			break;
	}
	return 0;
}

int sda9206_write_norm(struct sda9206 *adc, const struct sda9206_norm *norm)
{
	int front_porch = norm->line_clocks - norm->first_clock - SDA9206_WIDTH;
	int back_porch = norm->first_clock - SDA9206_HSYNC_CLOCKS;
	/* The clamp takes the middle half of the back porch. */
	int clamp_start = SDA9206_HSYNC_CLOCKS + back_porch / 4;
	int clamp_stop = clamp_start + back_porch / 2;
	/* All of these times but BLN's stop count backwards from sync. */
	const struct reg_sequence settings[] = {
		{ SDA9206_SYNC,
		  norm->sync_bits | SDA9206_SYNC_SCHW | SDA9206_SYNC_VTHRE },
		{ SDA9206_MODE, norm->mode_bits },
		{ SDA9206_BON, front_porch + SDA9206_BON_BIAS },
		{ SDA9206_BOF, norm->first_clock - SDA9206_BOF_BIAS },
		{ SDA9206_H2ON, (u8)-clamp_start },
		{ SDA9206_H2OF, (u8)-clamp_stop },
	};

	return regmap_multi_reg_write(adc->regmap, settings, ARRAY_SIZE(settings));
}

/* CCIR 656 uses port A alone. */
int sda9206_write_ports(struct sda9206 *adc)
{
	bool narrow = sda9206_is_656(adc);
	u8 output = FIELD_PREP(SDA9206_OUTPUT_FORMAT,
			       narrow ? SDA9206_FORMAT_656 : SDA9206_FORMAT_422);

	if (adc->powered || adc->streaming)
		output |= SDA9206_OUTPUT_OENA | (narrow ? 0 : SDA9206_OUTPUT_OENB);
	return regmap_write(adc->regmap, SDA9206_OUTPUT, output);
}

/* Writes every register that the driver uses, so it also undoes a power cut. */
int sda9206_init_chip(struct sda9206 *adc)
{
	u8 clock = sda9206_is_656(adc) ? SDA9206_CLOCK_27 : SDA9206_CLOCK_13_5;
	const struct reg_sequence settings[] = {
		{ SDA9206_DELAY, FIELD_PREP(SDA9206_DELAY_YD, SDA9206_YD_ALIGNED) },
		{ SDA9206_WINDOW,
		  FIELD_PREP(SDA9206_WINDOW_CGSUP, SDA9206_CGSUP_7_MV) |
		  FIELD_PREP(SDA9206_WINDOW_VWIWI, SDA9206_VWIWI_12_LINES) },
		{ SDA9206_CLOCKS,
		  SDA9206_CLOCKS_OEFB | FIELD_PREP(SDA9206_CLOCKS_S1CL, clock) },
		{ SDA9206_RATE, FIELD_PREP(SDA9206_RATE_INC, SDA9206_INC_15_KHZ) },
		{ SDA9206_HSON, 0 },
		{ SDA9206_FREEZE, 0 },
		{ SDA9206_GAIN_Y,
		  FIELD_PREP(SDA9206_GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB) |
		  FIELD_PREP(SDA9206_GAIN_Y_YAMP, SDA9206_GAIN_6_DB) },
		{ SDA9206_GAIN_UV,
		  FIELD_PREP(SDA9206_GAIN_UV_UAMP, SDA9206_GAIN_6_DB) |
		  FIELD_PREP(SDA9206_GAIN_UV_VAMP, SDA9206_GAIN_6_DB) },
	};
	/* Or the next read would tell of a reset that lies before this. */
	int status = sda9206_fetch_status(adc);

	if (status < 0)
		return status;
	return regmap_multi_reg_write(adc->regmap, settings, ARRAY_SIZE(settings)) ?:
	       sda9206_write_norm(adc, adc->norm) ?: sda9206_write_ports(adc);
}

/* The chip has no power-down. The nearest to it is to turn every output off. */
int sda9206_silence(struct sda9206 *adc)
{
	return regmap_write(adc->regmap, SDA9206_OUTPUT, 0) ?:
	       regmap_write(adc->regmap, SDA9206_CLOCKS, 0);
}
