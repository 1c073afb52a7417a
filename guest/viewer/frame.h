/* SPDX-License-Identifier: MIT */
/* Pixels in memory, as V4L2's XBGR32 lays them out. */
#ifndef VIEWER_FRAME_H
#define VIEWER_FRAME_H

#include <stddef.h>
#include <stdint.h>

#define PIXEL_BYTES 4
/* Measurements read about so many rows, spread over the frame. */
#define SAMPLED_ROWS 96

/* In the order of their bytes in a pixel */
typedef enum Channel {
    BLUE,
    GREEN,
    RED,
    CHANNELS
} Channel;

typedef struct Frame {
    int width, height, stride_bytes;
    uint8_t *pixels;
} Frame;

/* Columns or rows, from @first up to @end; empty if these are equal. */
typedef struct Extent {
    int first, end;
} Extent;

typedef struct Area {
    Extent columns, rows;
} Area;

static inline int extent_size(Extent extent)
{
    return extent.end - extent.first;
}

static inline const uint8_t *frame_row(const Frame *frame, int y)
{
    return frame->pixels + (ptrdiff_t)y * frame->stride_bytes;
}

static inline const uint8_t *frame_pixel(const Frame *frame, int x, int y)
{
    return frame_row(frame, y) + (ptrdiff_t)x * PIXEL_BYTES;
}

static inline int frame_row_step(const Frame *frame)
{
    /* Odd, so that both fields and every row of a pattern get their turn. */
    return frame->height / SAMPLED_ROWS | 1;
}

/* Shares the pixels of @frame. */
Frame frame_part(const Frame *frame, Area area);
/* Copies every @row_step'th row. Free the copy's pixels with free(). */
Frame frame_copy(const Frame *frame, int row_step);

#endif
