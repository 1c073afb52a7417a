/* SPDX-License-Identifier: MIT */
/* The CAT9883C's line counter. */
#include "ad9883/ad9883.h"

/* One to find Vsync, and a whole one to count. */
#define COUNT_FIELDS 2

int ad9883_true_line_count(const Ad9883 *adc)
{
    const GenlockSync *sync = &adc->genlock.sync;

    if (!sync->line.count || !sync->field.count) {
        return CAT9883_LINES_NO_SIGNAL;
    }
    return (int)MIN(
        vidadc_div_ceil(sync->lines ? sync->lines : sync->line.count,
                        sync->field.count),
        CAT9883_LINES_NO_SIGNAL);
}

static int64_t count_time_ns(const Ad9883 *adc)
{
    return COUNT_FIELDS * genlock_field_ns(&adc->genlock.sync.field) +
           GENLOCK_HSYNC_DETECT_NS;
}

int ad9883_line_count(const Ad9883 *adc, int64_t now_ns)
{
    int count = ad9883_true_line_count(adc);
    int64_t left_ns = adc->state.count_start_ns + count_time_ns(adc) - now_ns;

    if (adc->state.count_frozen) {
        return adc->state.frozen_count;
    }
    /* Never a value in between, which could pass for another mode's. */
    return count == CAT9883_LINES_NO_SIGNAL || left_ns <= 0 ? count : 0;
}

/*
 * A refresh is answered by the first valid count, which then stands. Until the
 * syncs change that is the live count, so it need only be kept just before.
 */
void ad9883_line_count_freeze(Ad9883 *adc, int64_t now_ns)
{
    Ad9883State *state = &adc->state;
    int count = ad9883_true_line_count(adc);

    if (!state->count_frozen && count != CAT9883_LINES_NO_SIGNAL &&
        ad9883_line_count(adc, now_ns) == count) {
        state->count_frozen = true;
        state->frozen_count = (uint16_t)count;
    }
}
