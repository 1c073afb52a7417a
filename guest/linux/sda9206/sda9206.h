/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SDA9206_H
#define SDA9206_H

#include <linux/regmap.h>

#include "digitizer.h"
#include "sda9206/regs.h"

#define SDA9206_WIDTH		720
#define SDA9206_656_BUS_BITS	8
#define SDA9206_422_BUS_BITS	16

struct sda9206_norm {
	v4l2_std_id std;
	u16 line_clocks;
	/* Where the picture starts, from the leading edges of sync and VS */
	u8 first_clock, first_line;
	u16 field_lines;
	u8 sync_bits, mode_bits;
};

struct sda9206 {
	struct digitizer chip;
	struct regmap *regmap;

	/* The handler's lock also protects everything below it. */
	struct v4l2_ctrl_handler controls;
	const struct sda9206_norm *norm;
	/* Each of these keeps the data ports on. */
	bool powered, streaming;
	/* The chip says so only once, and writing them again may fail. */
	bool lost_registers;
};

static inline struct sda9206 *to_sda9206(struct v4l2_subdev *sd)
{
	return container_of(sd, struct sda9206, chip.sd);
}

static inline bool sda9206_is_656(const struct sda9206 *adc)
{
	return adc->chip.bus.bus_width == SDA9206_656_BUS_BITS;
}

/* setup.c */
extern const struct sda9206_norm sda9206_625, sda9206_525;
int sda9206_read_status(struct sda9206 *adc);
int sda9206_await_lock(struct sda9206 *adc);
int sda9206_write_norm(struct sda9206 *adc, const struct sda9206_norm *norm);
int sda9206_write_ports(struct sda9206 *adc);
int sda9206_init_chip(struct sda9206 *adc);
int sda9206_silence(struct sda9206 *adc);

/* subdev.c */
extern const struct v4l2_subdev_ops sda9206_ops;

#endif
