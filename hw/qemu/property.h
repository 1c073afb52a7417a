/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The model's property tables as QOM properties. */
#ifndef HW_VIDADC_PROPERTY_H
#define HW_VIDADC_PROPERTY_H

#include "core/property.h"
#include "qom/object.h"

/* The accessors get the VidadcProperty as their opaque pointer. */
void vidadc_class_add_properties(ObjectClass *klass,
                                 const VidadcProperty *table,
                                 ObjectPropertyAccessor *get,
                                 ObjectPropertyAccessor *set);

/* Reads a value as text, for the model to check; NULL on failure. */
char *vidadc_visit_input(Visitor *v, const char *name, Error **errp);

/* Writes the text that the model gave as a value of the property's type. */
void vidadc_visit_output(Visitor *v, const char *name,
                         const VidadcProperty *property, char *text,
                         Error **errp);

/* Moves a failure of the model, if there was one, into @errp. */
void vidadc_propagate(Error **errp, GError *error);

#endif
