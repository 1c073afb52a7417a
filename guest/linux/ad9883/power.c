// SPDX-License-Identifier: GPL-2.0-or-later
/* Powers the 9883 down while it is idle, and restores it after a system sleep. */

#include <linux/pm_runtime.h>

#include "ad9883.h"

static int ad9883_set_powered(struct device *dev, bool powered)
{
	struct ad9883 *adc = to_ad9883(dev_get_drvdata(dev));
	int err = 0;

	ad9883_update(adc, AD9883_CONTROL, AD9883_CONTROL_POWER_ON, powered,
		      &err);
	ad9883_unsettle(adc);
	return err;
}

/* Sets one of the reasons to be awake. Bridges need not pair their calls. */
int ad9883_keep_awake(struct ad9883 *adc, bool *reason, bool awake)
{
	struct device *dev = adc->chip.sd.dev;
	int err = 0;

	if (*reason == awake)
		return 0;
	if (awake) {
		err = pm_runtime_resume_and_get(dev);
	} else {
		pm_runtime_mark_last_busy(dev);
		pm_runtime_put_autosuspend(dev);
	}

	/* Or runtime PM would give up on the chip for good. */
	if (err)
		pm_runtime_set_suspended(dev);
	else
		*reason = awake;
	return err;
}

void ad9883_await_settled(struct ad9883 *adc)
{
	unsigned long left = READ_ONCE(adc->settled_jiffies) - jiffies;

	if (left <= msecs_to_jiffies(AD9883_SETTLE_MS))
		schedule_timeout_uninterruptible(left);
}

/* For a chip that is powered, and stays so for the delay at least */
void ad9883_enable_pm(struct ad9883 *adc)
{
	struct device *dev = adc->chip.sd.dev;

	pm_runtime_set_active(dev);
	pm_runtime_get_noresume(dev);
	pm_runtime_set_autosuspend_delay(dev, AD9883_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_enable(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_put_autosuspend(dev);
}

/* Leaves the chip powered down, whatever the bridge was doing with it. */
void ad9883_disable_pm(struct ad9883 *adc)
{
	struct device *dev = adc->chip.sd.dev;

	pm_runtime_disable(dev);
	ad9883_keep_awake(adc, &adc->powered, false);
	ad9883_keep_awake(adc, &adc->streaming, false);
	pm_runtime_dont_use_autosuspend(dev);
	ad9883_set_powered(dev, false);
	pm_runtime_set_suspended(dev);
}

static int ad9883_runtime_suspend(struct device *dev)
{
	/* The chip then counts as still awake, and not as broken. */
	return ad9883_set_powered(dev, false) ? -EAGAIN : 0;
}

static int ad9883_runtime_resume(struct device *dev)
{
	return ad9883_set_powered(dev, true);
}

/*
 * The registers are saved as they are, so what user space has tuned survives,
 * and so does the power bit that runtime PM counts on.
 */
static int ad9883_suspend(struct device *dev)
{
	struct ad9883 *adc = to_ad9883(dev_get_drvdata(dev));

	return regmap_bulk_read(adc->regmap, 0, adc->saved, sizeof(adc->saved)) ?:
	       ad9883_set_powered(dev, false);
}

static int ad9883_resume(struct device *dev)
{
	struct ad9883 *adc = to_ad9883(dev_get_drvdata(dev));
	int err = 0;
	u8 reg;

	for (reg = AD9883_DIVIDER_MSB; reg < sizeof(adc->saved); reg++)
		if (reg != AD9883_STATUS)
			ad9883_write(adc, reg, adc->saved[reg], &err);
	ad9883_unsettle(adc);
	if (adc->streaming)
		ad9883_await_settled(adc);
	return err;
}

const struct dev_pm_ops ad9883_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(ad9883_suspend, ad9883_resume)
	RUNTIME_PM_OPS(ad9883_runtime_suspend, ad9883_runtime_resume, NULL)
};
