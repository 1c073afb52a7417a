/* SPDX-License-Identifier: MIT */
#include "light.h"

#include <math.h>
#include <sys/param.h>

#define CODES 256
/* The outermost columns may be part of a sync pulse on green. */
#define CLEAR_OF_SYNC 2
/* A sample that is further from the median is no noise, but picture or sync. */
#define NOISE_LIMIT_CODES 12
/* No part's black is higher, even when it is lifted. */
#define HIGHEST_BLACK_CODES 96
/* Noise stays within so many times its rms value. */
#define NOISE_PEAK 5
/* A background lights one pixel in so many, or a run longer than a letter. */
#define BACKGROUND_SHARE 3
#define BACKGROUND_RUN 48

/* A row or a column of a frame */
typedef struct Line {
    int x, y, count;
    bool down;
} Line;

static const uint8_t *line_pixel(const Frame *frame, Line line, int i)
{
    return frame_pixel(frame, line.x + (line.down ? 0 : i),
                       line.y + (line.down ? i : 0));
}

static Line row_of(Area area, int y)
{
    return (Line){ area.columns.first, y, extent_size(area.columns), false };
}

static Line column_of(Area area, int x)
{
    return (Line){ x, area.rows.first, extent_size(area.rows), true };
}

static Area whole(const Frame *frame)
{
    return (Area){ { 0, frame->width }, { 0, frame->height } };
}

/* Returns how bright the line is; sync pulses do not count as darker. */
static double measure_line(const Frame *frame, Line line, Black *black)
{
    double brightness = 0, variance = 0;

    for (Channel channel = 0; channel < CHANNELS; channel++) {
        int histogram[CODES] = { 0 }, median = 0, light = 0;
        int64_t count = 0, sum = 0, squares = 0;

        for (int i = 0; i < line.count; i++) {
            histogram[line_pixel(frame, line, i)[channel]]++;
        }
        for (int below = histogram[0]; 2 * below < line.count;) {
            below += histogram[++median];
        }
        for (int code = 0; code < CODES; code++) {
            light += histogram[code] * MAX(code, median);
            if (MAX(code - median, median - code) <= NOISE_LIMIT_CODES) {
                count += histogram[code];
                sum += histogram[code] * code;
                squares += histogram[code] * code * code;
            }
        }
        black->codes[channel] =
            MIN((double)sum / (double)count, HIGHEST_BLACK_CODES);
        variance +=
            (double)(squares * count - sum * sum) / (double)(count * count);
        brightness += (double)light / line.count;
    }
    black->noise = sqrt(variance / CHANNELS);
    return brightness / CHANNELS;
}

Black light_measure_black(const Frame *frame)
{
    const Area all = whole(frame);
    const Line sides[] = { column_of(all, CLEAR_OF_SYNC),
                           column_of(all, frame->width - 1 - CLEAR_OF_SYNC),
                           row_of(all, 0), row_of(all, frame->height - 1) };
    double least = INFINITY;
    Black darkest = { 0 };

    for (size_t i = 0; i < sizeof(sides) / sizeof(sides[0]); i++) {
        Black black;
        double brightness = measure_line(frame, sides[i], &black);

        /* A column is better, since it averages the clamp's own noise. */
        brightness += sides[i].down || !black.noise ? 0 : 1;
        if (brightness < least) {
            least = brightness;
            darkest = black;
        }
    }
    return darkest;
}

Darkness light_darkness(const Black *black, int ghost_weaker, int ghost_pixels)
{
    Darkness darkness = { .noisy = black->noise > 0,
                          .ghost_weaker = ghost_weaker,
                          .ghost_pixels = ghost_pixels };

    for (Channel i = 0; i < CHANNELS; i++) {
        darkness.codes[i] =
            (int)ceil(black->codes[i] + NOISE_PEAK * black->noise);
    }
    return darkness;
}

static bool outshines_ghosts(const Frame *frame, const Darkness *darkness,
                             int x, int y, Channel channel)
{
    const uint8_t *row = frame_row(frame, y) + channel;
    int dark = darkness->codes[channel];
    int limit = dark + (row[x * PIXEL_BYTES] - dark) * darkness->ghost_weaker;

    for (int i = MAX(x - darkness->ghost_pixels, 0);
         i <= MIN(x + 1, frame->width - 1); i++) {
        if (row[i * PIXEL_BYTES] > limit) {
            return false;
        }
    }
    return true;
}

static bool is_lit(const Frame *frame, const Darkness *darkness, Line line,
                   int i)
{
    int x = line.x + (line.down ? 0 : i), y = line.y + (line.down ? i : 0);
    const uint8_t *pixel = frame_pixel(frame, x, y);

    for (Channel channel = 0; channel < CHANNELS; channel++) {
        if (pixel[channel] > darkness->codes[channel] &&
            outshines_ghosts(frame, darkness, x, y, channel)) {
            return true;
        }
    }
    return false;
}

static bool is_dark(const Frame *frame, const Darkness *darkness, Line line)
{
    int allowed = darkness->noisy ? 1 : 0;

    for (int i = 0; i < line.count; i++) {
        if (is_lit(frame, darkness, line, i) && !allowed--) {
            return false;
        }
    }
    return true;
}

static void trim(const Frame *frame, const Darkness *darkness, Area area,
                 Line (*line_at)(Area area, int at), Extent *extent)
{
    while (extent->first < extent->end &&
           is_dark(frame, darkness, line_at(area, extent->first))) {
        extent->first++;
    }
    while (extent->first < extent->end &&
           is_dark(frame, darkness, line_at(area, extent->end - 1))) {
        extent->end--;
    }
}

Area light_find(const Frame *frame, const Darkness *darkness)
{
    Area lit = whole(frame);

    trim(frame, darkness, lit, row_of, &lit.rows);
    trim(frame, darkness, lit, column_of, &lit.columns);
    return extent_size(lit.columns) ? lit : (Area){ 0 };
}

static bool is_background(const Frame *frame, const Darkness *darkness,
                          Line line)
{
    int lit = 0, run = 0;

    for (int i = 0; i < line.count && run < BACKGROUND_RUN; i++) {
        run = is_lit(frame, darkness, line, i) ? run + 1 : 0;
        lit += run > 0;
    }
    return run == BACKGROUND_RUN || BACKGROUND_SHARE * lit >= line.count;
}

bool light_fills(const Frame *frame, const Darkness *darkness, Area area)
{
    return extent_size(area.columns) &&
           is_background(frame, darkness, row_of(area, area.rows.first)) &&
           is_background(frame, darkness, row_of(area, area.rows.end - 1)) &&
           is_background(frame, darkness,
                         column_of(area, area.columns.first)) &&
           is_background(frame, darkness,
                         column_of(area, area.columns.end - 1));
}
