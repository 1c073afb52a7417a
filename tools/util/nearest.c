/* SPDX-License-Identifier: MIT */
#include "util/nearest.h"

#include <glib.h>
#include <string.h>

#define MAX_LETTERS 40

/* Letters to add, drop, change or swap with their neighbour. */
static int edits(const char *a, const char *b)
{
    int rows = (int)strnlen(a, MAX_LETTERS),
        last = (int)strnlen(b, MAX_LETTERS);
    int cost[MAX_LETTERS + 1][MAX_LETTERS + 1] = { 0 };

    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= last; j++) {
            int best = i + j;

            if (i && j) {
                best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = MIN(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] &&
                a[i - 2] == b[j - 1]) {
                best = MIN(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[rows][last];
}

const char *nearest_name(const char *typed, const char *const *names)
{
    g_autofree char *lower = g_ascii_strdown(typed, -1);
    const char *nearest = NULL;
    int fewest = G_MAXINT;

    for (; *names; names++) {
        /* A name cut short is one slip, however much is missing. */
        int count = g_str_has_prefix(*names, lower) ? 1 : edits(lower, *names);

        if (count < fewest) {
            fewest = count;
            nearest = *names;
        }
    }
    return nearest;
}

int names_index(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++) {
        if (g_ascii_strcasecmp(names[i], name) == 0) {
            return i;
        }
    }
    return -1;
}
