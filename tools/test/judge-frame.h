/* SPDX-License-Identifier: MIT */
/* The parts of "expect picture" that need no machine, for the fuzzer too */
#ifndef VIDADC_TOOLS_TEST_JUDGE_FRAME_H
#define VIDADC_TOOLS_TEST_JUDGE_FRAME_H

#include "chip/chip.h"
#include "util/frame.h"

#define CAUSE_NO_FRAMES "no-frames"
#define SHORTFALL_NO_FRAMES "the guest captures no frames"

/* How close a right picture from @chip is */
FrameTolerance judge_frame_tolerance(const VidadcChipModel *chip);
/* For a frame that is not. It may replace *@shortfall by better words. */
const char *judge_frame_cause(const Frame *seen, const Frame *expected,
                              char **shortfall);

#endif
