/* SPDX-License-Identifier: MIT */
/* A campaign on firmware: its inputs are trials, as those of vidadc check. */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_CAMPAIGN_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_CAMPAIGN_H

#include "fuzz/firmware/events.h"
#include "fuzz/status.h"

/* @check has been resolved. Returns the command's exit status. */
int fuzz_firmware(Check *check, const FuzzPlan *plan,
                  const bool skipped[TOPICS]);

#endif
