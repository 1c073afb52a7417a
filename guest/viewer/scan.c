/* SPDX-License-Identifier: MIT */
#include "scan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* This phase is taken again at the end, which shows noise and motion. */
#define REPEATED_PHASE 1
#define MAX_ROWS (2 * SAMPLED_ROWS)
#define STEPS (MAX_LINE_CLOCKS * SCAN_PHASES)

/* Noise stays within so many times its rms value. */
#define NOISE_PEAK 6
/* A row has moved if so many samples are further off than noise and these. */
#define MOVED_SAMPLES 4
#define MOVED_CODES 3
/* A soft picture's edges may clear the noise only when several steps add up. */
#define FEW_EDGES 200
#define FAINT_LAG 3
/* Steps over so many pixels hardly depend on the phase. */
#define COARSE_PIXELS 4

#define MAX_ROW_REPEAT 64
#define REPEAT_COLUMNS 256
#define REPEAT_NOISE_CODES 4
/* So many rows must change, and no row counts for more than the last of them.
 */
#define TELLING_ROWS 24
#define MOST_PERCENT 85

/* The sampled rows of each frame */
typedef struct Shots {
    Frame frames[SCAN_PHASES], again;
    bool moved[MAX_ROWS];
    int width, height, still_rows;
    /* What noise adds to a step's energy, in each row */
    double noise;
} Shots;

static int energy_between(const uint8_t *a, const uint8_t *b)
{
    int blue = a[BLUE] - b[BLUE], green = a[GREEN] - b[GREEN];
    int red = a[RED] - b[RED];

    return blue * blue + green * green + red * red;
}

static int compare_ints(const void *a, const void *b)
{
    int x = *(const int *)a, y = *(const int *)b;

    return (x > y) - (x < y);
}

/* The largest period that most of the change from row to row keeps to */
static int find_row_repeat(const Frame *frame)
{
    static int changes[MAX_LINE_CLOCKS], sorted[MAX_LINE_CLOCKS];
    int rows = MIN(frame->height, MAX_LINE_CLOCKS), best = 1;
    int step = frame->width / REPEAT_COLUMNS | 1;
    int64_t total = 0;

    changes[0] = 0;
    for (int y = 1; y < rows; y++) {
        changes[y] = 0;
        for (int x = 0; x < frame->width; x += step) {
            int energy = energy_between(frame_pixel(frame, x, y - 1),
                                        frame_pixel(frame, x, y));

            if (energy > CHANNELS * REPEAT_NOISE_CODES * REPEAT_NOISE_CODES) {
                changes[y] += energy;
            }
        }
    }
    memcpy(sorted, changes, rows * sizeof(changes[0]));
    qsort(sorted, rows, sizeof(sorted[0]), compare_ints);
    for (int y = 0; y < rows; y++) {
        changes[y] = MIN(changes[y], sorted[MAX(rows - TELLING_ROWS, 0)]);
        total += changes[y];
    }
    for (int repeat = 2; repeat <= MAX_ROW_REPEAT && total; repeat++) {
        for (int first = 0; first < repeat; first++) {
            int64_t sum = 0;

            for (int y = first; y < rows; y += repeat) {
                sum += changes[y];
            }
            best = 100 * sum >= MOST_PERCENT * total ? repeat : best;
        }
    }
    return best;
}

static bool shoot(Scan *scan, Shots *shots, Capture *capture,
                  const Control *phase, ScanRows rows)
{
    for (int i = 0; i <= SCAN_PHASES; i++) {
        bool last = i == SCAN_PHASES;
        const Frame *frame;
        Frame part;

        capture_set(capture, phase,
                    scan_phase_value(phase, last ? REPEATED_PHASE : i));
        frame = capture_fresh(capture);
        if (!frame || frame->width > MAX_LINE_CLOCKS) {
            return false;
        }
        part = frame_part(
            frame, (Area){ { 0, frame->width },
                           { rows == SCAN_LOWER_ROWS ? frame->height / 2 : 0,
                             frame->height } });
        *(last ? &shots->again : &shots->frames[i]) =
            frame_copy(&part, frame_row_step(&part));
        if (last) {
            scan->row_repeat = find_row_repeat(frame);
        }
    }
    shots->width = shots->again.width;
    shots->height = shots->again.height;
    return true;
}

/*
 * Jitter adds to the columns that have edges, motion may add to all but the
 * blanking, and the blanking's noise may be half cut off.
 */
static double measure_noise(const Shots *shots)
{
    static int columns[MAX_LINE_CLOCKS];
    const int blanking_share = 25, cut_off = 4;

    memset(columns, 0, sizeof(columns));
    for (int y = 0; y < shots->height; y++) {
        const uint8_t *a = frame_row(&shots->frames[REPEATED_PHASE], y);
        const uint8_t *b = frame_row(&shots->again, y);

        for (int x = 0; x < shots->width; x++) {
            columns[x] +=
                energy_between(a + x * PIXEL_BYTES, b + x * PIXEL_BYTES);
        }
    }
    qsort(columns, shots->width, sizeof(columns[0]), compare_ints);
    return (double)MIN(columns[shots->width / 2],
                       cut_off * columns[shots->width / blanking_share]) /
           shots->height;
}

/* Jitter keeps a sample between those of the phases on either side. */
static bool has_row_moved(const Shots *shots, int y, int slack)
{
    const uint8_t *early = frame_row(&shots->frames[REPEATED_PHASE - 1], y);
    const uint8_t *first = frame_row(&shots->frames[REPEATED_PHASE], y);
    const uint8_t *late = frame_row(&shots->frames[REPEATED_PHASE + 1], y);
    const uint8_t *again = frame_row(&shots->again, y);
    int moved = 0;

    for (int i = 0; i < shots->width * PIXEL_BYTES; i++) {
        if (abs(again[i] - first[i]) > slack &&
            (again[i] > MAX(early[i], late[i]) + slack ||
             again[i] < MIN(early[i], late[i]) - slack) &&
            ++moved == MOVED_SAMPLES) {
            return true;
        }
    }
    return false;
}

/* Leaves out the rows that moved, unless that is most of them. */
static bool find_motion(Shots *shots)
{
    int slack = MOVED_CODES + (int)(NOISE_PEAK * sqrt(shots->noise / CHANNELS));

    for (int y = 0; y < shots->height; y++) {
        shots->moved[y] = has_row_moved(shots, y, slack);
        shots->still_rows += !shots->moved[y];
    }
    if (shots->still_rows > shots->height / 2) {
        return false;
    }
    memset(shots->moved, 0, sizeof(shots->moved));
    shots->still_rows = shots->height;
    return true;
}

/*
 * The energy of the steps from frame @from to frame @to, @distance samples on.
 * Each column's is also added to every SCAN_PHASES'th of @columns, if given.
 */
static int64_t add_steps(const Shots *shots, int from, int to, int distance,
                         int columns[])
{
    int64_t total = 0;

    for (int y = 0; y < shots->height; y++) {
        const uint8_t *a = frame_row(&shots->frames[from], y);
        const uint8_t *b = frame_pixel(&shots->frames[to], distance, y);
        int count = shots->moved[y] ? 0 : shots->width - distance, sum = 0;

        for (int x = 0; x < count; x++, a += PIXEL_BYTES, b += PIXEL_BYTES) {
            int energy = energy_between(a, b);

            sum += energy;
            if (columns) {
                columns[x * SCAN_PHASES] += energy;
            }
        }
        total += sum;
    }
    return total;
}

/* Steps over @lag phases; their energies go to @steps in the order of time. */
static void measure_steps(const Shots *shots, int lag, int steps[],
                          int64_t totals[])
{
    memset(steps, 0, (size_t)shots->width * SCAN_PHASES * sizeof(steps[0]));
    for (int i = 0; i < SCAN_PHASES; i++) {
        totals[i] = add_steps(shots, i, (i + lag) % SCAN_PHASES,
                              (i + lag) / SCAN_PHASES, steps + i);
    }
}

static void find_edges(const Shots *shots, const Timings *bt, int lag,
                       Edges *edges, int64_t totals[])
{
    static int steps[STEPS];
    double pitch = (double)TURN / timings_line_clocks(bt) / SCAN_PHASES;
    /* The energy of noise varies by sqrt(2 / n) over n samples. */
    double spread = sqrt(2.0 / CHANNELS / shots->still_rows);
    Profile profile = {
        .steps = steps,
        .count = (shots->width - 1) * SCAN_PHASES,
        .noise =
            (int)(shots->noise * shots->still_rows * (1 + NOISE_PEAK * spread)),
        .rounding = shots->still_rows,
        .start = pitch *
                 (SCAN_PHASES * timings_window(bt).columns.first + lag / 2.0),
        .pitch = pitch,
        .line_hz = timings_line_hz(bt),
    };

    measure_steps(shots, lag, steps, totals);
    edges_find(edges, &profile);
}

static void analyse(Scan *scan, Shots *shots, const Timings *bt)
{
    static Edges faint;
    int64_t totals[SCAN_PHASES];

    shots->noise = measure_noise(shots);
    scan->moving = find_motion(shots);
    /* Steps of a whole clock stay within one frame, so motion adds none. */
    find_edges(shots, bt, scan->moving ? SCAN_PHASES : 1, &scan->edges, totals);
    for (int i = 0; i < SCAN_PHASES; i++) {
        int64_t noise =
            (int64_t)(shots->noise * shots->still_rows * shots->width);

        scan->change[i] = scan->moving ? 0 : totals[i] - noise;
        scan->sharpness[i] =
            scan->moving
                ? (double)totals[i] /
                      (double)(1 + add_steps(shots, i, i, COARSE_PIXELS, NULL))
                : (double)add_steps(shots, i, i, 1, NULL);
    }
    if (!scan->moving && shots->noise > 0 && scan->edges.count < FEW_EDGES) {
        find_edges(shots, bt, FAINT_LAG, &faint, totals);
        if (faint.count > 2 * scan->edges.count) {
            scan->edges = faint;
        }
    }
}

bool scan_take(Scan *scan, Capture *capture, const Control *phase,
               ScanRows rows)
{
    Shots shots = { 0 };
    bool taken = shoot(scan, &shots, capture, phase, rows);

    if (taken) {
        scan->clocks = timings_line_clocks(&capture->timings);
        analyse(scan, &shots, &capture->timings);
    }
    for (int i = 0; i < SCAN_PHASES; i++) {
        free(shots.frames[i].pixels);
    }
    free(shots.again.pixels);
    return taken;
}
