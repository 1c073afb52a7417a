/* SPDX-License-Identifier: MIT */
/* Judges the frame that ends an input, as "expect picture" would. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_VERDICT_H
#define VIDADC_TOOLS_FUZZ_LINUX_VERDICT_H

#include "fuzz/linux/target.h"

typedef struct FuzzJudge FuzzJudge;

/* @usual is the source as every input finds it. */
FuzzJudge *fuzz_judge_new(const VidadcChipModel *chip, VidadcSource *usual,
                          const FuzzVerdicts *verdicts);
void fuzz_judge_free(FuzzJudge *judge);

/*
 * Adds a line about the FUZZ_EXHIBIT_TYPE to @outcome's console. A wrong result
 * also sets its title and its frame.
 */
void fuzz_judge(FuzzJudge *judge, GVariant *exhibit, FuzzOutcome *outcome);

#endif
