/* SPDX-License-Identifier: MIT */
/* What the readers of mode texts share. None of them opens a file. */
#ifndef VIDADC_MODES_TEXT_H
#define VIDADC_MODES_TEXT_H

#include "source/mode.h"

typedef struct VidadcModeReading {
    VidadcMode mode;
    GString *remarks;
} VidadcModeReading;

/*
 * Takes a text that has no comments, no empty lines, and single spaces. Returns
 * false without an error if the text is not of its kind.
 */
typedef bool VidadcModeReader(const char *text, VidadcModeReading *reading,
                              GError **error);

VidadcModeReader vidadc_read_machine_name;  /* machines.c */
VidadcModeReader vidadc_read_mode_name;     /* by-name.c */
VidadcModeReader vidadc_read_edid;          /* edid.c */
VidadcModeReader vidadc_read_pasted_timing; /* pasted.c */

/* A pattern for how any flag of a modeline begins */
#define VIDADC_MODELINE_FLAG                                                \
    "(?:[+-] ?[hvc]sync|[pn][hvc]sync|csync|composite|interlace|doublescan" \
    "|dblscan|even-?total)"

/* Both take a clock, eight figures and flags, and nothing else. */
VidadcModeReader vidadc_read_modeline_mhz, vidadc_read_modeline_khz;

/* These take what follows the keyword; porch-lists.c */
VidadcModeReader vidadc_read_fb_mode, vidadc_read_mister_mode;
VidadcModeReader vidadc_read_pi_timings, vidadc_read_pi_cvt;

/* Tells the user of something that the text does not say in so many words. */
void vidadc_remark(VidadcModeReading *reading, const char *format, ...)
    G_GNUC_PRINTF(2, 3);

/* Ignores case, and takes ^ and $ for the ends of a line. */
GRegex *vidadc_regex(const char *pattern);
char *vidadc_replace(const char *text, const char *pattern, const char *with);

/* A modeline's four figures: each counts from the start of the picture. */
typedef struct VidadcAxis {
    int display, sync_start, sync_end, total;
} VidadcAxis;

/* Vertical figures count the rows of a frame, before any double scan. */
typedef struct VidadcTiming {
    int64_t clock_hz;
    VidadcAxis h, v;
    unsigned flags;
} VidadcTiming;

/* No figure is larger, so that sums of them cannot overflow. */
#define VIDADC_MAX_FIGURE 9999999

static inline VidadcAxis vidadc_axis(int display, int front, int sync, int back)
{
    return (VidadcAxis){ display, display + front, display + front + sync,
                         display + front + sync + back };
}

/* Reads @count whole numbers. */
bool vidadc_read_figures(char *const *words, int count, int *figures,
                         GError **error);

/* Reads a rate in hertz, which may have a fraction. */
bool vidadc_read_rate(const char *word, int64_t *millihz, GError **error);

/* Makes the reading's mode, if the timing is within the limits. */
bool vidadc_take_timing(VidadcModeReading *reading, const VidadcTiming *timing,
                        GError **error);

/* A mode's size, and its fields in a thousand seconds. */
typedef struct VidadcModeRequest {
    int width, height;
    bool interlaced, reduced, gtf;
    int64_t millihz;
} VidadcModeRequest;

/* Likewise, by CVT or GTF; formulas.c */
bool vidadc_take_formula(VidadcModeReading *reading,
                         const VidadcModeRequest *request, GError **error);

#endif
