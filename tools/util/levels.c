/* SPDX-License-Identifier: MIT */
#include "util/levels.h"

#include <glib.h>
#include <stdbool.h>

#include "core/level.h"

#define MIN_GAIN 0.5
#define MAX_GAIN 2.0
#define MAX_OFFSET_CODES 80.0

typedef struct Sums {
    double count, x, y, xx, xy;
} Sums;

CodePairs *code_pairs_count(const uint8_t *seen, const uint8_t *expected,
                            size_t count)
{
    CodePairs *pairs = g_new0(CodePairs, 1);

    for (size_t i = 0; i < count * VIDADC_CHANNELS; i += VIDADC_CHANNELS) {
        pairs->times[expected[i]][seen[i]]++;
    }
    return pairs;
}

static void add(Sums *sums, double x, double y, double times)
{
    sums->count += times;
    sums->x += times * x;
    sums->y += times * y;
    sums->xx += times * x * x;
    sums->xy += times * x * y;
}

/* Below one code, what was expected is flat. */
static bool has_spread(const Sums *sums)
{
    return sums->count * sums->xx - sums->x * sums->x >
           sums->count * sums->count;
}

Levels levels_fit(const CodePairs *pairs)
{
    Sums all = { 0 }, unclipped = { 0 };
    const Sums *sums;
    double gain;

    for (int sent = 0; sent <= UINT8_MAX; sent++) {
        for (int seen = 0; seen <= UINT8_MAX; seen++) {
            uint32_t times = pairs->times[sent][seen];

            if (times) {
                add(&all, sent, seen, times);
                add(&unclipped, sent, seen, seen % UINT8_MAX ? times : 0);
            }
        }
    }
    sums = has_spread(&unclipped) ? &unclipped : &all;
    if (has_spread(sums)) {
        gain = (sums->count * sums->xy - sums->x * sums->y) /
               (sums->count * sums->xx - sums->x * sums->x);
    } else {
        gain = sums->x ? sums->y / sums->x : 1;
    }
    gain = CLAMP(gain, MIN_GAIN, MAX_GAIN);
    return (Levels){ gain, CLAMP((sums->y - gain * sums->x) / sums->count,
                                 -MAX_OFFSET_CODES, MAX_OFFSET_CODES) };
}
