/* SPDX-License-Identifier: MIT */
/*
 * The steps that are calls on the nodes. Any call may fail, and that is no bug:
 * only what the kernel reports is.
 */
#ifndef VIDADC_FUZZ_STEPS_H
#define VIDADC_FUZZ_STEPS_H

#include "fuzz/protocol.h"

/* Learns the video node's controls. */
void steps_prepare(void);
void steps_take(const FuzzStep *step);

#endif
