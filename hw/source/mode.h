/* SPDX-License-Identifier: MIT */
/* Video modes: the table of standard ones, and the ways people write them. */
#ifndef VIDADC_MODE_H
#define VIDADC_MODE_H

#include "core/arith.h"

#define VIDADC_MODE_MAX_HTOTAL 8192
#define VIDADC_MODE_MAX_WIDTH 4096

enum {
    VIDADC_MODE_HSYNC_HIGH = 1 << 0,
    VIDADC_MODE_VSYNC_HIGH = 1 << 1,
    VIDADC_MODE_INTERLACED = 1 << 2,
    /* Interlaced without the half line, as only CTA-861's VIC 39 is. */
    VIDADC_MODE_EVEN_TOTAL = 1 << 3,
    /* Each row is sent twice. The vertical figures count the lines as sent. */
    VIDADC_MODE_DOUBLE_SCAN = 1 << 4,
    /* Sync is composite, unless the source is told otherwise. */
    VIDADC_MODE_COMPOSITE = 1 << 5,
    /*
     * Every second picture is followed by one line more. A frame is then two
     * pictures, each with its Vsync. It is never interlaced.
     */
    VIDADC_MODE_EXTRA_LINE = 1 << 6,
};

/*
 * Borders count as porch. The vertical blanking is that of one field. hback is
 * negative if Hsync runs on into the picture.
 */
typedef struct VidadcMode {
    char name[24];
    int32_t clock_hz;
    int width, hfront, hsync, hback;
    int height, vfront, vsync, vback;
    unsigned flags;
} VidadcMode;

/* The standard modes; the last entry's name is empty. */
extern const VidadcMode vidadc_modes[];

/*
 * Takes any text of docs/reference/modes.md, but no file's name. If the mode
 * had to be computed or rounded, *@remark says so and is to be freed; else it
 * is NULL.
 */
bool vidadc_mode_read(const char *text, VidadcMode *mode, char **remark,
                      GError **error);
/* The same without the remark. */
bool vidadc_mode_parse(const char *text, VidadcMode *mode, GError **error);

/*
 * A modeline that means the same timing. None has double scan with an odd
 * number of lines, as the VGA does, so such a mode gives its name.
 */
char *vidadc_mode_format(const VidadcMode *mode);

static inline int vidadc_mode_fields(const VidadcMode *mode)
{
    return mode->flags & VIDADC_MODE_INTERLACED ? 2 : 1;
}

/* The vertical pulses in a frame */
static inline int vidadc_mode_vsyncs(const VidadcMode *mode)
{
    return mode->flags & VIDADC_MODE_EXTRA_LINE ? 2 : vidadc_mode_fields(mode);
}

/* How often each row is sent. */
static inline int vidadc_mode_scans(const VidadcMode *mode)
{
    return mode->flags & VIDADC_MODE_DOUBLE_SCAN ? 2 : 1;
}

static inline int vidadc_mode_htotal(const VidadcMode *mode)
{
    return mode->width + mode->hfront + mode->hsync + mode->hback;
}

/* Lines in a frame. */
static inline int vidadc_mode_vtotal(const VidadcMode *mode)
{
    int vsyncs = vidadc_mode_vsyncs(mode);

    return mode->height * vsyncs / vidadc_mode_fields(mode) +
           vsyncs * (mode->vfront + mode->vsync + mode->vback) +
           (vsyncs == 2 && !(mode->flags & VIDADC_MODE_EVEN_TOTAL));
}

/* From a frame's first Vsync to the next */
static inline int vidadc_mode_field_half_lines(const VidadcMode *mode)
{
    return 2 * vidadc_mode_vtotal(mode) / vidadc_mode_vsyncs(mode) +
           !!(mode->flags & VIDADC_MODE_EXTRA_LINE);
}

static inline int64_t vidadc_mode_field_millihz(const VidadcMode *mode)
{
    return vidadc_div_round(
        INT64_C(1000) * mode->clock_hz * vidadc_mode_vsyncs(mode),
        (int64_t)vidadc_mode_htotal(mode) * vidadc_mode_vtotal(mode));
}

/* The picture row that a line of the frame carries, or -1. */
int vidadc_mode_row_of_line(const VidadcMode *mode, int line);

#endif
