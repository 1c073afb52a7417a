/* SPDX-License-Identifier: MIT */
/* The SDA 9206's checks, in the order in which findings.c runs them. */
#ifndef VIDADC_SDA9206_FINDINGS_H
#define VIDADC_SDA9206_FINDINGS_H

#include "instruments/checks.h"
#include "sda9206/sda9206.h"

static inline const Sda9206 *sda9206_of(const VidadcDiagnosis *diagnosis)
{
    return (const Sda9206 *)diagnosis->chip;
}

void sda9206_check_sync(VidadcDiagnosis *diagnosis);
/* Needs a locked clock, and the converters on. */
void sda9206_check_video(VidadcDiagnosis *diagnosis);

/* Of YAMP, UAMP and VAMP; needs no source. */
void sda9206_check_gain_values(VidadcDiagnosis *diagnosis);

#endif
