/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What differs between the kernels that the drivers build for, from 6.1 on */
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
#define COMPAT_SUBDEV_MATCHES_BY_ENDPOINT
#define v4l2_async_connection v4l2_async_subdev
#define compat_async_nf_init(nf, v4l2_dev) v4l2_async_nf_init(nf)
#define compat_async_nf_register(nf, v4l2_dev) \
	v4l2_async_nf_register(v4l2_dev, nf)
#else
#define compat_async_nf_init(nf, v4l2_dev) v4l2_async_nf_init(nf, v4l2_dev)
#define compat_async_nf_register(nf, v4l2_dev) v4l2_async_nf_register(nf)
#endif

#if KERNEL_VERSION(6, 8, 0) > LINUX_VERSION_CODE
#define COMPAT_INIT_STATE_IN_PAD_OPS
#define v4l2_subdev_state_get_format(state, pad) (&(state)->pads[pad].try_fmt)
#endif

/* The DV timings operations moved from the video to the pad operations. */
#if KERNEL_VERSION(6, 10, 0) > LINUX_VERSION_CODE
#define COMPAT_TIMINGS_IN_VIDEO_OPS
#define compat_timings_call(sd, op, timings) \
	v4l2_subdev_call(sd, video, op, timings)
#define compat_has_timings_op(sd, op) v4l2_subdev_has_op(sd, video, op)
#else
#define compat_timings_call(sd, op, timings) \
	v4l2_subdev_call(sd, pad, op, 0, timings)
#define compat_has_timings_op(sd, op) v4l2_subdev_has_op(sd, pad, op)
#endif

/* Later, videobuf2 itself drops the queue's lock while it waits. */
#if KERNEL_VERSION(6, 13, 0) > LINUX_VERSION_CODE
#define COMPAT_VB2_NEEDS_WAIT_OPS
#endif

#endif
