/* SPDX-License-Identifier: MIT */
/* The corpus that an earlier release has left in a campaign's folder */
#ifndef VIDADC_TOOLS_FUZZ_CORPUS_H
#define VIDADC_TOOLS_FUZZ_CORPUS_H

#include <glib.h>
#include <stdbool.h>

/* Adds its inputs, if there are any, to today's corpus. They stay as they are.
 */
bool fuzz_corpus_adopt_format_1(const char *campaign_folder, GError **error);

#endif
