/* SPDX-License-Identifier: MIT */
/*
 * A video source: renders a picture or a pattern into a VidadcSignal.
 *
 * Set properties in any order, then start it. After that each change takes
 * effect at once, or fails and changes nothing. Tell the chips that listen
 * with vidadc_chip_input_changed().
 */
#ifndef VIDADC_SOURCE_H
#define VIDADC_SOURCE_H

#include "core/signal.h"
#include "source/canvas.h"
#include "source/sync.h"

typedef struct VidadcSource VidadcSource;

VidadcSource *vidadc_source_new(void);
void vidadc_source_free(VidadcSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VidadcSource, vidadc_source_free)

/* @name is one of vidadc_source_properties. */
bool vidadc_source_set(VidadcSource *source, const char *name, const char *text,
                       int64_t now_ns, GError **error);

/* The value in force, as text; NULL if there is no such property. */
char *vidadc_source_get(const VidadcSource *source, const char *name);

bool vidadc_source_start(VidadcSource *source, int64_t now_ns, GError **error);

/*
 * A started source shows @rgb, which has three bytes a pixel and no padding.
 * Its "picture" is then VIDADC_PICTURE_IN_MEMORY, which names no file.
 */
#define VIDADC_PICTURE_IN_MEMORY "(from memory)"
bool vidadc_source_show(VidadcSource *source, const uint8_t *rgb,
                        VidadcSize size, int64_t now_ns, GError **error);

/*
 * Snapshots of a started source. Loading opens no file: if the snapshot shows a
 * picture, the source must have one of that name. A failure changes nothing.
 */
GBytes *vidadc_source_save(const VidadcSource *source);
bool vidadc_source_load(VidadcSource *source, GBytes *bytes, int64_t now_ns,
                        GError **error);

/* The pointer stays good for the source's life. */
const VidadcSignal *vidadc_source_signal(const VidadcSource *source);

/* A started source's mode and settings: for diagnostics, never for a chip. */
const VidadcSyncPlan *vidadc_source_plan(const VidadcSource *source);
/* Likewise, the picture as it is sent, in the mode's size; NULL if it moves. */
const VidadcCanvas *vidadc_source_still(const VidadcSource *source);
/* The picture of one frame, moving or not; good until the next is asked for. */
const VidadcCanvas *vidadc_source_canvas(const VidadcSource *source,
                                         int64_t frame);

#endif
