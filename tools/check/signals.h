/* SPDX-License-Identifier: MIT */
/* The signals that vidadc check sends: a mode, in one kind of sync and colour.
 */
#ifndef VIDADC_TOOLS_CHECK_SIGNALS_H
#define VIDADC_TOOLS_CHECK_SIGNALS_H

#include "test/report.h"

typedef struct SignalKind {
    const char *name, *label;
    const char *sync, *encoding; /* as the source spells them */
} SignalKind;

#define SIGNAL_KINDS 4
extern const SignalKind signal_kinds[SIGNAL_KINDS];

typedef struct Signal {
    VidadcMode mode;
    const char *mode_text; /* interned; the source reads it as @mode */
    const SignalKind *kind;
    Observation seen; /* once it is known to work */
} Signal;

Signal signal_of_mode(const VidadcMode *mode, const SignalKind *kind);
bool signal_is_ypbpr(const Signal *signal);
/* Whether a guest could notice a change from one to the other */
bool signals_differ(const Signal *a, const Signal *b);
/* The kind is left out if it is @usual. */
char *signal_name(const Signal *signal, const SignalKind *usual);

/*
 * Up to @count of @signals, which are as unlike as can be, as signals of @kind.
 * For YPbPr these are television's modes, if there are any.
 */
GArray *signals_sample(const GArray *signals, const SignalKind *kind,
                       guint count);

typedef struct SignalPair {
    const Signal *from, *to;
} SignalPair;

/* A few changes between @signals, in which any stale setting would show */
GArray *pairs_choose(const GArray *signals, const VidadcChipModel *chip);

#endif
