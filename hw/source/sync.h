/* SPDX-License-Identifier: MIT */
/* Sync waveforms: the pulses in each line, and the wires that carry them. */
#ifndef VIDADC_SYNC_H
#define VIDADC_SYNC_H

#include "core/signal.h"
#include "source/mode.h"
#include "source/settings.h"

#define VIDADC_MAX_MARKS 12

typedef enum VidadcSyncShape {
    VIDADC_SHAPE_XOR,        /* Hsync, inverted during Vsync, as PCs make it */
    VIDADC_SHAPE_TV,         /* equalizing and broad pulses every half line */
    VIDADC_SHAPE_TRI_LEVEL,  /* SMPTE 274 and 296 */
    VIDADC_SHAPE_AND,        /* one long pulse, in which Hsync is lost */
    VIDADC_SHAPE_UNSERRATED, /* the same between a TV's equalizing pulses */
} VidadcSyncShape;

typedef enum VidadcMarkKind {
    VIDADC_MARK_SYNC,
    VIDADC_MARK_POSITIVE_LOBE,
    VIDADC_MARK_OVER_WHITE,
    VIDADC_MARK_KINDS
} VidadcMarkKind;

/* A stretch of a line, in pixels from Hsync; it may begin before the line. */
typedef struct VidadcMark {
    int start, length;
    VidadcMarkKind kind;
} VidadcMark;

typedef struct VidadcSyncPlan {
    const VidadcMode *mode;
    const VidadcSettings *settings;
    int htotal, vtotal;
    VidadcSyncShape shape;
    int vsync_offset; /* in pixels */
} VidadcSyncPlan;

/* The plan keeps both pointers. */
VidadcSyncPlan vidadc_sync_plan(const VidadcMode *mode,
                                const VidadcSettings *settings);

/* Composite sync in one line, in order. Returns the number of marks. */
int vidadc_sync_marks(const VidadcSyncPlan *plan, int64_t frame, int line,
                      VidadcMark list[VIDADC_MAX_MARKS]);

void vidadc_sync_wire(const VidadcSyncPlan *plan, int64_t frame,
                      VidadcWireId id, int64_t pixel_fs, VidadcWire *out);

/* Whether @frame has no missing or false vertical pulse. */
bool vidadc_sync_is_usual(const VidadcSyncPlan *plan, int64_t frame);

#endif
