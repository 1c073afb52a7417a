/* SPDX-License-Identifier: MIT */
/*
 * Settings as tables, so that QEMU, the command and library users parse and
 * check them alike. A table ends with an entry that has no name.
 */
#ifndef VIDADC_PROPERTY_H
#define VIDADC_PROPERTY_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum VidadcPropertyType {
    VIDADC_PROPERTY_TEXT, /* stored as char *; all the others as int64_t */
    VIDADC_PROPERTY_BOOL,
    VIDADC_PROPERTY_INT,
    VIDADC_PROPERTY_SEED,   /* any unsigned 64-bit number */
    VIDADC_PROPERTY_CHOICE, /* stored as the index into choices */
} VidadcPropertyType;

typedef struct VidadcProperty {
    const char *name;
    const char *help;
    VidadcPropertyType type;
    size_t offset; /* of the value in the settings structure */
    int64_t min, max;
    const char *const *choices; /* ends with NULL */
} VidadcProperty;

const VidadcProperty *vidadc_property_find(const VidadcProperty *table,
                                           const char *name, GError **error);

/* On failure @settings is unchanged. */
bool vidadc_property_parse(const VidadcProperty *property, void *settings,
                           const char *text, GError **error);

char *vidadc_property_format(const VidadcProperty *property,
                             const void *settings);

#endif
