/* SPDX-License-Identifier: MIT */
/* What a source remembers, as bytes. */
#ifndef VIDADC_SOURCE_SNAPSHOT_H
#define VIDADC_SOURCE_SNAPSHOT_H

#include "core/signal.h"
#include "source/settings.h"

GBytes *vidadc_source_pack(const VidadcSettings *settings,
                           const VidadcSignal *signal);

/*
 * @settings, freshly initialized, get the file name of the picture without its
 * folder. @signal gets the epoch, the DC step and the start of the warm-up.
 */
bool vidadc_source_unpack(GBytes *bytes, int64_t now_ns,
                          VidadcSettings *settings, VidadcSignal *signal,
                          GError **error);

#endif
