/* SPDX-License-Identifier: MIT */
/* The steps that ask about the chip's pad and the media graph */
#ifndef VIDADC_FUZZ_GRAPH_H
#define VIDADC_FUZZ_GRAPH_H

#include "fuzz/protocol.h"

void graph_step_pad(const FuzzStep *step);
void graph_step_media(const FuzzStep *step);

#endif
