/* SPDX-License-Identifier: MIT */
#include "core/arith.h"

int64_t vidadc_decay_q30(int64_t elapsed, int64_t time_constant)
{
    enum {
        NEGLIGIBLE_TIME_CONSTANTS = 21,
        SQUARINGS = 10
    };
    int64_t small_q30, result_q30;

    if (elapsed <= 0) {
        return VIDADC_Q30_ONE;
    }
    if (elapsed / time_constant >= NEGLIGIBLE_TIME_CONSTANTS) {
        return 0;
    }
    /* Three terms of the series suffice for a 1024th of the exponent. */
    small_q30 = elapsed * (VIDADC_Q30_ONE >> SQUARINGS) / time_constant;
    result_q30 = VIDADC_Q30_ONE - small_q30 + (small_q30 * small_q30 >> 31);
    for (int i = 0; i < SQUARINGS; i++) {
        result_q30 = result_q30 * result_q30 >> 30;
    }
    return result_q30;
}

int64_t vidadc_sqrt(int64_t value)
{
    int64_t root = 0;

    for (int64_t bit = INT64_C(1) << 30; bit; bit >>= 1) {
        if ((root + bit) * (root + bit) <= value) {
            root += bit;
        }
    }
    return root;
}
