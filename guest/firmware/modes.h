/* SPDX-License-Identifier: MIT */
/* The standard modes, and telling them apart by their syncs. */
#ifndef FIRMWARE_MODES_H
#define FIRMWARE_MODES_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MODE_HSYNC_HIGH = 1 << 0,
    MODE_VSYNC_HIGH = 1 << 1,
    MODE_INTERLACED = 1 << 2,
    MODE_EVEN_TOTAL = 1 << 3,
};

/* The vertical blanking is that of one field. */
typedef struct Mode {
    const char *name;
    uint32_t clock_hz;
    uint16_t width, hfront, hsync, hback;
    uint16_t height, vfront, vsync, vback;
    uint8_t flags;
} Mode;

typedef struct SyncTiming {
    uint32_t line_ns, hsync_ns;
    uint32_t field_half_lines, vsync_half_lines;
    uint8_t polarities; /* MODE_HSYNC_HIGH and MODE_VSYNC_HIGH */
} SyncTiming;

/* The nearest mode whose clock is at most @max_clock_hz, or NULL. */
const Mode *mode_find(const SyncTiming *timing, uint32_t max_clock_hz);
/* If not, the source has only the lines and the rate of @mode. */
bool mode_has_hsync(const Mode *mode, const SyncTiming *timing);

static inline uint32_t mode_line_clocks(const Mode *mode)
{
    return mode->width + mode->hfront + mode->hsync + mode->hback;
}

static inline uint32_t mode_fields(const Mode *mode)
{
    return mode->flags & MODE_INTERLACED ? 2 : 1;
}

static inline bool mode_is_hdtv(const Mode *mode)
{
    return mode->height == 720 || mode->height == 1080;
}

#endif
