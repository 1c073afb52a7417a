/* SPDX-License-Identifier: MIT */
/*
 * Every VESA DMT and CTA-861 mode up to 162 MHz, and besides: VGA text
 * (720x400@70), the 720-wide 13.5 MHz forms of CTA-861's 15 kHz modes, and the
 * data sheets' 1024x768@80, which no standard has, so its porches are ours.
 */
#include "source/mode.h"

#define HP VIDADC_MODE_HSYNC_HIGH
#define VP VIDADC_MODE_VSYNC_HIGH
#define I VIDADC_MODE_INTERLACED
#define EVEN VIDADC_MODE_EVEN_TOTAL

const VidadcMode vidadc_modes[] = {
#include "source/mode-rows.inc"
    { .name = "" },
};
