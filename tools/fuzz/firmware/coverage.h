/* SPDX-License-Identifier: MIT */
/* The firmware's instructions that have run, from the vidadc-tracer device */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_COVERAGE_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_COVERAGE_H

#include "fuzz/status.h"
#include "machine/machine.h"
#include "util/json.h"

typedef struct Comparison {
    uint32_t had, wanted;
} Comparison;

/* An empty set of addresses */
GHashTable *coverage_new(void);
/*
 * Adds @trace, which may be NULL, to the set @covered. Returns NULL if that had
 * it all, and otherwise what the new instructions have compared, both ways.
 */
GArray *coverage_add(GHashTable *covered, JsonNode *trace);

/* Prints a summary, and lists the functions that were never called. */
bool coverage_report(GHashTable *covered, const FirmwareGuest *firmware,
                     const FuzzStatus *status, GError **error);

#endif
