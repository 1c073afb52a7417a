/* SPDX-License-Identifier: MIT */
/*
 * The picture that an "expect frame" compares with. A scenario keeps only
 * where it comes from, so its memory does not grow with its pictures.
 */
#ifndef VIDADC_TOOLS_TEST_REFERENCE_H
#define VIDADC_TOOLS_TEST_REFERENCE_H

#include "source/source.h"
#include "util/frame.h"

typedef struct Reference Reference;

/* A set that owns references, and has each only once. */
GHashTable *references_new(void);

/* Both check the picture, if it is new to the set. NULL if it is unusable. */
const Reference *references_add_file(GHashTable *references, const char *path,
                                     GError **error);
const Reference *references_add_source(GHashTable *references,
                                       const VidadcSource *source,
                                       GError **error);

/*
 * Replaces @frame. Fails if the picture is no longer the one that was checked.
 */
bool reference_load(const Reference *reference, Frame *frame, GError **error);

#endif
