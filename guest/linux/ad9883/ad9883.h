/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef AD9883_H
#define AD9883_H

#include <linux/jiffies.h>
#include <linux/regmap.h>

#include "ad9883/regs.h"
#include "ad9883/settings.h"
#include "digitizer.h"

#define AD9883_CHANNELS		3
#define AD9883_SDTV_MAX_LINES	576
#define AD9883_422_BUS_BITS	16
#define AD9883_444_BUS_BITS	24

/* For the PLL and then the clamp, after either was disturbed */
#define AD9883_SETTLE_MS	60
#define AD9883_AUTOSUSPEND_MS	2000

struct ad9883 {
	struct digitizer chip;
	struct regmap *regmap;
	const struct ad9883_variant *variant;
	struct v4l2_dv_timings_cap cap;
	/* The registers, while the system sleeps */
	u8 saved[AD9883_FORMAT + 1];

	/* The handler's lock also protects everything below it. */
	struct v4l2_ctrl_handler controls;
	struct v4l2_ctrl *phase, *brightness, *contrast;
	struct v4l2_ctrl *gain[AD9883_CHANNELS], *offset[AD9883_CHANNELS];
	struct v4l2_dv_timings timings;
	u32 code;
	/* All zero under a bridge that measures nothing */
	struct digitizer_line_sync line_sync;
	struct ad9883_settings settings;
	/* Each of these keeps the chip awake. */
	bool powered, streaming;
	unsigned long settled_jiffies;
};

static inline struct ad9883 *to_ad9883(struct v4l2_subdev *sd)
{
	return container_of(sd, struct ad9883, chip.sd);
}

/* Does nothing once *err is set, so a run of writes needs one check. */
static inline void ad9883_write(struct ad9883 *adc, u8 reg, u8 value,
				int *err)
{
	if (!*err)
		*err = regmap_write(adc->regmap, reg, value);
}

static inline void ad9883_update(struct ad9883 *adc, u8 reg, u8 mask, bool set,
				 int *err)
{
	if (!*err)
		*err = regmap_update_bits(adc->regmap, reg, mask,
					  set ? mask : 0);
}

static inline void ad9883_unsettle(struct ad9883 *adc)
{
	WRITE_ONCE(adc->settled_jiffies,
		   jiffies + msecs_to_jiffies(AD9883_SETTLE_MS));
}

/* setup.c */
int ad9883_init_chip(struct ad9883 *adc);
int ad9883_write_all(struct ad9883 *adc);
int ad9883_configure(struct ad9883 *adc, const struct v4l2_dv_timings *timings,
		     u32 code);
int ad9883_follow_line_sync(struct ad9883 *adc,
			    const struct digitizer_line_sync *sync);

/* controls.c */
int ad9883_init_controls(struct ad9883 *adc);
int ad9883_undo_reset(struct ad9883 *adc);
void ad9883_write_offsets(struct ad9883 *adc, int brightness, int *err);
void ad9883_write_controls(struct ad9883 *adc, int *err);

/* power.c */
extern const struct dev_pm_ops ad9883_pm_ops;
void ad9883_enable_pm(struct ad9883 *adc);
void ad9883_disable_pm(struct ad9883 *adc);
int ad9883_keep_awake(struct ad9883 *adc, bool *reason, bool awake);
void ad9883_await_settled(struct ad9883 *adc);

/* subdev.c */
extern const struct v4l2_subdev_ops ad9883_ops;
int ad9883_fix_vsout(struct ad9883 *adc);

#endif
