/* SPDX-License-Identifier: MIT */
/*
 * What the page is told of two pictures. Taking them in whole would cost a
 * browser more than all else, so it gets them at about the size that it shows
 * them, and all that needs the true pixels is worked out here.
 */
#ifndef VIDADC_TOOLS_PANEL_PICTURES_H
#define VIDADC_TOOLS_PANEL_PICTURES_H

#include "panel/server.h"
#include "util/frame.h"

/* Smaller by the largest whole factor that leaves it as large as it is shown */
Frame picture_reduce(const Frame *frame, const Request *request);

/*
 * The PSNR between @left and @right; and for each its size, and the pixels
 * around the query's x and y, or its right-x and right-y. @difference, if it
 * has pixels, is shown in the place of @right. The member "edges" is the column
 * around which the query's row of @left has the strongest ones.
 */
JsonObject *pictures_describe(const Frame *left, const Frame *right,
                              const Frame *difference, const Request *request);

static inline bool pictures_are_comparable(const Frame *a, const Frame *b)
{
    return a->width == b->width && a->height == b->height;
}

#endif
