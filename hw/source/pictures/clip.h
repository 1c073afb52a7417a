/* SPDX-License-Identifier: MIT */
/*
 * A clip that loops in virtual time. A thread of its own prepares the frame
 * that will be wanted next, but which frame is shown depends on the time alone.
 */
#ifndef VIDADC_CLIP_H
#define VIDADC_CLIP_H

#include "source/canvas.h"

typedef struct VidadcClip VidadcClip;

/* @format is FFmpeg's name for the container. The clip takes a copy of @fd. */
VidadcClip *vidadc_clip_open(int fd, const char *format, GError **error);
void vidadc_clip_free(VidadcClip *clip);

/* Sets the size of the frames, and returns a new canvas with the first. */
VidadcCanvas *vidadc_clip_fit(VidadcClip *clip, int width, int height,
                              bool stretch);

/*
 * The frame at @time_ns, good until the next call. The one after is expected
 * @period_ns later.
 */
const VidadcCanvas *vidadc_clip_frame(VidadcClip *clip, int64_t time_ns,
                                      int64_t period_ns);

/*
 * Whether the frame at @time_ns is ready. If not, work on it begins or goes on.
 */
bool vidadc_clip_prepare(VidadcClip *clip, int64_t time_ns);

#endif
