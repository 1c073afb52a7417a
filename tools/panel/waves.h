/* SPDX-License-Identifier: MIT */
/* The scope's data as the page wants them: in pixels and millivolts. */
#ifndef VIDADC_TOOLS_PANEL_WAVES_H
#define VIDADC_TOOLS_PANEL_WAVES_H

#include "panel/server.h"
#include "machine/qemu/twin.h"

typedef struct Waves {
    GBytes *description; /* JSON: the window, the range and the logic lanes */
    /*
     * Floats: the three traces, one after another; then for each sample its
     * time, its three voltages and its three codes.
     */
    GBytes *numbers;
} Waves;

/*
 * The query has the picture's row, and the window as "from" and "span". Times
 * count from the Hsync of that row or, with "vertical", of its field's first
 * line.
 */
Waves waves_take(Twin *twin, const Request *request);

#endif
