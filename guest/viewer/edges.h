/* SPDX-License-Identifier: MIT */
/* The places in a line at which some of a picture's rows change colour. */
#ifndef VIEWER_EDGES_H
#define VIEWER_EDGES_H

#include <stdbool.h>
#include <stdint.h>

#define MAX_EDGES 8192

/* A share of a line or of a pixel, in which 2^32 is the whole. */
typedef uint32_t Turn;
#define TURN (INT64_C(1) << 32)

typedef struct Edge {
    Turn at, width;
    /* Grows with the height of the change, and the number of rows. */
    int mass;
    /* Far above the noise */
    bool strong;
} Edge;

typedef struct Edges {
    int count;
    Edge list[MAX_EDGES];
} Edges;

/* How much the signal changes along the line */
typedef struct Profile {
    /* The squares of the steps, summed over the rows; overwritten. */
    int *steps;
    int count;
    /* Noise alone gives no more than this, and rounding to codes adds that. */
    int noise, rounding;
    /* In turns: where the first step is, and how far it is to each next one */
    double start, pitch;
    int line_hz;
} Profile;

void edges_find(Edges *edges, const Profile *profile);

#endif
