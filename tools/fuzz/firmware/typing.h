/* SPDX-License-Identifier: MIT */
/* Lines for a console whose commands nobody has told us */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_TYPING_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_TYPING_H

#include "fuzz/firmware/coverage.h"

typedef struct Typing Typing;

/* It takes its words from the firmware's texts. @random stays the caller's. */
Typing *typing_new(const FirmwareGuest *firmware, GRand *random);
void typing_free(Typing *typing);

/* For words that the firmware has printed */
void typing_learn_words(Typing *typing, const GString *console);
/* For the limits that it has compared something with */
void typing_learn_numbers(Typing *typing, const GArray *comparisons);

char *typing_new_line(Typing *typing);
/* The same command, mostly, with other arguments */
char *typing_vary_line(Typing *typing, const char *line);
/* Adds @line to @variants with what was wanted, wherever it has what was had.
 */
void typing_satisfy(const char *line, Comparison comparison,
                    GPtrArray *variants);

#endif
