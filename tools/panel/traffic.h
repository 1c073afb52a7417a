/* SPDX-License-Identifier: MIT */
/* The latest I2C transfers, put together from the bus's events. */
#ifndef VIDADC_TOOLS_PANEL_TRAFFIC_H
#define VIDADC_TOOLS_PANEL_TRAFFIC_H

#include <json-glib/json-glib.h>

#include "chip/chip.h"

typedef struct Traffic Traffic;

Traffic *traffic_new(void);
void traffic_free(Traffic *traffic);

/* @chip gives the registers their names. */
void traffic_add(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                 const VidadcBusEvent *event);
/* A write that was not on the bus */
void traffic_add_poke(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                      const VidadcBusEvent *write);

/* Its member "transfers" has them, the latest first. */
JsonObject *traffic_describe(const Traffic *traffic);

#endif
