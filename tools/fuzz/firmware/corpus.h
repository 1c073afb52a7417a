/* SPDX-License-Identifier: MIT */
/* The inputs that have reached new code, as files in a campaign's folder */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_CORPUS_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_CORPUS_H

#include "fuzz/firmware/events.h"

/* Users keep it, so another meaning of its files needs another version. */
#define CORPUS_FOLDER "firmware-corpus-v1"

bool corpus_save(const char *campaign_folder, const GArray *events,
                 GError **error);
/* Appends the events of each file to @inputs. */
bool corpus_load(const char *campaign_folder, GPtrArray *inputs,
                 GError **error);

#endif
