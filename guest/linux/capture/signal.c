// SPDX-License-Identifier: GPL-2.0-or-later
/* Measures the signal, and tells applications when it changes. */

#include <linux/delay.h>
#include <linux/string_helpers.h>
#include <media/v4l2-event.h>

#include "vidadc.h"

/* The chips have no interrupt, and only they see a change of polarity. */
#define VIDADC_WATCH_MS		250
#define VIDADC_SYNC_POLL_MS	10
/* Several fields at the lowest rate, 24 Hz */
#define VIDADC_SYNC_TIMEOUT_MS	400
/* Smaller changes are jitter. */
#define VIDADC_LINE_SLACK	500
#define VIDADC_HSYNC_SLACK	25
#define VIDADC_CLOCK_SLACK_SHIFT 9

/* Waits for all the wanted bits of SYNC_STATUS, unless there is no signal. */
bool vidadc_await_sync(struct vidadc_video *video, u32 wanted)
{
	unsigned int waited_ms;
	u32 status;

	for (waited_ms = 0; waited_ms < VIDADC_SYNC_TIMEOUT_MS;
	     waited_ms += VIDADC_SYNC_POLL_MS) {
		status = vidadc_read(video, VIDADC_CAP_SYNC_STATUS);
		if ((status & wanted) == wanted)
			return true;
		if (!(status & VIDADC_CAP_SYNC_HSYNC_ACTIVE) &&
		    !vidadc_was_detected(&video->signal))
			break;
		fsleep(VIDADC_SYNC_POLL_MS * USEC_PER_MSEC);
	}
	return false;
}

static void vidadc_read_sync(struct vidadc_video *video,
			     struct vidadc_sync *sync)
{
	sync->line.line_ps = vidadc_read(video, VIDADC_CAP_LINE_PERIOD_PS);
	sync->line.hsync_ps = vidadc_read(video, VIDADC_CAP_HSYNC_WIDTH_PS);
	sync->field_half_lines = vidadc_read(video, VIDADC_CAP_FIELD_HALF_LINES);
	sync->vsync_half_lines = vidadc_read(video, VIDADC_CAP_VSYNC_HALF_LINES);
}

/* The chip may know the timings, only their polarities, or nothing. */
static int vidadc_ask_chip(struct vidadc_video *video,
			   struct vidadc_signal *signal)
{
	struct v4l2_dv_timings timings = {};
	int err = compat_timings_call(video->sd, query_dv_timings, &timings);

	signal->sync.polarities = timings.bt.polarities;
	if (!err && timings.bt.pixelclock)
		signal->detected = timings;
	/* That is from a chip that knows only the polarities. */
	return err == -EOPNOTSUPP ? 0 : vidadc_optional(err);
}

static int vidadc_measure_timings(struct vidadc_video *video,
				  struct vidadc_signal *signal)
{
	struct vidadc_sync *sync = &signal->sync;
	int err = vidadc_ask_chip(video, signal);
	u32 status;

	/* The card may see nothing, since such a chip can float its pins. */
	if (err || vidadc_was_detected(signal))
		return err;
	status = vidadc_read(video, VIDADC_CAP_SYNC_STATUS);
	if (!(status & VIDADC_CAP_SYNC_HSYNC_ACTIVE))
		return -ENOLINK;

	vidadc_read_sync(video, sync);
	sync->line.composite = status & VIDADC_CAP_SYNC_COMPOSITE;
	/* A field may have ended in between. */
	status &= vidadc_read(video, VIDADC_CAP_SYNC_STATUS);
	if (!sync->line.line_ps)
		return -ENOLCK;

	/* Stable or not: the chip may find no Vsync until it knows this. */
	err = vidadc_optional(v4l2_subdev_call(video->sd, core, command,
					       DIGITIZER_S_LINE_SYNC,
					       &sync->line));
	if (err)
		return err;
	return status & VIDADC_CAP_SYNC_STABLE ? 0 : -ENOLCK;
}

/* A TV chip makes pulses of its own, so only it knows of the signal. */
static int vidadc_measure_std(struct vidadc_video *video,
			      struct vidadc_signal *signal)
{
	int err;

	signal->std = video->vdev.tvnorms;
	err = vidadc_optional(v4l2_subdev_call(video->sd, video, querystd,
					       &signal->std));
	if (err)
		return err;
	if (!signal->std)
		return -ENOLCK;
	if (vidadc_read(video, VIDADC_CAP_SYNC_STATUS) & VIDADC_CAP_SYNC_STABLE)
		vidadc_read_sync(video, &signal->sync);
	return 0;
}

void vidadc_measure(struct vidadc_video *video, struct vidadc_signal *signal)
{
	int err;

	memset(signal, 0, sizeof(*signal));
	err = vidadc_optional(v4l2_subdev_call(video->sd, video, g_input_status,
					       &signal->input_status));
	if (!err && (signal->input_status & V4L2_IN_ST_NO_SIGNAL))
		err = -ENOLINK;
	if (!err)
		err = video->std ? vidadc_measure_std(video, signal) :
				   vidadc_measure_timings(video, signal);

	if (err == -ENOLINK)
		signal->input_status |= V4L2_IN_ST_NO_SIGNAL;
	else if (err == -ENOLCK)
		signal->input_status |= V4L2_IN_ST_NO_SYNC;
	signal->err = err;
}

static bool vidadc_near(u32 a, u32 b, u32 one_part_in)
{
	return max(a, b) - min(a, b) <= a / one_part_in;
}

bool vidadc_same_signal(const struct vidadc_signal *a,
			const struct vidadc_signal *b)
{
	if (a->err || b->err)
		return a->err == b->err;
	if (vidadc_was_detected(a) || vidadc_was_detected(b))
		return v4l2_match_dv_timings(&a->detected, &b->detected,
					     a->detected.bt.pixelclock >>
					     VIDADC_CLOCK_SLACK_SHIFT, false);
	if (a->std != b->std ||
	    a->sync.field_half_lines != b->sync.field_half_lines)
		return false;
	/* A tape's line rate wanders, and that is no change. */
	if (a->std)
		return true;
	return vidadc_near(a->sync.line.line_ps, b->sync.line.line_ps,
			   VIDADC_LINE_SLACK) &&
	       vidadc_near(a->sync.line.hsync_ps, b->sync.line.hsync_ps,
			   VIDADC_HSYNC_SLACK) &&
	       a->sync.vsync_half_lines == b->sync.vsync_half_lines &&
	       a->sync.polarities == b->sync.polarities &&
	       a->sync.line.composite == b->sync.line.composite;
}

static void vidadc_note_signal(struct vidadc_video *video,
			       const struct vidadc_signal *signal)
{
	video->signal = *signal;
	if (video->power_present)
		v4l2_ctrl_s_ctrl(video->power_present, signal->err == -ENOLINK ?
				 0 : video->power_present->maximum);
}

/* Freezable, since the I2C master is off while the system sleeps */
static void vidadc_watch_later(struct vidadc_video *video)
{
	queue_delayed_work(system_freezable_wq, &video->watch,
			   msecs_to_jiffies(VIDADC_WATCH_MS));
}

static void vidadc_watch(struct work_struct *work)
{
	struct vidadc_video *video = container_of(work, struct vidadc_video,
						  watch.work);
	struct v4l2_event event = {
		.type = V4L2_EVENT_SOURCE_CHANGE,
		.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
	};
	struct vidadc_signal signal;

	mutex_lock(&video->lock);
	if (video->sd && video->users) {
		vidadc_measure(video, &signal);
		if (!vidadc_same_signal(&signal, &video->signal)) {
			vidadc_note_signal(video, &signal);
			/* The inputs are one connector, so it concerns all. */
			for (; event.id < video->input_count; event.id++)
				v4l2_event_queue(&video->vdev, &event);
		}
		vidadc_watch_later(video);
	}
	mutex_unlock(&video->lock);
}

void vidadc_watch_init(struct vidadc_video *video)
{
	INIT_DELAYED_WORK(&video->watch, vidadc_watch);
}

/* A chip that was asleep sent no Vsync, so the card must measure afresh. */
void vidadc_watch_start(struct vidadc_video *video)
{
	struct vidadc_signal signal;

	vidadc_measure(video, &signal);
	if (signal.err == -ENOLCK) {
		vidadc_await_sync(video, VIDADC_CAP_SYNC_STABLE);
		vidadc_measure(video, &signal);
	}
	vidadc_note_signal(video, &signal);
	vidadc_watch_later(video);
}

void vidadc_log_signal(struct vidadc_video *video)
{
	u32 status = vidadc_read(video, VIDADC_CAP_SYNC_STATUS);
	struct v4l2_device *log = &video->card->v4l2_dev;
	struct vidadc_sync sync;

	vidadc_read_sync(video, &sync);
	v4l2_info(log, "Input %s, sync stable: %s, clock locked: %s\n",
		  video->inputs[video->input]->name,
		  str_yes_no(status & VIDADC_CAP_SYNC_STABLE),
		  str_yes_no(status & VIDADC_CAP_SYNC_LOCKED));
	v4l2_info(log, "Line: %u ps, %u clocks, Hsync %u ps\n",
		  sync.line.line_ps,
		  vidadc_read(video, VIDADC_CAP_CLOCKS_PER_LINE),
		  sync.line.hsync_ps);
	v4l2_info(log, "Field: %u half lines, Vsync %u half lines\n",
		  sync.field_half_lines, sync.vsync_half_lines);
	v4l2_info(log, "Stream: %u buffers, %u with errors, up to frame %u\n",
		  READ_ONCE(video->delivered), READ_ONCE(video->spoilt),
		  READ_ONCE(video->last_sequence));
}
