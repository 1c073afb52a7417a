/* SPDX-License-Identifier: MIT */
/* Fitting the chip to its own errors and to the cable's, by captured fields. */
#ifndef FIRMWARE_ADJUST_H
#define FIRMWARE_ADJUST_H

#include "digitizer.h"

/*
 * Sets the phase, gains and offsets, if the chip has them, and corrects @output
 * for what is left. Returns false if the chip fails.
 */
bool adjust_all(Digitizer *adc, const Mode *mode, DigitizerOutput *output);

#endif
