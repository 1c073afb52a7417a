/* SPDX-License-Identifier: MIT */
/* The TVP7002's checks, in the order in which findings.c runs them. */
#ifndef VIDADC_TVP7002_FINDINGS_H
#define VIDADC_TVP7002_FINDINGS_H

#include "genlock/findings.h"
#include "tvp7002/tvp7002.h"

static inline Tvp7002 *tvp7002_of(const VidadcDiagnosis *diagnosis)
{
    return (Tvp7002 *)diagnosis->chip;
}

static inline bool tvp7002_takes_ypbpr(const VidadcDiagnosis *diagnosis)
{
    return diagnosis->source->settings->encoding == VIDADC_ENCODING_YPBPR;
}

/* Adds the writes for a number in two registers, the low byte first. */
static inline void tvp7002_cure_word(VidadcCure *cure,
                                     const VidadcDiagnosis *diagnosis,
                                     int address, int value)
{
    vidadc_cure_set(cure, diagnosis, address, UINT8_MAX, value & UINT8_MAX);
    vidadc_cure_set(cure, diagnosis, address + 1, UINT8_MAX,
                    value >> 8 & UINT8_MAX);
}

/* Returns false if it leaves a fault that hides all later ones. */
bool tvp7002_check_clock(VidadcDiagnosis *diagnosis);

/* These need a locked clock. */
void tvp7002_check_timing_pins(VidadcDiagnosis *diagnosis);
void tvp7002_check_format(VidadcDiagnosis *diagnosis);
void tvp7002_check_black(VidadcDiagnosis *diagnosis);
void tvp7002_check_levels(VidadcDiagnosis *diagnosis);
void tvp7002_check_framing(VidadcDiagnosis *diagnosis);
void tvp7002_check_clock_choices(VidadcDiagnosis *diagnosis);
void tvp7002_check_format_choices(VidadcDiagnosis *diagnosis);

/* A channel's converter with the clamp and the ALC on true black. */
VidadcWideConverter tvp7002_true_converter(const Tvp7002 *adc, int channel);

#endif
