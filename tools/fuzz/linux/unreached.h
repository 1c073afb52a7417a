/* SPDX-License-Identifier: MIT */
/* The report of the functions and lines that a campaign never reached */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_UNREACHED_H
#define VIDADC_TOOLS_FUZZ_LINUX_UNREACHED_H

#include "fuzz/linux/campaign.h"

/* Returns it, and prints a line for each module. */
char *fuzz_unreached_report(const FuzzCampaign *campaign,
                            const FuzzTally *tally);

#endif
