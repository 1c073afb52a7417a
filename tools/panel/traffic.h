/* SPDX-License-Identifier: MIT */
/* The latest I2C transfers, put together from the lines of the I2C log. */
#ifndef VIDADC_TOOLS_PANEL_TRAFFIC_H
#define VIDADC_TOOLS_PANEL_TRAFFIC_H

#include <json-glib/json-glib.h>
#include <stdint.h>

typedef struct Traffic Traffic;

Traffic *traffic_new(void);
void traffic_free(Traffic *traffic);

void traffic_add(Traffic *traffic, int64_t time_ns, const char *line);

/* Its member "transfers" has them, the latest first. */
JsonObject *traffic_describe(const Traffic *traffic);

#endif
