/* SPDX-License-Identifier: MIT */
#include "frame.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

Frame frame_part(const Frame *frame, Area area)
{
    return (Frame){
        extent_size(area.columns), extent_size(area.rows), frame->stride_bytes,
        (uint8_t *)frame_pixel(frame, area.columns.first, area.rows.first)
    };
}

Frame frame_copy(const Frame *frame, int row_step)
{
    Frame copy = { frame->width, howmany(frame->height, row_step),
                   frame->width * PIXEL_BYTES, NULL };

    copy.pixels = malloc((size_t)copy.height * copy.stride_bytes);
    if (!copy.pixels) {
        err(EXIT_FAILURE, "cannot keep a frame");
    }
    for (int y = 0; y < copy.height; y++) {
        memcpy(copy.pixels + (ptrdiff_t)y * copy.stride_bytes,
               frame_row(frame, y * row_step), copy.stride_bytes);
    }
    return copy;
}
