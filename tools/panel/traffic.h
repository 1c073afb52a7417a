/* SPDX-License-Identifier: MIT */
/* The latest I2C transfers, put together from the bus's events. */
#ifndef VIDADC_TOOLS_PANEL_TRAFFIC_H
#define VIDADC_TOOLS_PANEL_TRAFFIC_H

#include <json-glib/json-glib.h>

#include "chip/chip.h"

typedef struct Traffic Traffic;

Traffic *traffic_new(void);
void traffic_free(Traffic *traffic);

/* Takes the events in a @state of the vidadc-tap. @chip names the registers. */
void traffic_take(Traffic *traffic, const VidadcChip *chip, JsonObject *state);

/* When the guest last wrote a register; 0 for never */
int64_t traffic_last_write_ns(const Traffic *traffic);
/* Whether neither the guest nor the panel has reached the chip yet */
bool traffic_is_silent(const Traffic *traffic);

/* Its member "transfers" has them, the latest first. */
JsonObject *traffic_describe(const Traffic *traffic);

#endif
