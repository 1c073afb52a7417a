/* SPDX-License-Identifier: MIT */
/* What takes time to find out: the sync detectors and the line counter. */
#include "ad9883/ad9883.h"

#define HSYNC_DETECT_NS (2 * VIDADC_NS_PER_MS)
/* Longer than a field of the slowest standard mode. */
#define VSYNC_LOSS_NS (50 * VIDADC_NS_PER_MS)
/* One to find Vsync, and a whole one to count. */
#define COUNT_FIELDS 2

static bool detected(const Ad9883 *adc, int which, int64_t now_ns)
{
    const Ad9883Detector *detector = &adc->state.detectors[which];

    return now_ns >= detector->change_ns ? detector->after : detector->before;
}

static void follow(Ad9883 *adc, int which, bool input, int64_t delay_ns,
                   int64_t now_ns)
{
    if (input != adc->state.detectors[which].after) {
        adc->state.detectors[which] =
            (Ad9883Detector){ detected(adc, which, now_ns), input,
                              now_ns + delay_ns };
    }
}

/* The time from one pulse to the next, or for noticing that there are none. */
static int64_t field_ns(const VidadcWire *vsync)
{
    return vsync->count ? vsync->period_fs / vsync->count / VIDADC_FS_PER_NS
                        : VSYNC_LOSS_NS;
}

void ad9883_detectors_update(Ad9883 *adc, int64_t now_ns)
{
    const Ad9883Sync *sync = &adc->sync;

    follow(adc, AD9883_DETECT_HSYNC, sync->hsync_pin.count, HSYNC_DETECT_NS,
           now_ns);
    follow(adc, AD9883_DETECT_SOG, sync->sog.count, HSYNC_DETECT_NS, now_ns);
    follow(adc, AD9883_DETECT_HSYNC_HIGH, sync->hsync_high, HSYNC_DETECT_NS,
           now_ns);
    follow(adc, AD9883_DETECT_VSYNC, sync->vsync_pin.count,
           field_ns(&sync->vsync_pin), now_ns);
    follow(adc, AD9883_DETECT_VSOUT_HIGH, sync->vsout_high,
           field_ns(&sync->field), now_ns);
}

int64_t ad9883_sync_found_ns(const Ad9883 *adc)
{
    int which = adc->sync.from_sog ? AD9883_DETECT_SOG : AD9883_DETECT_HSYNC;

    return adc->state.detectors[which].change_ns;
}

uint8_t ad9883_status(const Ad9883 *adc, int64_t now_ns)
{
    bool hsync = detected(adc, AD9883_DETECT_HSYNC, now_ns);
    bool vsync = detected(adc, AD9883_DETECT_VSYNC, now_ns);
    bool sog = detected(adc, AD9883_DETECT_SOG, now_ns);

    return (uint8_t)(hsync * AD9883_STATUS_HSYNC | vsync * AD9883_STATUS_VSYNC |
                     sog * AD9883_STATUS_SOG |
                     ad9883_uses_sog(adc, hsync, sog) * AD9883_STATUS_FROM_SOG |
                     ad9883_uses_separator(adc, vsync) *
                         AD9883_STATUS_FROM_SEPARATOR |
                     detected(adc, AD9883_DETECT_HSYNC_HIGH, now_ns) *
                         AD9883_STATUS_HSYNC_HIGH |
                     detected(adc, AD9883_DETECT_VSOUT_HIGH, now_ns) *
                         AD9883_STATUS_VSOUT_HIGH |
                     ad9883_coast_pin_active_high(adc) *
                         AD9883_STATUS_COAST_HIGH);
}

int ad9883_true_line_count(const Ad9883 *adc)
{
    const Ad9883Sync *sync = &adc->sync;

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
    return COUNT_FIELDS * field_ns(&adc->sync.field) + HSYNC_DETECT_NS;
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
