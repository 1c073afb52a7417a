/* SPDX-License-Identifier: MIT */
#include "grid.h"

#include <math.h>
#include <stdlib.h>

#define ANGLE_BITS 10
#define ANGLES (1 << ANGLE_BITS)
#define ONE 16384
#define STRAY_TURN (TURN / 4)
#define STRAY_PERCENT 6
/* Beyond this, too many edges are strays for it to be worth counting them. */
#define HOPELESS_SCATTER 0.5
/* A rival is too close unless it scatters so many times more. */
#define CLEAR_LEAD 2
/* Smaller differences come from rounding. */
#define LEAST_SCATTER 0.002
#define MAX_COLUMN_REPEAT 64
#define MOST_PERCENT 85
#define MAX_REFINEMENT 4

/* In integers, because floating point is slow in an emulated CPU. */
static int cosine(Turn angle)
{
    static int table[ANGLES];

    if (!table[0]) {
        for (int i = 0; i < ANGLES; i++) {
            table[i] = (int)lround(ONE * cos(2 * M_PI * (i + 0.5) / ANGLES));
        }
    }
    return table[angle >> (32 - ANGLE_BITS)];
}

/* Of the nearest line of the grid */
static int index_of(const Edge *edge, const Grid *grid)
{
    return (int)(((int64_t)edge->at * grid->clocks - (int32_t)grid->offset +
                  TURN / 2) /
                 TURN);
}

static bool is_stray(const Edge *edge, const Grid *grid)
{
    return llabs((int32_t)(edge->at * grid->clocks - grid->offset)) >
           STRAY_TURN;
}

static int count_strays(const Scan *scan, const Grid *grid)
{
    int strays = 0;

    for (int i = 0; i < scan->edges.count; i++) {
        const Edge *edge = &scan->edges.list[i];

        /* Noise can split a weak edge, but two strong ones need two lines. */
        strays += is_stray(edge, grid) ||
                  (i && edge[0].strong && edge[-1].strong &&
                   index_of(&edge[0], grid) == index_of(&edge[-1], grid));
    }
    return strays;
}

Grid grid_try(const Scan *scan, int clocks)
{
    Grid grid = { .clocks = clocks, .scatter = 1 };
    int real = 0, imaginary = 0;

    for (int i = 0; i < scan->edges.count; i++) {
        Turn angle = scan->edges.list[i].at * clocks;

        real += cosine(angle);
        imaginary += cosine(angle - (Turn)(TURN / 4));
    }
    if (real || imaginary) {
        grid.scatter -= sqrt((double)((int64_t)real * real +
                                      (int64_t)imaginary * imaginary)) /
                        ONE / scan->edges.count;
    }
    if (grid.scatter < HOPELESS_SCATTER) {
        grid.offset =
            (Turn)llround(atan2(imaginary, real) / (2 * M_PI) * (double)TURN);
        grid.fits = 100 * count_strays(scan, &grid) <=
                    STRAY_PERCENT * scan->edges.count;
    }
    return grid;
}

bool grid_is_right(const Scan *scan, int clocks)
{
    Grid grid = grid_try(scan, clocks);

    return grid.fits && (scan->edges.count < ENOUGH_EDGES ||
                         (grid.scatter <= grid_try(scan, clocks - 1).scatter &&
                          grid.scatter <= grid_try(scan, clocks + 1).scatter));
}

/* Every multiple of the right grid fits too, and may catch a stray by luck. */
static Grid coarsen(const Scan *scan, Grid grid, int fewest)
{
    int allowed = count_strays(scan, &grid) + 1 + scan->edges.count / 100;

    for (int i = grid.clocks / fewest; i > 1; i--) {
        if (grid.clocks % i == 0) {
            Grid coarser = grid_try(scan, grid.clocks / i);

            if (coarser.fits && count_strays(scan, &coarser) <= allowed) {
                return coarser;
            }
        }
    }
    return grid;
}

/* Strays that neither noise nor something that blinks can have made */
static int count_sharp_strays(const Scan *scan, const Grid *grid)
{
    int strays = 0;

    for (int i = 0; i < scan->edges.count; i++) {
        const Edge *edge = &scan->edges.list[i];

        strays += edge->strong &&
                  (int64_t)edge->width * grid->clocks < TURN / 2 &&
                  is_stray(edge, grid);
    }
    return strays;
}

/* A picture of doubled pixels may have just a few single ones. */
static Grid refine(const Scan *scan, Grid grid, int most)
{
    if (!count_sharp_strays(scan, &grid)) {
        return grid;
    }
    for (int i = 2; i <= MAX_REFINEMENT && i * grid.clocks <= most; i++) {
        Grid finer = grid_try(scan, i * grid.clocks);

        if (finer.fits && !count_sharp_strays(scan, &finer) &&
            count_strays(scan, &finer) < count_strays(scan, &grid)) {
            return finer;
        }
    }
    return grid;
}

static int find_column_repeat(const Scan *scan, const Grid *grid)
{
    int best = 1;

    for (int repeat = 2; repeat <= MAX_COLUMN_REPEAT; repeat++) {
        int counts[MAX_COLUMN_REPEAT] = { 0 };

        for (int i = 0; i < scan->edges.count; i++) {
            if (100 * ++counts[index_of(&scan->edges.list[i], grid) % repeat] >=
                MOST_PERCENT * scan->edges.count) {
                best = repeat;
            }
        }
    }
    return best;
}

GridSearch grid_search(const Scan *scan, int fewest, int most)
{
    static Grid grids[MAX_LINE_CLOCKS + 1];
    GridSearch found = { .grid.scatter = 1, .column_repeat = 1 };
    double rivals_scatter;

    for (int clocks = fewest; clocks <= most; clocks++) {
        grids[clocks] = grid_try(scan, clocks);
        /* Uneven phase steps alone would make the scan's own grid fit. */
        grids[clocks].fits &= clocks % scan->clocks != 0;
        if (grids[clocks].fits && grids[clocks].scatter < found.grid.scatter) {
            found.grid = grids[clocks];
        }
    }
    if (!found.grid.fits) {
        return found;
    }
    rivals_scatter = CLEAR_LEAD * found.grid.scatter + LEAST_SCATTER;
    found.grid = refine(scan, coarsen(scan, found.grid, fewest), most);
    found.column_repeat = find_column_repeat(scan, &found.grid);
    found.unique = scan->edges.count >= ENOUGH_EDGES;
    for (int clocks = fewest; clocks <= most; clocks++) {
        if (grids[clocks].fits && grids[clocks].scatter < rivals_scatter &&
            clocks * found.column_repeat % found.grid.clocks) {
            found.unique = false;
        }
    }
    return found;
}
