/* SPDX-License-Identifier: MIT */
/*
 * The file that a source shows: a still or a clip, told apart by its content.
 */
#ifndef VIDADC_PICTURE_H
#define VIDADC_PICTURE_H

#include "source/pictures/clip.h"
#include "source/pictures/still.h"

/* At most one is set. */
typedef struct VidadcPicture {
    VidadcStill *still;
    VidadcClip *clip;
} VidadcPicture;

/* @path is only ever a local file. */
bool vidadc_picture_open(VidadcPicture *picture, const char *path,
                         GError **error);
void vidadc_picture_clear(VidadcPicture *picture);

/* A new canvas with the still, the clip's first frame, or else @pattern. */
VidadcCanvas *vidadc_picture_fit(VidadcPicture *picture, VidadcPattern pattern,
                                 int width, int height, bool stretch);

#endif
