/* SPDX-License-Identifier: MIT */
/* Checks that findings of every chip need. They see both ends of the cable. */
#ifndef VIDADC_CHECKS_H
#define VIDADC_CHECKS_H

#include "analog/transfer.h"
#include "instruments/diagnosis.h"

/* Reports reserved-bits, unless the register's have their reset values. */
void vidadc_check_reserved(VidadcDiagnosis *diagnosis, int address);

/* Of a source that warms up, the skew that it has reached. */
int64_t vidadc_present_skew_fs(const VidadcDiagnosis *diagnosis);

static inline bool vidadc_is_tape(const VidadcSyncPlan *source)
{
    return source->settings->wobble_ns || source->settings->head_switch_ns;
}

/* On a tape, one short line is lost among all the others. */
static inline bool vidadc_has_short_line(const VidadcSyncPlan *source)
{
    return source->settings->short_line_ns && !vidadc_is_tape(source);
}

void vidadc_report_short_line(VidadcDiagnosis *diagnosis, int64_t lag_fs,
                              VidadcCure cure);

/* When a frame's field pulses come, each from the beginning of its field. */
typedef struct VidadcFieldPulses {
    int count;
    int64_t earliest_fs, latest_fs;
} VidadcFieldPulses;

/* @time_fs counts from the first line pulse of the frame. */
void vidadc_field_pulses_add(VidadcFieldPulses *pulses,
                             const VidadcDiagnosis *diagnosis, int64_t time_fs);
/*
 * A receiver expects each in the line, or with interlace the half line, in
 * which its field begins. It also expects two fields to be about equally long.
 */
bool vidadc_field_pulses_suit(const VidadcDiagnosis *diagnosis,
                              VidadcFieldPulses pulses);
/* Reports vsync-offset, unless the pulses on the pin @name suit. */
void vidadc_check_field_pulses(VidadcDiagnosis *diagnosis, const char *name,
                               VidadcFieldPulses pulses, VidadcCure cure);

/* The present one, unless a faulty vertical pulse would count as picture. */
int64_t vidadc_inspected_frame(const VidadcDiagnosis *diagnosis);

/* A window in which a chip looks for black, in the source's pixels. */
typedef struct VidadcWindowPlace {
    int first, length;
    bool in_picture, in_sync;
} VidadcWindowPlace;

VidadcWindowPlace vidadc_window_place(const VidadcDiagnosis *diagnosis,
                                      int64_t start_fs, int64_t length_fs);
/* For a window that is in the picture or in sync. */
void vidadc_report_window(VidadcDiagnosis *diagnosis, VidadcFindingId id,
                          VidadcSeverity severity, VidadcCure cure,
                          const char *name, VidadcWindowPlace place);

/* What the clamp does to the picture's lines, noise aside, in 8-bit codes. */
typedef struct VidadcBlackError {
    int worst_codes, last_codes;
    int intolerable_lines;
} VidadcBlackError;

/* Call for each line of the picture, in order. */
void vidadc_black_error_add(VidadcBlackError *error, int codes);

/*
 * Reports what is wrong with the clamp's window. @cure puts it where the
 * signal is black, and @gain_q24 is green's, in codes per level.
 */
void vidadc_check_clamp(VidadcDiagnosis *diagnosis, VidadcCure cure,
                        int64_t gain_q24);
/* The same for a chip that measures the error itself. */
void vidadc_judge_clamp(VidadcDiagnosis *diagnosis, VidadcCure cure,
                        const VidadcBlackError *error);

/* A chip's three converters, and the writes that would suit each best. */
typedef struct VidadcLevels {
    const char *const *names;
    const VidadcTransfer *transfers;
    /* Adds to @cure; @slack lets pass what is hidden in noise. */
    void (*cure)(const VidadcDiagnosis *diagnosis, int channel, bool slack,
                 VidadcCure *cure);
    const char *too_strong; /* what to say of clipping that has no cure */
} VidadcLevels;

/* Both take the clamp as right, so that its faults are not reported twice. */
void vidadc_check_clipping(VidadcDiagnosis *diagnosis,
                           const VidadcLevels *levels);
void vidadc_check_levels(VidadcDiagnosis *diagnosis,
                         const VidadcLevels *levels);

/* The levels between which the source's signal can move in a channel. */
VidadcSwing vidadc_source_swing(const VidadcSyncPlan *source, int channel);
/* Those between which the present picture does; empty if it has no pixels. */
void vidadc_picture_swings(const VidadcDiagnosis *diagnosis,
                           VidadcSwing swings[VIDADC_CHANNELS]);

/* Adds one part of "red would span codes 3 to 280, green 3 to 281". */
void vidadc_describe_span(GString *text, const char *name, const char *verb,
                          VidadcCodeRange range);

/* Clipping allows for one code at either end. */
static inline bool vidadc_code_clips(int64_t code)
{
    return code < -1 || code > UINT8_MAX + 1;
}

#endif
