/* SPDX-License-Identifier: MIT */
/* The three video channels, and voltages on them. */
#ifndef VIDADC_LEVEL_H
#define VIDADC_LEVEL_H

#include <stdint.h>

enum {
    VIDADC_RED,   /* or Pr */
    VIDADC_GREEN, /* or Y */
    VIDADC_BLUE,  /* or Pb */
    VIDADC_CHANNELS
};

/*
 * A voltage above blanking level. The unit, about 86 uV, makes each of the 255
 * steps of a 700 mV signal exactly 32 units.
 */
typedef int16_t VidadcLevel;
#define VIDADC_LEVELS_PER_700_MV (255 * 32)

#endif
