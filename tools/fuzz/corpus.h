/* SPDX-License-Identifier: MIT */
/* The corpus that an earlier release has left in a campaign's folder */
#ifndef VIDADC_TOOLS_FUZZ_CORPUS_H
#define VIDADC_TOOLS_FUZZ_CORPUS_H

#include <glib.h>
#include <stdbool.h>

/* Copies its inputs, if there are any, into today's corpus. */
bool fuzz_corpus_adopt_format_1(const char *campaign_folder, GError **error);

#endif
