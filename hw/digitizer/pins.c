/* SPDX-License-Identifier: MIT */
/* The chip's outputs as pins: sync edges, and the pixel bus. */
#include "digitizer/digitizer.h"

#include "core/error.h"

/*
 * A level is known up to the end of a frame or a field at most. A pin that
 * keeps it through so many of those has no pulses.
 */
#define MAX_QUIET_STRETCHES 16

static const char *const *pin_names(const VidadcDigitizer *adc)
{
    return vidadc_sync_pin_names(vidadc_chip_model(adc->chip));
}

int vidadc_digitizer_find_pin(const VidadcDigitizer *adc, const char *name,
                              GError **error)
{
    const char *const *names = pin_names(adc);
    g_autofree char *list = NULL;

    for (int pin = 0; names[pin]; pin++) {
        if (g_ascii_strcasecmp(names[pin], name) == 0) {
            return pin;
        }
    }
    list = g_strjoinv(", ", (char **)names);
    vidadc_fail_as(error, VIDADC_ERROR_NAME,
                   "the %s has no sync pin '%s'; there are: %s",
                   vidadc_chip_model(adc->chip)->name, name, list);
    return -1;
}

static int64_t find_edge_ns(VidadcChip *chip, int pin, VidadcPinLevel level)
{
    for (int i = 0; i < MAX_QUIET_STRETCHES && level.until_ns != VIDADC_NEVER;
         i++) {
        VidadcPinLevel next = vidadc_sync_pin_level(chip, pin, level.until_ns);

        if (next.high != level.high) {
            return level.until_ns;
        }
        level = next;
    }
    return VIDADC_NEVER;
}

bool vidadc_digitizer_pin(VidadcDigitizer *adc, int pin, int64_t time_ns,
                          int64_t *next_edge_ns)
{
    VidadcPinLevel level = vidadc_pin_at_rest(false);

    if (pin >= 0 && (guint)pin < g_strv_length((char **)pin_names(adc))) {
        level = vidadc_sync_pin_level(adc->chip, pin,
                                      CLAMP(time_ns, 0, VIDADC_MAX_TIME_NS));
    }
    if (next_edge_ns) {
        *next_edge_ns = find_edge_ns(adc->chip, pin, level);
    }
    return level.high;
}

size_t vidadc_digitizer_run_clock(VidadcDigitizer *adc, VidadcClock *clocks,
                                  size_t count, int64_t until_ns)
{
    size_t done =
        vidadc_pixel_bus_run(&adc->bus, adc->chip, adc->state.now_ns,
                             MIN(until_ns, VIDADC_MAX_TIME_NS), clocks, count);

    if (done == count && count) {
        adc->state.now_ns = clocks[done - 1].time_ns;
    } else if (done < count && until_ns != VIDADC_NEVER) {
        vidadc_digitizer_wait_until(adc, until_ns);
    }
    return done;
}
