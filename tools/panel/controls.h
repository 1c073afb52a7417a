/* SPDX-License-Identifier: MIT */
/* The chip's registers, sliders and mistakes, from its description. */
#ifndef VIDADC_TOOLS_PANEL_CONTROLS_H
#define VIDADC_TOOLS_PANEL_CONTROLS_H

#include "panel/twin.h"

/* Adds "registers", "sliders" and "mistakes", which stay the same. */
void controls_describe(const VidadcChipModel *model, JsonObject *setup);

/*
 * Adds "registers" as in registers-json, the "ranges" of the sliders, and the
 * "mistakes": for each, the values by field that would make it now.
 */
void controls_describe_state(const Twin *twin, JsonObject *state);

#endif
