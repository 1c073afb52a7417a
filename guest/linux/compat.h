/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What differs between the kernels that these build on: Debian's 6.1 and 6.12 */
#ifndef VIDADC_COMPAT_H
#define VIDADC_COMPAT_H

#include <linux/version.h>
#include <media/v4l2-async.h>
#include <media/v4l2-subdev.h>

#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define COMPAT_I2C_PROBE probe_new
#else
#define COMPAT_I2C_PROBE probe
#endif

#if KERNEL_VERSION(6, 6, 0) > LINUX_VERSION_CODE
#define v4l2_async_connection v4l2_async_subdev
#define compat_async_nf_init(nf, v4l2_dev) v4l2_async_nf_init(nf)
#define compat_async_nf_register(nf, v4l2_dev) \
	v4l2_async_nf_register(v4l2_dev, nf)
#else
#define compat_async_nf_init(nf, v4l2_dev) v4l2_async_nf_init(nf, v4l2_dev)
#define compat_async_nf_register(nf, v4l2_dev) v4l2_async_nf_register(nf)
#endif

/* The DV timings operations moved from the video to the pad operations. */
#if KERNEL_VERSION(6, 10, 0) > LINUX_VERSION_CODE
#define COMPAT_TIMINGS_IN_VIDEO_OPS
#define compat_timings_call(sd, op, timings) \
	v4l2_subdev_call(sd, video, op, timings)
#else
#define compat_timings_call(sd, op, timings) \
	v4l2_subdev_call(sd, pad, op, 0, timings)
#endif

#endif
