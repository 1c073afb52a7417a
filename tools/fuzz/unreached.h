/* SPDX-License-Identifier: MIT */
/* The report of the functions and lines that a campaign never reached */
#ifndef VIDADC_TOOLS_FUZZ_UNREACHED_H
#define VIDADC_TOOLS_FUZZ_UNREACHED_H

#include "fuzz/campaign.h"

/* Writes it into the campaign's folder, and prints a line for each module. */
bool fuzz_unreached_report(const FuzzCampaign *campaign, const FuzzTally *tally,
                           GError **error);

#endif
