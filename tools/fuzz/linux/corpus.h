/* SPDX-License-Identifier: MIT */
/* The corpora that earlier releases have left in a campaign's folder */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_CORPUS_H
#define VIDADC_TOOLS_FUZZ_LINUX_CORPUS_H

#include <glib.h>
#include <stdbool.h>

/* Copies their inputs, if there are any, into today's corpus. */
bool fuzz_corpus_adopt_earlier(const char *campaign_folder, GError **error);

#endif
