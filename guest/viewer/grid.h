/* SPDX-License-Identifier: MIT */
/*
 * A source changes its colour only between pixels. So its pixel clock is a
 * grid, with a whole number of cells in a line, on which all edges lie.
 */
#ifndef VIEWER_GRID_H
#define VIEWER_GRID_H

#include "scan.h"

/* Fewer edges may lie on a grid by chance. */
#define ENOUGH_EDGES 24

typedef struct Grid {
    int clocks;
    /* How far the edges come after the grid's lines, as a share of a cell */
    Turn offset;
    /* Nearly all edges are within a quarter of a cell of that. */
    bool fits;
    /* From 0, if they all are exactly there, to 1 */
    double scatter;
} Grid;

typedef struct GridSearch {
    /* Does not fit if none does. */
    Grid grid;
    /* Most edges are a multiple of so many cells apart. */
    int column_repeat;
    /* There are edges enough, and no unrelated grid comes near. */
    bool unique;
} GridSearch;

Grid grid_try(const Scan *scan, int clocks);
/* Whether it fits, and better than one with a clock more or less. */
bool grid_is_right(const Scan *scan, int clocks);
/* The coarsest grid that fits, from @fewest to @most clocks. */
GridSearch grid_search(const Scan *scan, int fewest, int most);

#endif
