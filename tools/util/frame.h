/* SPDX-License-Identifier: MIT */
/* Pictures to save and to compare. */
#ifndef VIDADC_TOOLS_UTIL_FRAME_H
#define VIDADC_TOOLS_UTIL_FRAME_H

#include "source/canvas.h"
#include "source/source.h"
#include "util/levels.h"

typedef struct Frame {
    int width, height;
    GBytes *rgb; /* three bytes a pixel; NULL for no frame */
} Frame;

void frame_clear(Frame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Frame, frame_clear)

bool frame_load(Frame *frame, const char *path, GError **error);
Frame frame_from_canvas(const VidadcCanvas *canvas);
/* What @source sends in the frame of this number, at the mode's size */
Frame frame_from_source(const VidadcSource *source, int64_t number);
bool frame_save(const Frame *frame, const char *path, GError **error);

typedef enum FrameLevels {
    LEVELS_EQUAL,
    /* Each channel may have another gain and offset, and so round otherwise. */
    LEVELS_ANY,
    LEVELS_UNCLIPPED, /* likewise, but what they cut off counts as an error */
} FrameLevels;

#define FRAME_MAX_PSNR_DB 200

typedef struct FrameTolerance {
    double min_psnr_db; /* 0 allows no error */
    FrameLevels levels;
} FrameTolerance;

/* How @seen falls short, or NULL. If not, @levels has those that fit. */
char *frame_compare(const Frame *seen, const Frame *expected,
                    FrameTolerance tolerance, Levels levels[VIDADC_CHANNELS]);
/* Words for how far @seen has moved; NULL if it is no shifted @expected. */
char *frame_describe_shift(const Frame *seen, const Frame *expected);
/* INFINITY if they are equal, and NAN if their sizes differ */
double frame_psnr_db(const Frame *a, const Frame *b);
/* Black where they agree; a missing pixel counts as black. */
Frame frame_difference(const Frame *a, const Frame *b);

#endif
