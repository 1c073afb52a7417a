/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bridge driver for the vidadc capture card, which docs/reference/capture.md describes */
#ifndef VIDADC_H
#define VIDADC_H

#include <linux/io.h>
#include <linux/workqueue.h>
#include <media/media-device.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-dv-timings.h>
#include <media/videobuf2-v4l2.h>

#include "capture-regs.h"
#include "capture/guess.h"
#include "compat.h"

#define VIDADC_NAME		"vidadc-capture"
#define VIDADC_MODEL		"vidadc capture card"
#define VIDADC_MAX_INPUTS	2
/* A virtual machine can stall for 100 ms. CREATE_BUFS still gives fewer. */
#define VIDADC_MIN_BUFFERS	8

struct vidadc_card {
	struct v4l2_device v4l2_dev;
	struct media_device media;
	struct v4l2_async_notifier notifier;
	struct device *dev;
	void __iomem *regs;
	/* 0 if the line is not wired */
	int irq;
	/* Only while a chip driver is bound */
	struct vidadc_video *video;
};

struct vidadc_signal {
	/* 0, -ENOLINK, -ENOLCK, or what the chip failed with */
	int err;
	u32 input_status;
	struct vidadc_sync sync;
	/* In place of that, from a chip that detects timings itself */
	struct v4l2_dv_timings detected;
	v4l2_std_id std;
};

/* One way in which the chip can deliver a signal */
struct vidadc_input {
	const char *name;
	u32 code;
	u32 port_format;
	bool ycbcr;
	/* As in BT.1120, unless the chip's driver says otherwise */
	bool limited_range, embeds_syncs;
};

/* The video node. It outlives its chip for as long as it is open. */
struct vidadc_video {
	struct video_device vdev;
	struct media_pad pad;
	struct vidadc_card *card;

	/* Serializes file operations and the signal watch. */
	struct mutex lock;
	/* NULL once unbound; from then on the hardware is out of bounds. */
	struct v4l2_subdev *sd;
	unsigned int users;

	const struct vidadc_input *inputs[VIDADC_MAX_INPUTS];
	unsigned int input_count, input;
	/* 0 if the chip takes DV timings instead of TV standards */
	v4l2_std_id std;
	struct v4l2_dv_timings_cap cap;
	/* The chip's driver states no limits, but lists the modes that it takes. */
	bool chip_lists_modes;
	struct v4l2_dv_timings timings;
	/* The signal that was there when an application set the timings */
	struct vidadc_signal tuned_to;
	/* Its registers may not match the input, standard or timings. */
	bool chip_in_doubt;
	struct v4l2_mbus_framefmt bus_format;
	struct v4l2_pix_format format;
	bool full_range_ycbcr;

	struct v4l2_ctrl_handler controls;
	struct v4l2_ctrl *power_present, *full_range;
	/* The card's own, for a chip that has none */
	struct v4l2_ctrl *brightness, *contrast;
	/* Tenths of a code from black to white, or 0 for what the bus says */
	u32 code_span;

	struct delayed_work poll, watch;
	struct vidadc_signal signal;

	struct vb2_queue queue;
	/* Protects everything below, which the interrupt handler uses. */
	spinlock_t buffers_lock;
	struct list_head buffers;
	/* The card numbers its fields afresh each time that it is set running. */
	bool awaiting_first;
	u32 first_field, first_sequence;
	unsigned int delivered, spoilt;
	u32 last_sequence;
};

static inline u32 vidadc_read(struct vidadc_video *video, u32 reg)
{
	return readl(video->card->regs + reg);
}

static inline void vidadc_write(struct vidadc_video *video, u32 reg, u32 value)
{
	writel(value, video->card->regs + reg);
}

static inline bool vidadc_was_detected(const struct vidadc_signal *signal)
{
	return signal->detected.bt.width;
}

/* For the operations that a chip driver may leave out */
static inline int vidadc_optional(int err)
{
	return err == -ENOIOCTLCMD ? 0 : err;
}

/* card.c */
extern const struct dev_pm_ops vidadc_pm_ops;
struct vidadc_card *vidadc_card_create(struct device *dev,
				       const struct resource *region, int irq);
int vidadc_await_chip(struct vidadc_card *card);

/* chip.c */
int vidadc_meet_chip(struct vidadc_video *video);

/* pci.c and platform.c */
extern struct pci_driver vidadc_pci_driver;
extern struct platform_driver vidadc_platform_driver;

/* format.c */
int vidadc_enum_format(struct v4l2_fmtdesc *desc);
void vidadc_try_format(struct vidadc_video *video, struct v4l2_pix_format *pix);
void vidadc_write_colours(struct vidadc_video *video, int brightness,
			  int contrast);
int vidadc_write_format(struct vidadc_video *video);
#define VIDADC_CONTRAST_UNITY 128

/* interrupt.c */
int vidadc_interrupt_request(struct vidadc_video *video);
void vidadc_interrupt_free(struct vidadc_video *video);
void vidadc_interrupt_enable(struct vidadc_video *video);
void vidadc_interrupt_disable(struct vidadc_video *video);

/* ioctl.c */
extern const struct v4l2_ioctl_ops vidadc_ioctl_ops;
int vidadc_select_input(struct vidadc_video *video, unsigned int input);
int vidadc_set_std(struct vidadc_video *video, v4l2_std_id std);
int vidadc_set_timings(struct vidadc_video *video,
		       struct v4l2_dv_timings *timings);
int vidadc_restore_chip(struct vidadc_video *video);

/* modes.c */
int vidadc_identify(const struct vidadc_sync *sync,
		    const struct v4l2_dv_timings_cap *cap,
		    struct v4l2_dv_timings *timings);
bool vidadc_fits_as_well(const struct vidadc_sync *sync,
			 const struct v4l2_dv_timings *timings,
			 const struct v4l2_dv_timings *rival);
int vidadc_enum_timings(struct vidadc_video *video,
			struct v4l2_enum_dv_timings *timings);
void vidadc_complete_timings(struct v4l2_dv_timings *timings);
void vidadc_tv_timings(v4l2_std_id std, bool interlaced,
		       struct v4l2_dv_timings *timings);

/* queue.c */
int vidadc_queue_init(struct vidadc_video *video);
void vidadc_queue_interrupt(struct vidadc_video *video);
void vidadc_queue_suspend(struct vidadc_video *video);
void vidadc_queue_resume(struct vidadc_video *video);

/* signal.c */
void vidadc_measure(struct vidadc_video *video, struct vidadc_signal *signal);
bool vidadc_same_signal(const struct vidadc_signal *a,
			const struct vidadc_signal *b);
bool vidadc_await_sync(struct vidadc_video *video, u32 wanted);
void vidadc_watch_init(struct vidadc_video *video);
void vidadc_watch_start(struct vidadc_video *video);
void vidadc_log_signal(struct vidadc_video *video);

/* video.c */
int vidadc_video_register(struct vidadc_card *card, struct v4l2_subdev *sd);
void vidadc_video_unregister(struct vidadc_card *card);
void vidadc_video_suspend(struct vidadc_video *video);
void vidadc_video_resume(struct vidadc_video *video);

#endif
