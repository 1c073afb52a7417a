/* SPDX-License-Identifier: MIT */
/* The 9883 family's checks, in the order in which findings.c runs them. */
#ifndef VIDADC_AD9883_FINDINGS_H
#define VIDADC_AD9883_FINDINGS_H

#include "ad9883/ad9883.h"
#include "genlock/findings.h"

static inline const Ad9883 *ad9883_of(const VidadcDiagnosis *diagnosis)
{
    return (const Ad9883 *)diagnosis->chip;
}

/* Returns false if it leaves a fault that hides all later ones. */
bool ad9883_check_clock(VidadcDiagnosis *diagnosis);

/* These need a locked clock. */
void ad9883_check_video(VidadcDiagnosis *diagnosis);
void ad9883_check_clock_choices(VidadcDiagnosis *diagnosis);

#endif
