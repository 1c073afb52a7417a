/* SPDX-License-Identifier: MIT */
/* An input's steps, for people to read. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_WORDS_H
#define VIDADC_TOOLS_FUZZ_LINUX_WORDS_H

#include "fuzz/linux/input.h"

/* A line for each step, which says what it does and in which task */
char *fuzz_words(const FuzzRequest *input, const VidadcChipModel *chip);

#endif
