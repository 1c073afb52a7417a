/* SPDX-License-Identifier: MIT */
/*
 * With n clocks too many in a line, the sampling point slides through the
 * pixel n times along it, and the picture is blurred in n bars. Changing the
 * phase moves the bars but not the picture. So four frames a quarter of a
 * pixel apart give each column a vector that turns n times along the line,
 * and its spectrum peaks at n, sign and all.
 */
#include "adjust.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define QUADRANTS 4
#define MAX_ROUNDS 4
#define ONE 1024
/* Columns whose steps are below this, in codes, hold only noise. */
#define FLAT_CODES 6
/* Peak power over mean power; chance reaches about ten. */
#define SIGNIFICANT_POWER 25
/* A peak is so many turns wide each way, and has so many times a rival's power.
 */
#define PEAK_TURNS 3
#define CLEAR_LEAD 2

typedef struct Beat {
    int columns;
    int real[MAX_LINE_CLOCKS], imaginary[MAX_LINE_CLOCKS];
} Beat;

/* Returns the number of rows read. */
static int add_steps(const Frame *frame, int energy[])
{
    int rows = 0;

    for (int y = 0; y < frame->height; y += row_step(frame), rows++) {
        const uint8_t *pixel = frame_row(frame, y) + GREEN;

        for (int x = 0; x < frame->width - 1; x++, pixel += PIXEL_BYTES) {
            int step = pixel[PIXEL_BYTES] - pixel[0];

            energy[x] += step * step;
        }
    }
    return rows;
}

static bool measure_beat(Adjust *adjust, Beat *beat)
{
    static int energy[QUADRANTS][MAX_LINE_CLOCKS];
    const Control *phase = &adjust->phase;
    int phases = phase->maximum - phase->minimum + 1;
    int rows = 0;

    memset(energy, 0, sizeof(energy));
    for (int i = 0; i < QUADRANTS; i++) {
        const Frame *frame;

        capture_set(adjust->capture, phase,
                    phase->minimum + i * phases / QUADRANTS);
        frame = capture_fresh(adjust->capture);
        if (!frame || frame->width > MAX_LINE_CLOCKS) {
            return false;
        }
        rows = add_steps(frame, energy[i]);
        beat->columns = frame->width - 1;
    }
    for (int x = 0; x < beat->columns; x++) {
        long total = 1L + (long)QUADRANTS * rows * FLAT_CODES * FLAT_CODES +
                     energy[0][x] + energy[1][x] + energy[2][x] + energy[3][x];

        beat->real[x] =
            (int)((long)ONE * (energy[0][x] - energy[2][x]) / total);
        beat->imaginary[x] =
            (int)((long)ONE * (energy[1][x] - energy[3][x]) / total);
    }
    return true;
}

/* In integers, because floating point is slow in an emulated CPU. */
static double power_at(const Beat *beat, int turns, int clocks,
                       const int cosine[], const int sine[])
{
    int stride = turns < 0 ? turns + clocks : turns;
    long real = 0, imaginary = 0;

    for (int x = 0, angle = 0; x < beat->columns; x++) {
        real +=
            beat->real[x] * cosine[angle] + beat->imaginary[x] * sine[angle];
        imaginary +=
            beat->imaginary[x] * cosine[angle] - beat->real[x] * sine[angle];
        angle += stride - (angle + stride >= clocks ? clocks : 0);
    }
    return pow((double)real / ONE, 2) + pow((double)imaginary / ONE, 2);
}

/* Narrow bars have peaks at the multiples of their number too. */
static bool is_harmonic(int turns, int bars)
{
    return (abs(turns) + PEAK_TURNS) % abs(bars) <= 2 * PEAK_TURNS;
}

/* False if the picture has too little detail to tell, or too regular a one. */
static bool count_excess_clocks(const Beat *beat, int clocks, int *excess)
{
    static int cosine[MAX_LINE_CLOCKS], sine[MAX_LINE_CLOCKS];
    static double powers[MAX_LINE_CLOCKS];
    double mean_power = 0, best;

    for (int i = 0; i < clocks; i++) {
        cosine[i] = (int)lround(ONE * cos(2 * M_PI * i / clocks));
        sine[i] = (int)lround(ONE * sin(2 * M_PI * i / clocks));
    }
    for (int x = 0; x < beat->columns; x++) {
        mean_power += beat->real[x] * beat->real[x] +
                      beat->imaginary[x] * beat->imaginary[x];
    }

    /* The divider in force is given the benefit of the doubt. */
    best = 2 * power_at(beat, 0, clocks, cosine, sine);
    *excess = 0;
    for (int turns = -clocks / 2; turns < clocks / 2; turns++) {
        double power = power_at(beat, turns, clocks, cosine, sine);

        powers[turns + clocks / 2] = power;
        if (power > best) {
            best = power;
            *excess = turns;
        }
    }
    /* Evenly spaced edges fit many dividers, and each of those has a peak. */
    for (int turns = -clocks / 2; *excess && turns < clocks / 2; turns++) {
        if (!is_harmonic(turns, *excess) &&
            CLEAR_LEAD * powers[turns + clocks / 2] > best) {
            return false;
        }
    }
    return best > SIGNIFICANT_POWER * mean_power;
}

static uint32_t rescale(uint32_t value, int to, int from)
{
    return ((uint64_t)value * to + from / 2) / from;
}

static void set_line_clocks(struct v4l2_bt_timings *bt, int clocks)
{
    int old = line_clocks(bt);

    bt->pixelclock = bt->pixelclock * clocks / old;
    bt->hsync = rescale(bt->hsync, clocks, old);
    bt->hbackporch = rescale(bt->hbackporch, clocks, old);
    bt->hfrontporch = rescale(bt->hfrontporch, clocks, old);
    bt->width = clocks - bt->hsync - bt->hbackporch - bt->hfrontporch;
    bt->standards = 0;
}

bool adjust_divider(Adjust *adjust)
{
    static Beat beat;
    const Adjust before = *adjust;

    if (adjust->moving) {
        return true;
    }
    for (int round = 0; round < MAX_ROUNDS; round++) {
        int clocks = line_clocks(&adjust->timings), excess;

        if (clocks > MAX_LINE_CLOCKS || !measure_beat(adjust, &beat)) {
            return false;
        }
        if (!count_excess_clocks(&beat, clocks, &excess)) {
            break;
        }
        if (!excess) {
            return true;
        }
        set_line_clocks(&adjust->timings, clocks - excess);
        adjust->known_mode = false;
        if (!adjust_widen(adjust)) {
            break;
        }
    }
    /* No divider proved itself, so the driver's is as good as any. */
    if (line_clocks(&adjust->timings) == line_clocks(&before.timings)) {
        return true;
    }
    *adjust = before;
    return adjust_widen(adjust);
}
