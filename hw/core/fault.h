/* SPDX-License-Identifier: MIT */
/* Injected faults; docs/reference/scenarios.md lists them. */
#ifndef VIDADC_FAULT_H
#define VIDADC_FAULT_H

#include "core/archive.h"
#include "core/property.h"

/* It fires on @length occasions in a row, from number @start on. */
typedef struct VidadcFault {
    int64_t start, length;
    int64_t occasions, fired; /* since start or length was last set */
} VidadcFault;

/* clang-format off */
#define VIDADC_FAULT_NUMBER(type, field, member)                               \
    VIDADC_PROPERTY_INT,                                                       \
    offsetof(type, field) + offsetof(VidadcFault, member), 0, INT32_MAX, NULL

#define VIDADC_FAULT_PROPERTIES(type, field, name, occasion)                   \
    { "fault-" name "-start", "the first " occasion " to fail, from 1",        \
      VIDADC_FAULT_NUMBER(type, field, start) },                               \
    { "fault-" name "-length", "how many fail in a row; 0 for none",           \
      VIDADC_FAULT_NUMBER(type, field, length) },                              \
    { "fault-" name "-fired", "how many have failed (read-only)",              \
      VIDADC_FAULT_NUMBER(type, field, fired) }
/* clang-format on */

/* Counts an occasion, and returns whether the fault strikes it. */
bool vidadc_fault_fires(VidadcFault *fault);

/* @faults is the structure that @table describes. */
bool vidadc_faults_set(const VidadcProperty *table, void *faults,
                       const char *name, const char *text, GError **error);

void vidadc_fault_archive(VidadcArchive *archive, VidadcFault *fault);

#endif
