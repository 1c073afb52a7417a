// SPDX-License-Identifier: GPL-2.0-or-later
/* Buffers and scatter-gather DMA */

#include <media/videobuf2-dma-sg.h>

#include "vidadc.h"

struct vidadc_list_entry {
	__le64 address;
	__le32 bytes;
	__le32 ignored;
};

struct vidadc_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head link;
	struct vidadc_list_entry *list;
	dma_addr_t list_address;
	unsigned int capacity, entries;
};

static_assert(sizeof(struct vidadc_list_entry) == VIDADC_CAP_LIST_ENTRY_BYTES);
/* So the card always has room for every buffer that is queued. */
static_assert(VB2_MAX_FRAME <= VIDADC_CAP_QUEUE_DEPTH);

static struct vidadc_buffer *to_buffer(struct vb2_buffer *vb)
{
	return container_of(to_vb2_v4l2_buffer(vb), struct vidadc_buffer, vb);
}

static int vidadc_queue_setup(struct vb2_queue *queue, unsigned int *buffers,
			      unsigned int *planes, unsigned int sizes[],
			      struct device *alloc_devs[])
{
	struct vidadc_video *video = vb2_get_drv_priv(queue);

	/* read() and poll() may have waited for the lock during an unbind. */
	if (!video->sd)
		return -ENODEV;
	/* read() cannot say which field it gives. */
	if (vb2_fileio_is_active(queue) &&
	    video->format.field == V4L2_FIELD_ALTERNATE)
		return -EINVAL;
	if (*planes)
		return *planes != 1 || sizes[0] < video->format.sizeimage ?
		       -EINVAL : 0;

	*buffers = max_t(unsigned int, *buffers, VIDADC_MIN_BUFFERS);
	*planes = 1;
	sizes[0] = video->format.sizeimage;
	return 0;
}

static int vidadc_buffer_init(struct vb2_buffer *vb)
{
	struct vidadc_video *video = vb2_get_drv_priv(vb->vb2_queue);
	struct vidadc_buffer *buffer = to_buffer(vb);

	/* A user's buffer need not start on a page boundary. */
	buffer->capacity = DIV_ROUND_UP(video->format.sizeimage, PAGE_SIZE) + 1;
	buffer->list = dma_alloc_coherent(vb->vb2_queue->dev,
					  buffer->capacity * sizeof(*buffer->list),
					  &buffer->list_address, GFP_KERNEL);
	return buffer->list ? 0 : -ENOMEM;
}

static void vidadc_buffer_cleanup(struct vb2_buffer *vb)
{
	struct vidadc_buffer *buffer = to_buffer(vb);

	if (buffer->list)
		dma_free_coherent(vb->vb2_queue->dev,
				  buffer->capacity * sizeof(*buffer->list),
				  buffer->list, buffer->list_address);
	buffer->list = NULL;
}

static int vidadc_buffer_prepare(struct vb2_buffer *vb)
{
	struct vidadc_video *video = vb2_get_drv_priv(vb->vb2_queue);
	struct sg_table *table = vb2_dma_sg_plane_desc(vb, 0);
	struct vidadc_buffer *buffer = to_buffer(vb);
	u32 left = video->format.sizeimage;
	struct scatterlist *piece;
	int i;

	if (vb2_plane_size(vb, 0) < left)
		return -EINVAL;

	buffer->entries = 0;
	for_each_sgtable_dma_sg(table, piece, i) {
		u32 bytes = min(sg_dma_len(piece), left);

		if (!left || buffer->entries == buffer->capacity)
			break;
		buffer->list[buffer->entries++] = (struct vidadc_list_entry) {
			.address = cpu_to_le64(sg_dma_address(piece)),
			.bytes = cpu_to_le32(bytes),
		};
		left -= bytes;
	}
	if (left || buffer->entries > VIDADC_CAP_LIST_MAX_ENTRIES)
		return -EINVAL;

	vb2_set_plane_payload(vb, 0, video->format.sizeimage);
	return 0;
}

static void vidadc_push(struct vidadc_video *video, struct vidadc_buffer *buffer)
{
	list_add_tail(&buffer->link, &video->buffers);
	vidadc_write(video, VIDADC_CAP_QUEUE_ADDR_LO,
		     lower_32_bits(buffer->list_address));
	vidadc_write(video, VIDADC_CAP_QUEUE_ADDR_HI,
		     upper_32_bits(buffer->list_address));
	vidadc_write(video, VIDADC_CAP_QUEUE_PUSH, buffer->entries);
}

static void vidadc_buffer_queue(struct vb2_buffer *vb)
{
	struct vidadc_video *video = vb2_get_drv_priv(vb->vb2_queue);
	unsigned long flags;

	spin_lock_irqsave(&video->buffers_lock, flags);
	vidadc_push(video, to_buffer(vb));
	spin_unlock_irqrestore(&video->buffers_lock, flags);
}

static void vidadc_finish_buffer(struct vidadc_video *video, u32 status,
				 u32 field_number)
{
	struct vidadc_buffer *buffer =
		list_first_entry(&video->buffers, struct vidadc_buffer, link);
	bool alternate = video->format.field == V4L2_FIELD_ALTERNATE;
	bool second = alternate && (status & VIDADC_CAP_DONE_SECOND_FIELD);
	bool spoilt = status & (VIDADC_CAP_DONE_DMA_ERROR | VIDADC_CAP_DONE_SHORT);

	list_del(&buffer->link);
	if (video->awaiting_first) {
		/* A stream begins with a whole frame. */
		if (second) {
			vidadc_push(video, buffer);
			return;
		}
		video->awaiting_first = false;
		video->first_field = field_number;
		video->first_sequence = video->delivered ?
					video->last_sequence + 1 : 0;
	}
	/* The card numbers fields, and V4L2 frames. */
	video->last_sequence = video->first_sequence +
			       ((field_number - video->first_field) >>
				!!video->timings.bt.interlaced);
	video->delivered++;
	video->spoilt += spoilt;

	buffer->vb.vb2_buf.timestamp = ktime_get_ns();
	buffer->vb.sequence = video->last_sequence;
	if (alternate)
		buffer->vb.field = second ? V4L2_FIELD_BOTTOM : V4L2_FIELD_TOP;
	else
		buffer->vb.field = video->format.field;
	vb2_buffer_done(&buffer->vb.vb2_buf,
			spoilt ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

void vidadc_queue_interrupt(struct vidadc_video *video)
{
	unsigned int left = VIDADC_CAP_QUEUE_DEPTH;
	u32 status, field_number;
	unsigned long flags;

	spin_lock_irqsave(&video->buffers_lock, flags);
	/* Bounded, since a card that has gone reads as always done. */
	while (left-- && !list_empty(&video->buffers)) {
		status = vidadc_read(video, VIDADC_CAP_DONE_STATUS);
		if (!(status & VIDADC_CAP_DONE_VALID))
			break;
		field_number = vidadc_read(video, VIDADC_CAP_DONE_SEQUENCE);
		vidadc_write(video, VIDADC_CAP_DONE_POP, 0);
		vidadc_finish_buffer(video, status, field_number);
	}
	spin_unlock_irqrestore(&video->buffers_lock, flags);
}

static void vidadc_halt(struct vidadc_video *video)
{
	vidadc_write(video, VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_FLUSH);
	/* The write is posted; DMA has surely ended once a read returns. */
	vidadc_read(video, VIDADC_CAP_CONTROL);
}

/* Without a signal the stream starts all the same, and waits for one. */
static void vidadc_run(struct vidadc_video *video)
{
	vidadc_await_sync(video, VIDADC_CAP_SYNC_STABLE | VIDADC_CAP_SYNC_LOCKED);
	spin_lock_irq(&video->buffers_lock);
	video->awaiting_first = true;
	vidadc_write(video, VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_RUN);
	spin_unlock_irq(&video->buffers_lock);
}

static void vidadc_flush(struct vidadc_video *video, enum vb2_buffer_state state)
{
	struct vidadc_buffer *buffer, *next;

	spin_lock_irq(&video->buffers_lock);
	vidadc_halt(video);
	list_for_each_entry_safe(buffer, next, &video->buffers, link) {
		list_del(&buffer->link);
		vb2_buffer_done(&buffer->vb.vb2_buf, state);
	}
	spin_unlock_irq(&video->buffers_lock);
}

static int vidadc_start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct vidadc_video *video = vb2_get_drv_priv(queue);
	int err;

	err = vidadc_restore_chip(video) ?: vidadc_write_format(video) ?:
	      vidadc_optional(v4l2_subdev_call(video->sd, video, s_stream, 1));
	if (err) {
		vidadc_flush(video, VB2_BUF_STATE_QUEUED);
		return err;
	}
	v4l2_ctrl_grab(video->full_range, true);

	video->delivered = 0;
	video->spoilt = 0;
	video->last_sequence = 0;
	vidadc_run(video);
	return 0;
}

static void vidadc_stop_streaming(struct vb2_queue *queue)
{
	struct vidadc_video *video = vb2_get_drv_priv(queue);

	vidadc_flush(video, VB2_BUF_STATE_ERROR);
	v4l2_ctrl_grab(video->full_range, false);
	v4l2_subdev_call(video->sd, video, s_stream, 0);
}

/* The buffers stay on the driver's list. */
void vidadc_queue_suspend(struct vidadc_video *video)
{
	spin_lock_irq(&video->buffers_lock);
	vidadc_halt(video);
	spin_unlock_irq(&video->buffers_lock);
}

void vidadc_queue_resume(struct vidadc_video *video)
{
	struct vidadc_buffer *buffer, *next;
	LIST_HEAD(waiting);

	if (!vb2_start_streaming_called(&video->queue))
		return;
	if (vidadc_write_format(video)) {
		vb2_queue_error(&video->queue);
		return;
	}

	spin_lock_irq(&video->buffers_lock);
	list_splice_init(&video->buffers, &waiting);
	list_for_each_entry_safe(buffer, next, &waiting, link) {
		list_del(&buffer->link);
		vidadc_push(video, buffer);
	}
	spin_unlock_irq(&video->buffers_lock);
	vidadc_run(video);
}

static const struct vb2_ops vidadc_queue_ops = {
	.queue_setup = vidadc_queue_setup,
	.buf_init = vidadc_buffer_init,
	.buf_cleanup = vidadc_buffer_cleanup,
	.buf_prepare = vidadc_buffer_prepare,
	.buf_queue = vidadc_buffer_queue,
	.start_streaming = vidadc_start_streaming,
	.stop_streaming = vidadc_stop_streaming,
#ifdef COMPAT_VB2_NEEDS_WAIT_OPS
	.wait_prepare = vb2_ops_wait_prepare,
	.wait_finish = vb2_ops_wait_finish,
#endif
};

int vidadc_queue_init(struct vidadc_video *video)
{
	struct vb2_queue *queue = &video->queue;

	spin_lock_init(&video->buffers_lock);
	INIT_LIST_HEAD(&video->buffers);

	queue->type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	queue->io_modes = VB2_MMAP | VB2_USERPTR | VB2_DMABUF | VB2_READ;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
	queue->buf_struct_size = sizeof(struct vidadc_buffer);
	queue->ops = &vidadc_queue_ops;
	queue->mem_ops = &vb2_dma_sg_memops;
	queue->dev = video->card->dev;
	queue->lock = &video->lock;
	queue->drv_priv = video;
	return vb2_queue_init(queue);
}
