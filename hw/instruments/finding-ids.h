/* SPDX-License-Identifier: MIT */
/* The kinds of finding that there are. */
#ifndef VIDADC_FINDING_IDS_H
#define VIDADC_FINDING_IDS_H

/* Indexes into vidadc_finding_ids. */
typedef enum VidadcFindingId {
#define FINDING(name, ...) FINDING_##name,
#include "instruments/finding-rows.inc"
#undef FINDING
    FINDING_IDS
} VidadcFindingId;

#endif
