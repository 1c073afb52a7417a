/* SPDX-License-Identifier: MIT */
/* Values for the panel's sliders and mistakes; see chip/description.h. */
#ifndef VIDADC_GENLOCK_PANEL_H
#define VIDADC_GENLOCK_PANEL_H

#include "genlock/genlock.h"

/* The right divider is the number of clocks in a line, plus @bias. */
VidadcRange genlock_near_right_divider(const VidadcBothEnds *ends, int divider,
                                       int bias);

int genlock_other_divider_msb(const VidadcBothEnds *ends);
int genlock_phase_on_edge(const VidadcBothEnds *ends);
int genlock_wrong_polarity(const VidadcBothEnds *ends);
int genlock_long_coast_lines(const VidadcBothEnds *ends);

#endif
