/* SPDX-License-Identifier: MIT */
#include "edges.h"

#include <math.h>

/* A step's height is kept in this fraction of a code. */
#define HEIGHT_UNIT 4
#define STRONG_OVER_NOISE 2
/* An echo follows its edge within this time, and is so many times weaker. */
#define ECHO_NS 50
#define ECHO_WEAKER 8

static int height_of(int energy)
{
    return energy > 0 ? (int)(HEIGHT_UNIT * sqrtf((float)energy)) : 0;
}

static bool is_echo(const Edges *edges, const Edge *edge, int line_hz)
{
    int64_t reach = TURN * line_hz * ECHO_NS / 1000000000;

    for (int i = edges->count - 1;
         i >= 0 && edge->at - edges->list[i].at < reach; i--) {
        if (edges->list[i].mass / ECHO_WEAKER > edge->mass) {
            return true;
        }
    }
    return false;
}

static void add_edge(Edges *edges, const Profile *profile, int first, int end,
                     int peak)
{
    int weak = height_of(profile->noise + profile->rounding);
    Edge edge = { .strong = peak > STRONG_OVER_NOISE * weak };
    int64_t moment = 0;

    for (int i = first; i < end; i++) {
        edge.mass += profile->steps[i];
        moment += (int64_t)profile->steps[i] * i;
    }
    edge.at =
        (Turn)(profile->start + profile->pitch * (double)moment / edge.mass);
    edge.width = (Turn)(profile->pitch * edge.mass / peak);
    if (edges->count < MAX_EDGES && !is_echo(edges, &edge, profile->line_hz)) {
        edges->list[edges->count++] = edge;
    }
}

/* An edge is a hill that is twice as high as the valleys on both sides. */
void edges_find(Edges *edges, const Profile *profile)
{
    int *heights = profile->steps;
    int first = 0, peak = 0, valley = -1;

    edges->count = 0;
    for (int i = 0; i < profile->count; i++) {
        heights[i] = height_of(profile->steps[i] - profile->noise);
        if (valley >= 0 && heights[i] > 2 * heights[valley]) {
            add_edge(edges, profile, first, valley, peak);
            first = valley + 1;
            peak = 0;
            valley = -1;
        }
        if (heights[i] > peak) {
            peak = heights[i];
            valley = -1;
        } else if (2 * heights[i] < peak &&
                   (valley < 0 || heights[i] < heights[valley])) {
            valley = i;
        }
    }
    if (valley >= 0) {
        add_edge(edges, profile, first, valley, peak);
    }
}
