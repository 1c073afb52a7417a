/* SPDX-License-Identifier: MIT */
/* The sync detectors, which take time to find things out. */
#include "genlock/genlock.h"

/* Longer than a field of the slowest standard mode. */
#define VSYNC_LOSS_NS (50 * VIDADC_NS_PER_MS)

static bool detected(const Genlock *genlock, int which, int64_t now_ns)
{
    const GenlockDetector *detector = &genlock->state.detectors[which];

    return now_ns >= detector->change_ns ? detector->after : detector->before;
}

static void follow(Genlock *genlock, int which, bool input, int64_t delay_ns,
                   int64_t now_ns)
{
    if (input != genlock->state.detectors[which].after) {
        genlock->state.detectors[which] =
            (GenlockDetector){ detected(genlock, which, now_ns), input,
                               now_ns + delay_ns };
    }
}

int64_t genlock_field_ns(const VidadcWire *vsync)
{
    return vsync->count ? vsync->period_fs / vsync->count / VIDADC_FS_PER_NS
                        : VSYNC_LOSS_NS;
}

void genlock_detectors_update(Genlock *genlock, int64_t now_ns)
{
    const GenlockSync *sync = &genlock->sync;

    follow(genlock, GENLOCK_DETECT_HSYNC, sync->hsync_pin.count,
           GENLOCK_HSYNC_DETECT_NS, now_ns);
    follow(genlock, GENLOCK_DETECT_SOG, sync->sog.count,
           GENLOCK_HSYNC_DETECT_NS, now_ns);
    follow(genlock, GENLOCK_DETECT_HSYNC_HIGH, sync->hsync_high,
           GENLOCK_HSYNC_DETECT_NS, now_ns);
    follow(genlock, GENLOCK_DETECT_VSYNC, sync->vsync_pin.count,
           genlock_field_ns(&sync->vsync_pin), now_ns);
    follow(genlock, GENLOCK_DETECT_VSYNC_HIGH,
           sync->field.count && sync->field.pulses_high,
           genlock_field_ns(&sync->field), now_ns);
}

int64_t genlock_sync_found_ns(const Genlock *genlock)
{
    int which =
        genlock->sync.from_sog ? GENLOCK_DETECT_SOG : GENLOCK_DETECT_HSYNC;

    return genlock->state.detectors[which].change_ns;
}

uint8_t genlock_status(const Genlock *genlock, int64_t now_ns)
{
    bool hsync = detected(genlock, GENLOCK_DETECT_HSYNC, now_ns);
    bool vsync = detected(genlock, GENLOCK_DETECT_VSYNC, now_ns);
    bool sog = detected(genlock, GENLOCK_DETECT_SOG, now_ns);

    return (uint8_t)(hsync * GENLOCK_STATUS_HSYNC |
                     vsync * GENLOCK_STATUS_VSYNC | sog * GENLOCK_STATUS_SOG |
                     genlock_uses_sog(genlock, hsync, sog) *
                         GENLOCK_STATUS_FROM_SOG |
                     genlock_uses_separator(genlock, vsync) *
                         GENLOCK_STATUS_FROM_SEPARATOR |
                     detected(genlock, GENLOCK_DETECT_HSYNC_HIGH, now_ns) *
                         GENLOCK_STATUS_HSYNC_HIGH |
                     detected(genlock, GENLOCK_DETECT_VSYNC_HIGH, now_ns) *
                         GENLOCK_STATUS_VSYNC_HIGH);
}
