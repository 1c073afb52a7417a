/* SPDX-License-Identifier: MIT */
/* The chip's registers, sliders and mistakes, from its description. */
#ifndef VIDADC_TOOLS_PANEL_CONTROLS_H
#define VIDADC_TOOLS_PANEL_CONTROLS_H

#include "machine/qemu/twin.h"

/* Adds "registers", "sliders" and "mistakes", which stay the same. */
void controls_describe(const VidadcChipModel *model, JsonObject *setup);

/* Adds "registers" as in registers-json, and the "ranges" of the sliders. */
void controls_describe_state(const Twin *twin, JsonObject *state);

#endif
