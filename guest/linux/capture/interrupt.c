// SPDX-License-Identifier: GPL-2.0-or-later
/* The interrupt, or polling in its place on a board that has not wired it */

#include <linux/interrupt.h>

#include "vidadc.h"

/* Overruns and DMA errors show in the buffers themselves. */
#define VIDADC_INTERRUPTS \
	(VIDADC_CAP_IRQ_FRAME_DONE | VIDADC_CAP_IRQ_SIGNAL_CHANGE)
/* Less than a field at the highest rate, 240 Hz */
#define VIDADC_POLL_MS 4

static irqreturn_t vidadc_interrupt(int irq, void *data)
{
	struct vidadc_video *video = data;
	u32 causes = vidadc_read(video, VIDADC_CAP_IRQ_STATUS) &
		     VIDADC_INTERRUPTS;

	if (!causes)
		return IRQ_NONE;
	vidadc_write(video, VIDADC_CAP_IRQ_STATUS, causes);

	if (causes & VIDADC_CAP_IRQ_SIGNAL_CHANGE)
		mod_delayed_work(system_freezable_wq, &video->watch, 0);
	vidadc_queue_interrupt(video);
	return IRQ_HANDLED;
}

static void vidadc_poll_later(struct vidadc_video *video)
{
	queue_delayed_work(system_freezable_wq, &video->poll,
			   msecs_to_jiffies(VIDADC_POLL_MS));
}

static void vidadc_poll(struct work_struct *work)
{
	struct vidadc_video *video = container_of(work, struct vidadc_video,
						  poll.work);

	vidadc_interrupt(0, video);
	vidadc_poll_later(video);
}

void vidadc_interrupt_enable(struct vidadc_video *video)
{
	if (video->card->irq)
		vidadc_write(video, VIDADC_CAP_IRQ_ENABLE, VIDADC_INTERRUPTS);
	else
		vidadc_poll_later(video);
}

void vidadc_interrupt_disable(struct vidadc_video *video)
{
	if (video->card->irq)
		vidadc_write(video, VIDADC_CAP_IRQ_ENABLE, 0);
	else
		cancel_delayed_work_sync(&video->poll);
}

int vidadc_interrupt_request(struct vidadc_video *video)
{
	INIT_DELAYED_WORK(&video->poll, vidadc_poll);
	if (!video->card->irq)
		return 0;
	return request_irq(video->card->irq, vidadc_interrupt, IRQF_SHARED,
			   VIDADC_NAME, video);
}

void vidadc_interrupt_free(struct vidadc_video *video)
{
	if (video->card->irq)
		free_irq(video->card->irq, video);
	cancel_delayed_work_sync(&video->watch);
}
